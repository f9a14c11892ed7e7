import { AuditEntry, Invitation, Membership, OWNERSHIP, User, type UserRow } from "#framework/accounts";
import type { Database } from "#framework/database";
import type { Features } from "#framework/features";
import { type Model, Repository, type TenantRef } from "#framework/orm";
import { allRows, type Row, type Rows, userColumns } from "./rows.ts";

/** What stands in place of a deleted user's name. */
export const NOBODY = "—";

// Scripts that put no spaces between words have no such edges.
const IN_WORD = String.raw`[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{N}\p{M}]`;
const IN_ADDRESS = String.raw`[\p{L}\p{N}\p{M}_+\-]`;

const wholeNames = (...names: string[]): RegExp =>
  new RegExp(`(?<!${IN_WORD})(?:${names.map(RegExp.escape).join("|")})(?!${IN_WORD})`, "gu");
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
      await this.#removeFromOldMemberships(tenant);
      for (const address of addresses) {
        const pattern = wholeAddress(address);
        await this.#replace(
          tenant,
          address,
          (label) => label.replace(pattern, NOBODY),
          async () => true,
        );
      }
      const colleagues = await this.#colleagues(tenant);
      for (const { name, since } of this.#names()) await this.#removeName(tenant, name, since, colleagues);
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

  /** A membership whose first entry is past its retention is known only by the name in its later entries. */
  async #removeFromOldMemberships(tenant: TenantRef): Promise<void> {
    const entries = this.#membershipEntries(tenant);
    const present = (await allRows(this.#db, Membership, tenant).pluck("id")).map(String);
    for (const { name, since } of this.#names()) {
      for (const entry of await entries.where("label", name).where("at", ">=", since).get()) {
        const same = entries.where("subject_id", entry.subject_id);
        const isAnothers =
          present.includes(String(entry.subject_id)) || (await same.where("action", "created").exists());
        if (!isAnothers) await same.update({ label: NOBODY });
      }
    }
  }

  /** The present and earlier names of the other members, and the names of those who have left. */
  async #colleagues(tenant: TenantRef): Promise<string[]> {
    const members = allRows(this.#db, Membership, tenant).select("user_id");
    const users = new Repository(this.#db, User).query().where("id", "!=", this.#user.id);
    const known = (await users.whereIn("id", members).get()).flatMap((user) => [user, ...(user.known_before_as ?? [])]);
    const recorded = await this.#membershipEntries(tenant).select("label").distinct().pluck("label");
    return [...known.flatMap(({ name }) => name ?? []), ...recorded.map(String)];
  }

  // Anyone can call themselves anything, so a name alone mustn't be enough to change what others have done.
  async #removeName(tenant: TenantRef, name: string, since: Date, colleagues: readonly string[]): Promise<void> {
    const { id } = this.#user;
    const pattern = wholeNames(name);
    const hasName = (value: unknown): boolean => typeof value === "string" && value.search(pattern) >= 0;
    const namesakes = colleagues.filter(hasName);
    // Longest first, so that the "Ana" in a colleague's "Ana Sol" stays.
    const anyName = wholeNames(...[name, ...namesakes].sort((a, b) => b.length - a.length));
    const withoutName = (label: string): string => label.replace(anyName, (found) => (found === name ? NOBODY : found));
    await this.#replace(tenant, name, withoutName, async (entry) => {
      const audited = this.#features.list
        .flatMap((each) => each.audited ?? [])
        .find((each) => each.subject === entry.subject);
      const record = audited && (await this.#recordOf(tenant, audited.model, String(entry.subject_id)));
      if (audited && userColumns(audited.model).some((column) => record?.[column] === id)) return true;
      if (Number(entry.at) < since.getTime()) return false;
      if (entry.actor_id === id || (!audited && entry.subject_id === String(id))) return true;
      // A label that needs no service is made of the record's own text.
      const isTyped = typeof audited?.label === "function" || Object.values(record ?? {}).some(hasName);
      return !isTyped && !namesakes.includes(name);
    });
  }

  /** In the entries that features wrote, and that `meansUser` picks. */
  async #replace(
    tenant: TenantRef,
    text: string,
    without: (label: string) => string,
    meansUser: (entry: Row) => Promise<boolean>,
  ): Promise<void> {
    const entries = allRows(this.#db, AuditEntry, tenant);
    const aboutMembers = [OWNERSHIP, ...this.#subjectsOf(Membership), ...this.#subjectsOf(Invitation)];
    for await (const entry of entries.whereNotIn("subject", aboutMembers).search(["label"], text).stream()) {
      const label = without(String(entry.label));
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

  #membershipEntries(tenant: TenantRef): Rows {
    return allRows(this.#db, AuditEntry, tenant).whereIn("subject", this.#subjectsOf(Membership));
  }

  #others(): Rows {
    return allRows(this.#db, User).where("id", "!=", this.#user.id);
  }

  #subjectsOf(model: Model): string[] {
    return this.#features.audited.flatMap((each) => (each.model === model ? each.subject : []));
  }
}
