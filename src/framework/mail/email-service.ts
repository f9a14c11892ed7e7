import { randomUUID } from "node:crypto";
import { UsageError } from "#framework/errors";
import type { Router } from "#framework/http";
import type { Languages, Reader } from "#framework/i18n";
import type { Logger } from "#framework/log";
import { DoNotRetry, type Queue } from "#framework/queue";
import { explainFailure, isPermanent } from "./failures.ts";
import type { Mail, MailLayout } from "./mail.ts";
import type { Mailbox } from "./mailbox.ts";
import { type Message, SendMail } from "./message.ts";
import { isBareAddress, type MailSettings, mailOptions } from "./settings.ts";
import { type Refusal, transmit, tryServer } from "./smtp.ts";

/** The language of one mail, who else gets it, and where replies go. */
export interface SendOptions {
  /** Whose language and time zone it is written in, such as the user that it goes to. */
  reader?: Reader;
  cc?: readonly Recipient[];
  bcc?: readonly Recipient[];
  /** Instead of `MAIL_FROM_NAME`, and of the app's name in the layout. The address stays the app's. */
  fromName?: string;
  /** Instead of `MAIL_REPLY_TO`. */
  replyTo?: string;
  /** Queued mail takes this tenant's turn, so that its bulk mail holds up nobody's password reset. */
  tenant?: { readonly id: number };
}

interface Options {
  settings: MailSettings;
  appName: string;
  /** As a function, it is asked for with the first link, so routes and guards may depend on this service. */
  router: Pick<Router, "absoluteUrl"> | (() => Router);
  layout: MailLayout;
  languages: Languages;
  mailbox: Mailbox;
  queue: Queue;
  log: Logger;
}

/** An address, or someone with a name and one, such as a user. */
type Recipient = string | { readonly name: string; readonly email: string };
type To = Recipient | readonly Recipient[];

const addressOf = (recipient: Recipient): string => (typeof recipient === "string" ? recipient : recipient.email);

const DEFERRED_DELAY_SECONDS = 60;

const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ").trim();

/** Sends mail. It alone holds the SMTP settings; callers name a kind of mail and pass its data. */
export class EmailService {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = { ...options, settings: mailOptions.parse(options.settings) };
  }

  /** Resolves when the server has taken the mail. If it doesn't, the error says why, and is a `DoNotRetry` if that is for good. */
  async send<Data>(mail: Mail<Data>, to: To, data: Data, options?: SendOptions): Promise<void> {
    await this.deliver(await this.#write(mail, to, data, options));
  }

  /** Writes the mail now and leaves delivery to a worker. Inside a transaction, it goes only if that commits. */
  async queue<Data>(
    mail: Mail<Data>,
    to: To,
    data: Data,
    options: SendOptions & { delaySeconds?: number } = {},
  ): Promise<void> {
    await this.#options.queue.dispatch(SendMail, await this.#write(mail, to, data, options), {
      delaySeconds: options.delaySeconds,
    });
  }

  /** Why mail can't be sent, if it can't. It sends none. @internal */
  async trouble(): Promise<string | undefined> {
    const { smtp, dkim } = this.#options.settings;
    if (!smtp) return "MAIL_HOST is not set, so mail goes to the development mailbox.";
    return tryServer(smtp, dkim).then(
      () => undefined,
      (cause) => `${explainFailure(cause, smtp)} (${Object(cause).message})`,
    );
  }

  /** The handler of `SendMail`. */
  async deliver(message: Message): Promise<void> {
    const { settings, mailbox, queue, log } = this.#options;
    if (!settings.smtp) return mailbox.put(message);
    const from = { name: oneLine(message.fromName ?? settings.fromName), address: settings.fromAddress };
    let refusals: Refusal[];
    try {
      refusals = await transmit(message, from, settings.smtp, settings.dkim);
    } catch (cause) {
      const reason = `${explainFailure(cause, settings.smtp)} (${Object(cause).message})`;
      throw isPermanent(cause) ? new DoNotRetry(reason) : new Error(reason);
    }
    for (const refusal of refusals)
      log.warn("A mail did not reach one of its recipients", { mail: message.mail, ...refusal });
    // Trying the whole mail again would send it twice to those who have it.
    const recipients = refusals.filter(({ permanent }) => !permanent).map(({ recipient }) => recipient);
    if (recipients.length > 0)
      await queue.dispatch(SendMail, { ...message, recipients }, { delaySeconds: DEFERRED_DELAY_SECONDS });
  }

  async #write<Data>(
    mail: Mail<Data>,
    given: To,
    data: Data,
    { cc = [], bcc = [], fromName, replyTo, tenant, reader }: SendOptions = {},
  ): Promise<Message> {
    const { settings, appName, router, layout, languages } = this.#options;
    const addressed = [given].flat();
    const to = addressed.map(addressOf);
    const recipients = [...new Set([...addressed, ...cc, ...bcc].map(addressOf))];
    const named = [...addressed, ...cc].filter((each) => typeof each !== "string");
    const isAddressed = recipients.length > 0 && recipients.every(isBareAddress);
    if (!isAddressed || (replyTo !== undefined && !isBareAddress(replyTo))) {
      throw new UsageError(
        "BAD_ADDRESS",
        `${isAddressed ? "The replyTo" : "A recipient"} of "${mail.name}" is not one address.`,
        "Check each with emailAddress().",
      );
    }
    await languages.refresh();
    const t = languages.translator(reader);
    const content = mail.write(data, {
      appName,
      t,
      url: (name, values) => (typeof router === "function" ? router() : router).absoluteUrl(name, values),
    });
    const subject = oneLine(content.subject);
    const { text, html } = "markdown" in content ? await content.markdown.render() : content;
    return {
      mail: mail.name,
      id: `<${randomUUID()}@${settings.fromAddress.split("@")[1]}>`,
      to,
      tenantId: tenant?.id,
      cc: cc.map(addressOf),
      ...(named.length > 0 && { names: Object.fromEntries(named.map(({ name, email }) => [email, oneLine(name)])) }),
      recipients,
      ...(fromName && { fromName: oneLine(fromName) }),
      replyTo: replyTo ?? settings.replyTo,
      subject,
      text,
      html: String("markdown" in content ? layout(html, { appName: fromName || appName, subject, t }) : html),
      attachments: (content.attachments ?? []).map(({ filename, content: bytes, type }) => ({
        filename: oneLine(filename),
        base64: Buffer.from(bytes).toString("base64"),
        type: type && oneLine(type),
      })),
    };
  }
}
