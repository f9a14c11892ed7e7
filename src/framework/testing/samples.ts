import { randomUUID } from "node:crypto";
import { User, type UserRow } from "#framework/accounts";
import type { Database } from "#framework/database";
import { ConflictError } from "#framework/errors";
import { fieldsOf } from "#framework/fields";
import { type Model, Repository, type TenantRef, TenantRepository } from "#framework/orm";
import { accessOf } from "#framework/records";

type TenantModel = Model<string, true>;
type Row = { id: number | string };

/** Starts the text of every sample row, so that it can be looked for in an answer. */
export const MARK = "zqx";

/** What every sample row's amounts are in, so that they agree with its parent's. */
export const SAMPLE_CURRENCY = "USD";

/** A value that a model's column takes. Two indexes give two values, where the type has room for that. */
export function sampleValue(model: Model, name: string, index: number, mark = MARK): unknown {
  const { spec, behaviour } = model.columns[name] ?? model.columns.id;
  const text = `${mark}${index}`.slice(0, spec.length);
  if (fieldsOf(model)[name]?.spec.upload)
    return { path: `${model.table}/${text}`, name: text, type: "text/plain", size: 0 };
  // Code that mails or calls what a row holds needs a real one.
  const shaped: Record<string, string> = {
    currency: SAMPLE_CURRENCY,
    email: `${text}@example.test`,
    url: `https://example.test/${text}`,
  };
  const day = new Date(Date.UTC(2100, 0, 1 + index));
  const values: Record<string, unknown> = {
    string:
      behaviour.allowed?.at(index % behaviour.allowed.length) ?? shaped[fieldsOf(model)[name]?.spec.type ?? ""] ?? text,
    text,
    uuid: randomUUID(),
    bigint: BigInt(index),
    decimal: String(spec.precision === spec.scale ? 0 : index % 10),
    boolean: false,
    date: day.toISOString().slice(0, 10),
    datetime: day,
    json: [],
    binary: Buffer.from(text),
  };
  return values[spec.type] ?? index;
}

interface Filling {
  /** The models to fill. The others get rows only if these refer to them. */
  only?: readonly TenantModel[];
  /** The value of a column that refers to nothing, in the first row or the second. */
  valueFor?(model: Model, column: string, index: number): unknown;
}

/** Gives a tenant two rows of each model that it has none of. Where deletes are soft, the second is deleted. */
export async function fillTenant(
  db: Database,
  models: readonly TenantModel[],
  tenant: TenantRef,
  user: UserRow,
  { only = models, valueFor = sampleValue }: Filling = {},
): Promise<Row[]> {
  const made = new Map<unknown, Row[]>([[User, [user]]]);
  async function rowsOf(model: TenantModel): Promise<Row[]> {
    const known = made.get(model);
    if (known) return known;
    const repository = new TenantRepository(db, model).forTenant(tenant);
    const rows: Row[] = await repository.query().get();
    made.set(model, rows);
    for (const index of rows.length === 0 ? [0, 1] : []) {
      const values: Record<string, unknown> = {};
      for (const [name, column] of Object.entries(model.columns)) {
        const { primary, nullable, type } = column.spec;
        if (name === "tenant_id" || name === model.deletedAt || (primary && type !== "string")) continue;
        const { target } = column.behaviour;
        const parent = models.find((each) => each === target);
        const shared = target &&
          !target.tenant &&
          !made.has(target) &&
          !nullable && [await sampleRow(db, Object(target), { tenant, user })];
        const parents = parent ? await rowsOf(parent) : shared || made.get(target);
        if (column.spec.references) values[name] = (parents?.[index] ?? parents?.[0])?.id ?? (nullable ? null : 1);
        else values[name] = valueFor(model, name, index);
      }
      // A key may leave room for only one, as `unique: [["tenant_id"]]` does.
      const row = await repository
        .create(values)
        .catch((error) => (index > 0 && error instanceof ConflictError ? undefined : Promise.reject(error)));
      if (row) rows.push(row);
    }
    return rows;
  }
  for (const model of only) await rowsOf(model);
  for (const model of only) {
    const second = made.get(model)?.[1];
    if (model.deletedAt && second) await new TenantRepository(db, model).forTenant(tenant).delete(second.id);
  }
  return [...made.values()].flatMap((rows) => rows.slice(0, 2));
}

/** A new row of a model, with new rows for all that it must refer to. It is the user's, where rows have one. */
export async function sampleRow(db: Database, model: Model, owner: { tenant: TenantRef; user: UserRow }): Promise<Row> {
  // The casts only tell the type checker what the test has just shown.
  const [repository, all] = model.tenant
    ? [
        new TenantRepository<Model>(db, model as TenantModel).forTenant(owner.tenant),
        new TenantRepository<Model>(db, model as TenantModel).acrossTenants(),
      ]
    : Array(2).fill(new Repository<Model>(db, model as Model<string, false>));
  const index = 100 + (await (model.deletedAt ? all.query().withTrashed() : all.query()).count());
  const values: Record<string, unknown> = {};
  for (const [name, { spec, behaviour }] of Object.entries(model.columns)) {
    if (name === "tenant_id" || name === model.deletedAt || (spec.primary && spec.type !== "string")) continue;
    if (!spec.references) values[name] = sampleValue(model, name, index);
    else if (behaviour.target === User)
      values[name] = spec.nullable && name !== accessOf(model).owner ? null : owner.user.id;
    else values[name] = spec.nullable ? null : (await sampleRow(db, Object(behaviour.target), owner)).id;
  }
  return repository.create(values);
}
