import { type Database, sql } from "#framework/database";
import { type Model, type Query, type TenantRef, TenantRepository } from "#framework/orm";
import type { Quota } from "./quota.ts";

type Id = number | string;
type Row = { id: Id } & Record<string, unknown>;
type Loose = Model<string, true, Row>;
/** One row, and so all that is under it. */
export type Under = { model: Model; id: Id };

/** A way to count rows that reads fewer than all of them. */
export type Count = (rows: Query<Loose>) => Promise<number>;

/** Stops counting just past `most`. */
export const upTo =
  (most: number): Count =>
  (rows) =>
    rows.countUpTo(Math.max(0, Math.floor(most)) + 1);

/** The tenant's models whose rows take this one's with them, by the column that refers to each. */
const parentsOf = (model: Model): [key: string, parent: Loose][] =>
  Object.entries(model.columns).flatMap(([key, { spec, behaviour }]): [string, Loose][] => {
    const parent = Object(behaviour.target);
    return parent.tenant && parent !== model && spec.references?.onDelete === "cascade" && !spec.nullable
      ? [[key, parent]]
      : [];
  });

export const isOrIsUnder = (model: Model, other: Model): boolean =>
  model === other || parentsOf(model).some(([, parent]) => isOrIsUnder(parent, other));

// Each row asks for its own parent. Given a list of the live parents, SQLite would first read them all.
function live(db: Database, tenant: TenantRef, model: Model, under: Under | undefined): Query<Loose> {
  const rows = new TenantRepository(db, model as Loose).forTenant(tenant).query();
  return parentsOf(model).reduce(
    (narrowed, [key, parent]) =>
      narrowed.whereExists(live(db, tenant, parent, under).where("id", sql.id(model.table, key)).select("id")),
    under?.model === model ? rows.where("id", under.id) : rows,
  );
}

/** How much a tenant has, in rows that aren't deleted and aren't under a deleted one. */
export async function measure(
  db: Database,
  tenant: TenantRef,
  { model, bytes }: Quota,
  { under, count = (rows) => rows.count() }: { under?: Under; count?: Count } = {},
): Promise<number> {
  const rows = live(db, tenant, model, under);
  if (bytes.length === 0) return count(rows);
  let sum = 0;
  for (const name of bytes) {
    if (model.columns[name]?.spec.type !== "json") sum += Number((await rows.sum(name as never)) ?? 0);
    else for (const file of await rows.whereNotNull(name).pluck(name)) sum += bytesIn(file);
  }
  return sum;
}

export const bytesIn = (value: unknown): number => Number(Object(value).size ?? value ?? 0);
