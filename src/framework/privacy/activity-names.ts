import { AuditEntry, Invitation, Membership, OWNERSHIP, User, type UserRow } from "#framework/accounts";
import type { Database } from "#framework/database";
import type { Features } from "#framework/features";
import type { Model } from "#framework/orm";
import { allRows, type Row, type Rows, userColumns } from "./rows.ts";

/** What stands in place of a deleted user's name. */
export const NOBODY = "—";

/** Matches a name or an address where it isn't part of a longer one. */
function asWhole(text: string): RegExp {
  const edge = text.includes("@")
    ? "[\\p{L}\\p{N}\\p{M}_+\\-]"
    : "[\\p{sc=Latin}\\p{sc=Cyrillic}\\p{sc=Greek}\\p{N}\\p{M}]";
  const [before, after] = text.includes("@") ? [`${edge}|\\.`, `${edge}|\\.${edge}`] : [edge, edge];
  const literal = text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
  return new RegExp(`(?<!${before})${literal}(?!${after})`, text.includes("@") ? "giu" : "gu");
}

/** Takes a user's names and addresses, present and earlier, out of the labels on activity pages. */
export class ActivityNames {
  readonly #db: Database;
  readonly #features: Features;
  readonly #user: UserRow;
  readonly #entries: Rows;

  constructor({ db, features }: { db: Database; features: Features }, user: UserRow) {
    this.#db = db;
    this.#features = features;
    this.#user = user;
    this.#entries = allRows(db, AuditEntry);
  }

  /** Call it while rows still refer to the user. */
  async remove(): Promise<void> {
    const { id, name, email, known_before_as } = this.#user;
    const entries = this.#entries;
    const all = [{ name, email }, ...(known_before_as ?? [])];
    const names = new Set(all.flatMap((each) => each.name ?? []));
    const addresses = new Set(all.flatMap((each) => each.email ?? []));
    // An earlier address may be someone else's by now.
    const others = allRows(this.#db, User).where("id", "!=", id);
    for (const taken of await others.whereIn("email", [...addresses]).pluck("email")) addresses.delete(String(taken));

    // A membership's first entry is in its user's name.
    const joinings = entries
      .where({ actor_id: id, action: "created" })
      .whereIn("subject", this.#subjectsOf(Membership));
    for (const { tenant_id, subject, subject_id } of await joinings.get())
      await entries.where({ tenant_id, subject, subject_id }).update({ label: NOBODY });
    await entries.where({ subject: OWNERSHIP, subject_id: String(id) }).update({ label: NOBODY });
    const invitations = entries.whereIn("subject", this.#subjectsOf(Invitation));
    await invitations.whereIn("label", [...addresses]).update({ label: NOBODY });

    for (const tenantId of await entries.where("actor_id", id).select("tenant_id").distinct().pluck("tenant_id")) {
      const tenant = { id: Number(tenantId) };
      const members = others.whereIn("id", allRows(this.#db, Membership, tenant).select("user_id"));
      const colleagues = (await members.pluck("name")).map(String);
      // Longest first, or "Ana" would leave the rest of "Ana López".
      for (const text of [...addresses, ...names].sort((a, b) => b.length - a.length))
        await this.#removeIn(tenant, text, colleagues);
    }
  }

  /** From what the app's own features wrote. */
  async #removeIn(tenant: { id: number }, text: string, colleagues: readonly string[]): Promise<void> {
    const pattern = asWhole(text);
    const has = (value: unknown): boolean => typeof value === "string" && value.search(pattern) >= 0;
    const namesakes = colleagues.filter(has);
    const entries = allRows(this.#db, AuditEntry, tenant);
    const aboutOthers = [OWNERSHIP, ...this.#subjectsOf(Membership), ...this.#subjectsOf(Invitation)];
    for await (const entry of entries.whereNotIn("subject", aboutOthers).search(["label"], text).stream()) {
      const label = String(entry.label);
      if (!has(label)) continue;
      const { record, isTheirs } = await this.#subjectOf(tenant, entry);
      const isTypedInRecord = Object.values(record ?? {}).some(has);
      const mayMeanColleague = namesakes.some((name) => label.includes(name));
      if (isTheirs || !(isTypedInRecord || mayMeanColleague))
        await entries.where("id", entry.id).update({ label: label.replace(pattern, NOBODY) });
    }
  }

  /** The record that an entry is about, if it is still there, and whether the entry is known to concern the user. */
  async #subjectOf(tenant: { id: number }, entry: Row): Promise<{ record: Row | undefined; isTheirs: boolean }> {
    const { id } = this.#user;
    const { model } = this.#features.audited.find(({ subject }) => subject === entry.subject) ?? {};
    const hasNumber = /^\d+$/.test(String(entry.subject_id)) && model?.columns.id?.spec.type !== "string";
    const key = hasNumber ? Number(entry.subject_id) : String(entry.subject_id);
    if (!model || !key) return { record: undefined, isTheirs: entry.subject_id === String(id) };
    const record = await allRows(this.#db, model, tenant)
      .where({ id: key as number })
      .first();
    return { record, isTheirs: userColumns(model).some((name) => record?.[name] === id) };
  }

  #subjectsOf(model: Model): string[] {
    return this.#features.audited.flatMap((each) => (each.model === model ? each.subject : []));
  }
}
