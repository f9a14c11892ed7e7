import { AuditEntry, Invitation, Membership, OWNERSHIP, User, type UserRow } from "#framework/accounts";
import type { Database } from "#framework/database";
import type { Features } from "#framework/features";
import type { Model, TenantRef } from "#framework/orm";
import { allRows, type Row, type Rows, userColumns } from "./rows.ts";

/** What stands in place of a deleted user's name. */
export const NOBODY = "—";

// Scripts that put no spaces between words have no such edges.
const IN_WORD = String.raw`[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{N}\p{M}]`;
const IN_ADDRESS = String.raw`[\p{L}\p{N}\p{M}_+\-]`;

const wholeName = (name: string): RegExp => new RegExp(`(?<!${IN_WORD})${RegExp.escape(name)}(?!${IN_WORD})`, "gu");
const wholeAddress = (address: string): RegExp =>
  new RegExp(`(?<!${IN_ADDRESS}|\\.)${RegExp.escape(address)}(?!\\.?${IN_ADDRESS})`, "giu");

/** Takes a user's names and addresses, present and earlier, out of the labels on activity pages. */
export class ActivityNames {
  readonly #db: Database;
  readonly #features: Features;
  readonly #user: UserRow;

  constructor({ db, features }: { db: Database; features: Features }, user: UserRow) {
    this.#db = db;
    this.#features = features;
    this.#user = user;
  }

  /** Call it while rows still refer to the user. */
  async remove(): Promise<void> {
    const { id } = this.#user;
    const [entries, addresses] = [allRows(this.#db, AuditEntry), await this.#addresses()];
    // A membership's first entry is in its user's name.
    const joinings = entries
      .where({ actor_id: id, action: "created" })
      .whereIn("subject", this.#subjectsOf(Membership));
    for (const { tenant_id, subject, subject_id } of await joinings.get())
      await entries.where({ tenant_id, subject, subject_id }).update({ label: NOBODY });
    await entries.where({ subject: OWNERSHIP, subject_id: String(id) }).update({ label: NOBODY });
    await entries
      .whereIn("subject", this.#subjectsOf(Invitation))
      .whereIn("label", addresses)
      .update({ label: NOBODY });

    for (const tenantId of await entries.where("actor_id", id).select("tenant_id").distinct().pluck("tenant_id")) {
      const tenant = { id: Number(tenantId) };
      for (const address of addresses) await this.#replace(tenant, address, wholeAddress(address), async () => true);
      for (const { name, since } of this.#names()) await this.#removeName(tenant, name, since);
    }
  }

  /** Without an earlier one that is someone else's by now. */
  async #addresses(): Promise<string[]> {
    const { email, known_before_as } = this.#user;
    const all = [email, ...(known_before_as ?? []).flatMap((each) => each.email ?? [])];
    const taken = await this.#others().whereIn("email", all).pluck("email");
    return all.filter((address) => !taken.includes(address));
  }

  /** Longest first, or "Ana" would leave the rest of "Ana López". */
  #names(): { name: string; since: Date }[] {
    const { name, created_at, known_before_as } = this.#user;
    const earlier = (known_before_as ?? []).filter((each) => each.name !== undefined);
    return [...earlier, { name, from: earlier.at(-1)?.until }]
      .map((each) => ({ name: String(each.name), since: new Date(each.from ?? created_at) }))
      .sort((a, b) => b.name.length - a.name.length);
  }

  // Anyone can call themselves anything, so a name alone mustn't be enough to change what others have done.
  async #removeName(tenant: TenantRef, name: string, since: Date): Promise<void> {
    const { id } = this.#user;
    const pattern = wholeName(name);
    const hasName = (value: unknown): boolean => typeof value === "string" && value.search(pattern) >= 0;
    const members = this.#others().whereIn("id", allRows(this.#db, Membership, tenant).select("user_id"));
    const namesakes = (await members.pluck("name")).filter(hasName);
    await this.#replace(tenant, name, pattern, async (entry) => {
      const audited = this.#features.list
        .flatMap((each) => each.audited ?? [])
        .find((each) => each.subject === entry.subject);
      const record = audited && (await this.#recordOf(tenant, audited.model, String(entry.subject_id)));
      if (audited && userColumns(audited.model).some((column) => record?.[column] === id)) return true;
      if (Number(entry.at) < since.getTime()) return false;
      if (entry.actor_id === id || (!audited && entry.subject_id === String(id))) return true;
      // A label that needs no service is made of the record's own text.
      const isTyped = typeof audited?.label === "function" || Object.values(record ?? {}).some(hasName);
      return !isTyped && !namesakes.some((other) => String(entry.label).includes(String(other)));
    });
  }

  /** In the entries that features wrote, and that `meansUser` picks. */
  async #replace(
    tenant: TenantRef,
    text: string,
    pattern: RegExp,
    meansUser: (entry: Row) => Promise<boolean>,
  ): Promise<void> {
    const entries = allRows(this.#db, AuditEntry, tenant);
    const aboutMembers = [OWNERSHIP, ...this.#subjectsOf(Membership), ...this.#subjectsOf(Invitation)];
    for await (const entry of entries.whereNotIn("subject", aboutMembers).search(["label"], text).stream()) {
      const label = String(entry.label).replace(pattern, NOBODY);
      if (label !== entry.label && (await meansUser(entry))) await entries.where("id", entry.id).update({ label });
    }
  }

  // An entry that was added by hand may have a model's subject, and no id of that model's.
  async #recordOf(tenant: TenantRef, model: Model, id: string): Promise<Row | undefined> {
    const isText = ["string", "uuid"].includes(model.columns.id?.spec.type ?? "");
    if (isText ? id === "" : !/^\d{1,15}$/.test(id)) return undefined;
    return allRows(this.#db, model, tenant)
      .where(Object({ id: isText ? id : Number(id) }))
      .first();
  }

  #others(): Rows {
    return allRows(this.#db, User).where("id", "!=", this.#user.id);
  }

  #subjectsOf(model: Model): string[] {
    return this.#features.audited.flatMap((each) => (each.model === model ? each.subject : []));
  }
}
