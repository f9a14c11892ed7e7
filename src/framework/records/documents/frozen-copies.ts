import { Tenant, User } from "#framework/accounts";
import {
  type FieldSpec,
  type Fields,
  fieldsOf,
  isFrozen,
  presented,
  type Row,
  titleOf,
} from "#framework/fields/internal";
import { type Model, type Query, type RowOf, TenantRepository } from "#framework/orm";
import { tenantOf } from "../access/actor.ts";
import { idsIn, referringIn, targetOf } from "../parts.ts";
import { rowsOf, type Scope, withDeleted } from "../service/scope.ts";
import { FrozenCopy } from "../tables/models.ts";
import { storedProfile } from "./workspace-profiles.ts";

/** What a document may print of one row that its record refers to, or of its workspace. */
export type Copy = Pick<RowOf<typeof FrozenCopy>, "source" | "source_id" | "title" | "fields" | "logo">;

/** Whether a document may print this field of a row that its record refers to. */
export const isPrintable = ({ column, upload, target, restricted }: FieldSpec): boolean =>
  Boolean(column && !upload && !target && !restricted?.read && !column.behaviour.hidden && !column.behaviour.encrypted);

const copyRows = ({ db, actor }: Scope, model: Model, id: number): Query<typeof FrozenCopy> =>
  new TenantRepository(db, FrozenCopy).forTenant(tenantOf(actor)).query().where({ target: model.table, record_id: id });

/** The workspace and all that a record refers to, as they are now, whoever asks. Of what its lines refer to, only the names. */
async function currentCopies(
  scope: Scope,
  model: Model,
  fields: Fields,
  record: Row,
  { lock = false } = {},
): Promise<Copy[]> {
  const copies = new Map<string, Copy>();
  for (const field of referringIn(fields)) {
    const [target, ids] = [targetOf(model, field.spec), idsIn(record, field).map(([, id]) => id)];
    // A member's name isn't kept, so that it goes with their account.
    if (!target || target === User || ids.length === 0) continue;
    const isDirect = !field.within && field.spec.type !== "many";
    const printable = Object.fromEntries(
      Object.entries(fieldsOf(target)).filter(([, { spec }]) => isDirect && isPrintable(spec)),
    );
    for (const row of await withDeleted(rowsOf(scope, target), target).whereIn("id", ids).get()) {
      const key = `${target.table} ${row.id}`;
      const values = { ...copies.get(key)?.fields, ...presented(printable, row) };
      copies.set(key, {
        source: target.table,
        source_id: row.id,
        title: titleOf(target, row),
        fields: values,
        logo: null,
      });
    }
  }
  if (!model.tenant) return [...copies.values()];
  const tenant = tenantOf(scope.actor);
  const [name = ""] = await rowsOf(scope, Tenant).where("id", tenant.id).pluck("name");
  const { address, logo } = await storedProfile(scope.db, tenant, { lock });
  return [
    ...copies.values(),
    { source: Tenant.table, source_id: tenant.id, title: String(name), fields: { address }, logo },
  ];
}

/** Keeps what a record that has just been frozen refers to, so that its document stays the same. */
export async function keepFrozenCopies(scope: Scope, model: Model, fields: Fields, record: Row): Promise<void> {
  if (!model.tenant) return;
  const [rows, copies] = [
    copyRows(scope, model, record.id),
    await currentCopies(scope, model, fields, record, { lock: true }),
  ];
  await rows.delete();
  await rows.insertMany(copies.map((copy) => ({ ...copy, target: model.table, record_id: record.id })));
}

/** For a record that is no longer frozen. */
export async function dropFrozenCopies(scope: Scope, model: Model, id: number): Promise<void> {
  if (model.tenant) await copyRows(scope, model, id).delete();
}

export const hasFrozenCopies = (scope: Scope, model: Model, id: number): Promise<boolean> =>
  copyRows(scope, model, id).exists();

/** What a record's document is made from: the copies that were kept when it was frozen, or else today's rows. */
export async function copiesFor(scope: Scope, model: Model, fields: Fields, record: Row): Promise<Copy[]> {
  const kept = model.tenant && isFrozen(fields, record) ? await copyRows(scope, model, record.id).get() : [];
  return kept.length > 0 ? kept : currentCopies(scope, model, fields, record);
}
