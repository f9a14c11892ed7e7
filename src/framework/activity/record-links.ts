import type { Database } from "#framework/database";
import { UsageError } from "#framework/errors";
import { offers, pageOf, parentOf } from "#framework/fields/internal";
import type { Request } from "#framework/http";
import { type Model, Repository, type TenantRef, TenantRepository } from "#framework/orm";

type Id = number | string;
type Row = { id: Id } & Record<string, Id>;
type Loose<Tenant extends boolean = boolean> = Model<string, Tenant, Row>;

/** The paths of these rows' pages, by id. A row that is deleted, or is under one that is, has none. */
export async function recordLinks(
  db: Database,
  request: Request<{ tenant: TenantRef }>,
  model: Model,
  subjectIds: readonly string[],
): Promise<Map<string, string | undefined>> {
  if (!model.display || !offers(request, model, "show")) return new Map();
  // An entry that was added by hand may have a model's subject, and no id of that model's.
  const ids = /^(string|uuid)$/.test(model.columns.id?.spec.type ?? "")
    ? subjectIds.filter(Boolean)
    : subjectIds.filter((id) => /^\d{1,15}$/.test(id)).map(Number);
  const rows = await liveRows(db, request.tenant, model, ids);
  try {
    return new Map(rows.map((row) => [String(row.id), pageOf(request, model, row)]));
  } catch (error) {
    // A route that was written by hand may take other values than the ids of a row and its parent.
    if (error instanceof UsageError) return new Map();
    throw error;
  }
}

/** Each has only its id and its parent's. It takes one query, and one more for each model above. */
async function liveRows(db: Database, tenant: TenantRef, model: Model, ids: readonly Id[]): Promise<Row[]> {
  if (ids.length === 0) return [];
  // The columns' names are only known when this runs, and the ORM checks them then.
  const all = model.tenant
    ? new TenantRepository(db, model as Loose<true>).forTenant(tenant)
    : new Repository(db, model as Loose<false>);
  const parent = parentOf(model);
  const wanted = (all as Repository<Loose>).query().whereIn("id", [...new Set(ids)]);
  const rows = (await wanted.select("id", ...(parent ? [parent.key] : [])).get()) as Row[];
  if (!parent) return rows;
  const parentIds = rows.flatMap((row) => row[parent.key] ?? []);
  const live = new Set<unknown>((await liveRows(db, tenant, parent.model, parentIds)).map(({ id }) => id));
  return rows.filter((row) => live.has(row[parent.key]));
}
