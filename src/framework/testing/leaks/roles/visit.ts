import type { DescribedRoute } from "#framework/http";
import { Mailbox } from "#framework/mail";
import type { Actor } from "#framework/records";
import { type Caller, type Scene, takesToken, withSession } from "../scene.ts";
import { Hidden, type Rules, type Secret } from "./hidden.ts";
import type { Marker } from "./markers.ts";
import type { Member } from "./members.ts";
import type { Planted } from "./plant.ts";
import { textIn } from "./unpack.ts";

const FILE_LINK = /\/files\/[^\s"'<>\\]+/g;

interface Parts {
  scene: Scene;
  rules: Rules;
  member: Member;
  planted: Planted;
}

/** One member's walk through a planted workspace. It reports each marker that reaches them and shouldn't. */
export class Visit {
  readonly scene: Scene;
  readonly rules: Rules;
  readonly member: Member;
  readonly planted: Planted;
  readonly actor: Actor;
  hidden: Hidden;
  readonly #callers: Record<"session" | "bearer", Caller>;
  /** The findings, mails and files that have been dealt with. */
  readonly #known = new Set<string>();

  static async begin(parts: Parts): Promise<Visit> {
    const { scene, rules, member, planted } = parts;
    const { user, tenant } = planted;
    const actor = { user, tenant, permissions: member.permissions };
    const session = await withSession(member.name, await scene.app.signInAs(user));
    // A refused form comes back as a page, which may show more than the error does.
    session.headers.accept = "text/html";
    const bearer = { name: member.name, client: scene.app.client(), headers: await scene.app.bearerFor(user) };
    return new Visit(parts, actor, await Hidden.from(rules, actor), { session, bearer });
  }

  private constructor(parts: Parts, actor: Actor, hidden: Hidden, callers: Record<"session" | "bearer", Caller>) {
    this.scene = parts.scene;
    this.rules = parts.rules;
    this.member = parts.member;
    this.planted = parts.planted;
    this.actor = actor;
    this.hidden = hidden;
    this.#callers = callers;
  }

  /** Reads the rows again, after they may have changed. */
  async refresh(): Promise<void> {
    this.hidden = await Hidden.from(this.rules, this.actor);
  }

  /** Sends one request. The text has all that came back, and the files that it links to. */
  async send(
    route: DescribedRoute,
    url: string,
    json?: Record<string, unknown>,
  ): Promise<{ status: number; text: string }> {
    const caller = this.#callers[takesToken(route) ? "bearer" : "session"];
    const { status, headers, bytes } = await this.scene.send(route, url, caller, json);
    const named = [headers.get("location"), headers.get("content-disposition")];
    return { status, text: await this.#withFiles([...named, await textIn(bytes)].join("\n")) };
  }

  /** Reports the hidden markers in a text. `what` names its source, and `how` the input, if that took any. */
  inspect(what: string, text: string, how = ""): void {
    for (const marker of this.planted.markers.in(text)) {
      const secret = this.secretOf(marker);
      if (secret) this.report(what, `showed ${secret.name} to ${this.member.name}`, secret, how);
    }
  }

  /** Runs the jobs that are waiting, and looks into the mail that has come for the member since the last time. */
  async inspectMail(what: string): Promise<void> {
    await this.scene.runJobs();
    for (const mail of this.scene.app.make(Mailbox).list()) {
      const { to, cc, bcc, subject, text, html, attachments } = mail;
      if (![...to.split(", "), ...cc, ...bcc].includes(this.planted.user.email) || !this.#isNew(JSON.stringify(mail)))
        continue;
      const files = await Promise.all(attachments.map(({ base64 }) => textIn(Buffer.from(base64, "base64"))));
      this.inspect(what, await this.#withFiles([subject, text, html, ...files].join("\n")));
    }
  }

  secretOf({ model, index, column }: Marker): Secret | undefined {
    return this.hidden.secretIn(model, this.planted.ids.get(model)?.[index], column);
  }

  /** Notes a finding once, with the first input that gave it. */
  report(what: string, fault: string, { isDeclared }: Secret, how = ""): void {
    // An app from before feature folders has its own activity page, which knows no access rules, and must still verify.
    const findings = isDeclared && this.rules.features ? this.scene.leaks : this.scene.warnings;
    if (this.#isNew(`${what} ${fault}`)) findings.add(`${what}${how} ${fault}`);
  }

  async #withFiles(text: string): Promise<string> {
    const texts = [text];
    for (const link of text.match(FILE_LINK) ?? []) {
      const url = link.replaceAll("&amp;", "&");
      if (!this.#isNew(url)) continue;
      this.scene.requests++;
      texts.push(await textIn((await this.#callers.session.client.send("GET", url)).bytes));
    }
    return texts.join("\n");
  }

  #isNew(key: string): boolean {
    return this.#known.size < this.#known.add(key).size;
  }
}

export const nameOf = ({ method, pattern }: DescribedRoute): string => `${method} ${pattern}`;
