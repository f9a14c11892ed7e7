import { User } from "#framework/accounts";
import type { Database } from "#framework/database";
import { type Model, type Query, Repository, type TenantRef, TenantRepository } from "#framework/orm";

export type Row = { id: number } & Record<string, unknown>;
type Loose = Model<string, boolean, Row, unknown, Record<string, unknown>>;
export type Rows = Query<Loose, Row, Row>;

/** A model's rows, the deleted ones too. With no `tenant`, every tenant's. */
export function allRows(db: Database, model: Model, tenant?: TenantRef): Rows {
  // The casts only loosen the types. The ORM checks every name when it runs.
  const scoped = model.tenant ? new TenantRepository<Loose>(db, model as never) : undefined;
  const repository =
    (tenant ? scoped?.forTenant(tenant) : scoped?.acrossTenants()) ?? new Repository<Loose>(db, model as never);
  const rows = repository.query() as never as Rows;
  return model.deletedAt ? rows.withTrashed() : rows;
}

/** The columns of a model that refer to a user. */
export const userColumns = ({ columns }: Model): string[] =>
  Object.entries(columns).flatMap(([name, { spec }]) => (spec.references?.table === User.table ? name : []));

function plain(this: unknown, name: string, value: unknown): unknown {
  const own = Object(this)[name];
  if (own instanceof Uint8Array) return Buffer.from(own).toString("base64");
  return typeof value === "bigint" ? String(value) : value;
}

/** Values as a JSON list, in pieces. */
export async function* jsonItems<T>(
  items: AsyncIterable<T>,
  shape: (item: T) => unknown = (item) => item,
): AsyncGenerator<string> {
  let [text, comma] = ["[", ""];
  for await (const item of items) {
    text += `${comma}\n${JSON.stringify(shape(item), plain)}`;
    comma = ",";
    if (text.length < 32_000) continue;
    yield text;
    text = "";
  }
  yield `${text}\n]`;
}

/** Rows as a JSON list, in pieces. Encrypted columns are in plain text, and secret and other hidden ones are left out. */
export function jsonList(model: Model, rows: AsyncIterable<Row>): AsyncGenerator<string> {
  const encrypted = model.encrypted.filter((name) => !model.columns[name]?.behaviour.secret);
  return jsonItems(rows, (row) => ({ ...row, ...Object.fromEntries(encrypted.map((name) => [name, row[name]])) }));
}
