import { Workspaces } from "#framework/accounts";
import type { DescribedRoute } from "#framework/http";
import { Mailbox } from "#framework/mail";
import type { Model } from "#framework/orm";
import type { Actor } from "#framework/records";
import { isStock, namesUser, pathsOf } from "../inputs.ts";
import { type Caller, type Scene, takesToken, withSession } from "../scene.ts";
import { referencesOf } from "./guarded.ts";
import { Hidden, hasClosedFields, type Rules, type Secret } from "./hidden.ts";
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

  /** Whether a route's guards could let the member in. One that is open to outsiders is public on purpose. */
  mayTry({ steps }: DescribedRoute): boolean {
    const { permissions: all } = this.scene.app.make(Workspaces).roles;
    const isLacking = (name: string): boolean => Object.hasOwn(all, name) && !this.member.permissions.has(name);
    return !steps.some(
      ({ name }) =>
        /^(outsider|operator|role:owner)$/.test(name) || (name.startsWith("can:") && isLacking(name.slice(4))),
    );
  }

  /** The guarded models of a route's feature. */
  modelsOf({ feature }: DescribedRoute): Model[] {
    const { features, guarded } = this.rules;
    const own = features?.list.find(({ name }) => name === feature)?.models ?? [];
    return guarded.map(({ model }) => model).filter((model) => !features || own.includes(model));
  }

  /** Whether a route is worth every kind of input: it is hand-written, or its records hide something or refer to what does. */
  isSensitive(route: DescribedRoute): boolean {
    if (!isStock(route)) return true;
    const [own, all] = [this.modelsOf(route), this.rules.guarded.map(({ model }) => model)];
    return [...own, ...own.flatMap((model) => referencesOf(model, all).map(([, other]) => other))].some(
      (model) =>
        hasClosedFields(this.member, model) ||
        this.planted.ids.get(model)?.some((id) => this.hidden.secretIn(model, id)),
    );
  }

  /** The ids to try on a route. A hand-written one may take those of any model. */
  idsFor(route: DescribedRoute): string[] {
    const all = this.rules.guarded.map(({ model }) => model);
    const own = this.modelsOf(route);
    const models = isStock(route)
      ? [...own, ...own.flatMap((model) => referencesOf(model, all).map(([, other]) => other))]
      : all;
    return [...new Set(models.flatMap((model) => this.planted.ids.get(model) ?? []).map(String))];
  }

  pathsOf(route: DescribedRoute): string[] {
    const { tenant, user } = this.planted;
    return pathsOf(route, tenant.id, this.idsFor(route), namesUser(route) ? user.id : undefined);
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
    if (this.#isNew(`${what} ${fault}`)) this.scene[isDeclared ? "leaks" : "warnings"].add(`${what}${how} ${fault}`);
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
