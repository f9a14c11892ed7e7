import { readFileSync } from "node:fs";
import type { Transporter } from "nodemailer";
import { isPermanent, Unconfirmed } from "./failures.ts";
import type { Message } from "./message.ts";
import type { MailSettings, SmtpSettings } from "./settings.ts";

const CONNECT_MS = 10_000;
const ENVELOPE_MS = 30_000;
const RECIPIENT_MS = 1000;
const CONTENT_MS = 3 * 60_000;
// RFC 5321, 4.5.3.2.6. The server has the mail by then, so giving up early and trying again delivers it twice.
const ACCEPT_MS = 10 * 60_000;

/** Recipients whom the server refused, while it took the mail for the others. */
export type Refusal = { recipient: string; permanent: boolean; reason: string };

/** Sends one mail over a connection of its own. */
export async function transmit(
  message: Message,
  from: { name: string; address: string },
  smtp: SmtpSettings,
  dkim: MailSettings["dkim"],
): Promise<Refusal[]> {
  const { id, names = {}, recipients, replyTo, subject, text, html } = message;
  const [to, cc] = [message.to, message.cc].map((list) =>
    list.map((address) => (names[address] ? { name: names[address], address } : address)),
  );
  const attachments = message.attachments.map(({ filename, base64, type }) => ({
    filename,
    content: Buffer.from(base64, "base64"),
    contentType: type,
  }));
  const envelope = { from: from.address, to: recipients };
  const transport = await transportFor(smtp, dkim);
  using limits = limitStages(transport, recipients.length);
  const { signal } = limits;
  const sent = await transport
    .sendMail({ messageId: id, envelope, from, to, cc, replyTo, subject, text, html, attachments, signal })
    .catch((error) => Promise.reject(signal.aborted ? signal.reason : error));
  const errors: { recipient: string; message: string }[] = Object(sent).rejectedErrors ?? [];
  return errors.map((error) => ({ recipient: error.recipient, permanent: isPermanent(error), reason: error.message }));
}

/** Connects and signs in, and sends nothing. */
export async function tryServer(smtp: SmtpSettings, dkim: MailSettings["dkim"]): Promise<void> {
  await (await transportFor(smtp, dkim)).verify();
}

// The library has one limit for all stages. Its reading of the message shows which one has been reached.
function limitStages(transport: Transporter, recipients: number): Disposable & { signal: AbortSignal } {
  const abort = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const allow = (ms: number, reason: Error): void => {
    clearTimeout(timer);
    if (!abort.signal.aborted) timer = setTimeout(() => abort.abort(reason), ms);
  };
  const timedOut = Object.assign(new Error("Timeout"), { code: "ETIMEDOUT" });
  allow(ENVELOPE_MS + recipients * RECIPIENT_MS, timedOut);
  transport.use("stream", ({ message }, done) => {
    const open = message.createReadStream.bind(message);
    message.createReadStream = () =>
      open()
        .once("resume", () => allow(CONTENT_MS, timedOut))
        .once("end", () => allow(ACCEPT_MS, new Unconfirmed(`No answer in ${ACCEPT_MS / 60_000} minutes`)));
    done();
  });
  return {
    signal: abort.signal,
    [Symbol.dispose]() {
      clearTimeout(timer);
      abort.abort();
    },
  };
}

async function transportFor(
  { host, port, encryption, username, password, ehloDomain }: SmtpSettings,
  dkim: MailSettings["dkim"],
): Promise<Transporter> {
  const { createTransport } = await import("nodemailer");
  return createTransport({
    host,
    port,
    name: ehloDomain,
    secure: encryption === "tls",
    requireTLS: encryption === "starttls",
    ignoreTLS: encryption === "none",
    auth: username ? { user: username, pass: password } : undefined,
    dkim: dkim && {
      domainName: dkim.domain,
      keySelector: dkim.selector,
      privateKey: readFileSync(dkim.keyPath, "utf8"),
    },
    connectionTimeout: CONNECT_MS,
    greetingTimeout: CONNECT_MS,
    socketTimeout: CONTENT_MS + ACCEPT_MS,
    disableFileAccess: true,
    disableUrlAccess: true,
  });
}
