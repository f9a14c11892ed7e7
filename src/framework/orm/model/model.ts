import { type Column, column, type IndexSpec, indexSpec, type SqlSource, type TableSpec } from "#framework/database";
import { UsageError } from "#framework/errors";
import type { Phrase } from "#framework/i18n";
import type { Increment } from "../query/expressions.ts";
import { type RowReader, rowReader } from "./row-reader.ts";

export type AnyColumn = Column<unknown, boolean>;
export type Id = number | string;
export type Plain<T> = { [K in keyof T]: T[K] } & {};

/** A tenant, or just its id. The `never`s keep a user or a tenant's record from being passed by mistake. */
export type TenantRef = { readonly id: number; readonly email?: never; readonly tenant_id?: never };

/** How pages name a model's rows and lead to them. `#framework/fields` reads it. */
export interface Display<Name extends string = string> {
  /** What its routes and permissions start with, as in `invoices.show` and `invoices.read`. */
  readonly name: string;
  /** As in the middle of a sentence: "invoice". */
  readonly one: Phrase;
  /** As a heading: "Invoices". */
  readonly many: Phrase;
  /** The column that tells one row from another. Without it, that is the id. */
  readonly title?: Name;
  /** The values that `field` made, by name. */
  readonly fields?: Readonly<Record<string, { readonly spec: object }>>;
  /** The column of the user whom a row belongs to. Others reach it only with the `moderate` permission. */
  readonly own?: Name;
  /** A workspace has one row, so its routes take no id. */
  readonly single?: boolean;
  /** `false` if it has only an API. */
  readonly pages?: boolean;
  /** `false` if the generators should add no indexes for its list, since you choose them yourself. */
  readonly listIndexes?: boolean;
}

/** A table, as a value. Its type arguments are worked out by `defineModel`. */
export interface Model<
  Table extends string = string,
  Tenant extends boolean = boolean,
  Fields extends { id: Id } = { id: Id },
  Computed = unknown,
  New = unknown,
> {
  readonly table: Table;
  /** What the database calls the column `id`. */
  readonly key: string;
  readonly tenant: Tenant;
  readonly timestamps: boolean;
  /** The column that marks a row as deleted, if deletes are soft. */
  readonly deletedAt: string | undefined;
  /** All columns, those that the options add included. */
  readonly columns: Readonly<Record<string, AnyColumn>> & {
    readonly id: Column<Fields["id"], boolean>;
  };
  /** The names of its encrypted columns. */
  readonly encrypted: readonly string[];
  readonly schema: TableSpec;
  readonly read: RowReader;
  readonly display?: Display;
  /** For the type checker only. */
  readonly types?: { fields: Fields; computed: Computed; new: New };
}

type TypesOf<M extends Model> = NonNullable<M["types"]>;
export type FieldsOf<M extends Model> = TypesOf<M>["fields"];
export type IdOf<M extends Model> = FieldsOf<M>["id"];

/** A row as it is read: its columns and computed fields. */
export type RowOf<M extends Model> = Plain<FieldsOf<M> & TypesOf<M>["computed"]>;

/** The values for a new row. */
export type NewRowOf<M extends Model> = TypesOf<M>["new"];

/** The values for an update. One that is `undefined` is left as it is. */
export type ChangesOf<M extends Model> = {
  [K in Exclude<keyof NewRowOf<M>, "id">]?:
    | NewRowOf<M>[K]
    | SqlSource
    | Increment<Extract<NewRowOf<M>[K], number | bigint | string>>;
};

type Columns = Record<string, AnyColumn>;
type ValueOf<C extends AnyColumn> = NonNullable<C["types"]>["value"];
type IsOptional<C extends AnyColumn> = NonNullable<C["types"]>["optional"];
type When<Flag, Adds> = Flag extends false ? unknown : Adds;
type Timestamps = { created_at: Date; updated_at: Date };

type Keyed = Columns & { id: Column<Id, boolean> };

type AllFields<C extends Keyed, Tenant, Stamps, Soft> = Plain<
  { id: ValueOf<C["id"]> & Id } & { -readonly [K in keyof C]: ValueOf<C[K]> } & When<Tenant, { tenant_id: number }> &
    When<Stamps, Timestamps> &
    When<Soft, { [K in Soft extends string ? Soft : "deleted_at"]: Date | null }>
>;

// A key that the database counts up can't be given.
type Settable<C extends Columns> = C extends { id: Column<number, true> } ? Exclude<keyof C, "id"> : keyof C;

type NewFields<C extends Columns, Stamps> = Plain<
  { [K in Settable<C> as IsOptional<C[K]> extends true ? never : K]: ValueOf<C[K]> } & {
    [K in Settable<C> as IsOptional<C[K]> extends true ? K : never]?: ValueOf<C[K]>;
  } & When<Stamps, Partial<Timestamps>>
>;

type Keys<Fields> = readonly (readonly (keyof Fields & string)[])[];

/** Describes a table. Rows are plain objects, read and written through a repository. */
export function defineModel<
  Table extends string,
  C extends Keyed,
  Tenant extends boolean = false,
  Stamps extends boolean = false,
  Soft extends boolean | string = false,
  Computed = unknown,
>(definition: {
  table: Table;
  /** What an existing table calls its key, such as `post_id`. Rows and queries still call it `id`. */
  key?: string;
  /** Adds `tenant_id`. Rows can then be reached only by naming their tenant. */
  tenant?: Tenant;
  /** Adds `created_at` and `updated_at`, set from the clock. */
  timestamps?: Stamps;
  /** Adds `deleted_at`, or a column of the given name, which `delete` sets instead of removing the row. */
  softDeletes?: Soft;
  columns: C;
  /** On a tenant's model, `tenant_id` is put first in each. Foreign keys are indexed without being listed. */
  indexes?: Keys<NoInfer<AllFields<C, Tenant, Stamps, Soft>>>;
  /** Without `tenant_id`, for a look-up that finds the tenant, such as by a token. */
  indexesAcrossTenants?: Keys<NoInfer<AllFields<C, Tenant, Stamps, Soft>>>;
  /** On a tenant's model, these are unique within each tenant. */
  unique?: Keys<NoInfer<AllFields<C, Tenant, Stamps, Soft>>>;
  /** The text columns that get an index for `query.search`. */
  search?: readonly NoInfer<keyof C & string>[];
  computed?: { [K in keyof Computed]: (row: NoInfer<AllFields<C, Tenant, Stamps, Soft>>) => Computed[K] };
  /** Its names, for the pages that list it or refer to it. */
  display?: Display<NoInfer<keyof C & string>>;
}): Model<Table, NoInfer<Tenant>, AllFields<C, Tenant, Stamps, Soft>, Computed, NewFields<C, Stamps>> {
  const { table, key = "id", tenant = false, timestamps = false, softDeletes = false } = definition;
  const deletedAt: string | undefined = softDeletes === true ? "deleted_at" : softDeletes || undefined;
  const added: Columns = {
    ...(tenant && { tenant_id: column.references("tenants", { onDelete: "cascade" }) }),
    ...(timestamps && { created_at: column.datetime(), updated_at: column.datetime() }),
    ...(deletedAt && { [deletedAt]: column.datetime().nullable() }),
  };
  const computed: Record<string, (row: never) => unknown> = definition.computed ?? {};
  checkColumns(table, definition.columns, [
    ...Object.keys(added),
    ...Object.keys(computed),
    ...(key === "id" ? [] : [key]),
  ]);
  const { tenant_id, ...trailing } = added;
  const { id, ...own } = definition.columns;
  // With no prototype, "constructor" is not a column.
  const columns: Columns = Object.assign(Object.create(null), { id }, tenant_id && { tenant_id }, own, trailing);

  const stored = (name: string): string => storedName({ key }, name);
  const scoped = (names: readonly string[]): string[] => [...new Set([...(tenant ? ["tenant_id"] : []), ...names])];
  const indexes: IndexSpec[] = [
    ...(definition.unique ?? []).map((names) => indexSpec(table, scoped(names).map(stored), true)),
    ...(definition.indexes ?? []).map((names) => indexSpec(table, scoped(names).map(stored), false)),
    ...(definition.indexesAcrossTenants ?? []).map((names) => indexSpec(table, names.map(stored), false)),
  ];
  for (const [name, { spec }] of Object.entries(columns)) {
    if (spec.references && !indexes.some((index) => index.columns[0] === name))
      indexes.push(indexSpec(table, [name], false));
  }
  const specs = Object.fromEntries(
    Object.entries(columns).map(([name, { spec }]) => [
      stored(name),
      key !== "id" && spec.references?.table === table
        ? { ...spec, references: { ...spec.references, column: key } }
        : spec,
    ]),
  );
  const encrypted = Object.keys(columns).filter((name) => columns[name]?.behaviour.encrypted);
  for (const name of encrypted) checkEncrypted({ name: table, columns: specs, indexes }, name);
  checkSizes({ name: table, columns: specs, indexes });
  const { search } = definition;
  for (const name of search ?? []) checkSearched(table, columns, key, name);
  const read = rowReader(Object.entries(columns), computed);
  const model = {
    table,
    key,
    tenant,
    timestamps,
    deletedAt,
    columns,
    encrypted,
    schema: { name: table, columns: specs, indexes, ...(search && { search }) },
    read,
    ...(definition.display && { display: definition.display }),
  };
  // The type arguments describe exactly what was assembled above.
  return Object.freeze(model) as never;
}

/** What the database calls one of a model's columns. */
export const storedName = ({ key }: Pick<Model, "key">, name: string): string => (name === "id" ? key : name);

function checkSearched(table: string, columns: Columns, key: string, name: string): void {
  const { spec, behaviour } = columns[name] ?? {};
  if (
    /^(string|text)$/.test(spec?.type ?? "") &&
    !behaviour?.encrypted &&
    key === "id" &&
    columns.id?.spec.type === "id"
  )
    return;
  const fix = "List only string and text columns that aren't encrypted, of a table whose key is id: column.id().";
  throw new UsageError("BAD_MODEL", `"${table}.${name}" can't be indexed for search.`, fix);
}

function checkEncrypted({ name: table, columns, indexes }: TableSpec, name: string): void {
  const subject = `"${table}.${name}" is encrypted, so it`;
  if (columns[name]?.primary || indexes.some((index) => index.columns.includes(name))) {
    const fix = "Equal texts are stored differently. Keep a hash in another column, and index that.";
    throw new UsageError("BAD_MODEL", `${subject} can't be unique, indexed or a key.`, fix);
  }
  // The database would put a default into existing rows as plain text.
  if ((columns[name]?.default ?? null) !== null)
    throw new UsageError("BAD_MODEL", `${subject} can't have a default.`, "Make it .nullable() instead.");
}

// The tightest limits among the engines, checked here so that what works on SQLite works in production.
function checkSizes({ name, columns, indexes }: TableSpec): void {
  const characters = (names: readonly string[]): number =>
    names.reduce((sum, each) => sum + (columns[each]?.length ?? 0), 0);
  if (characters(Object.keys(columns)) > 16_000) {
    throw new UsageError(
      "BAD_MODEL",
      `The strings of "${name}" add up to over 16,000 characters.`,
      "Use column.text().",
    );
  }
  for (const index of indexes) {
    const unbounded = index.columns.some((each) => /^(text|json|binary)$/.test(columns[each]?.type ?? ""));
    if (!unbounded && characters(index.columns) <= 650) continue;
    const fix = "An index takes no text, JSON or binary column, and strings of up to 650 characters in all.";
    throw new UsageError("BAD_MODEL", `"${name}" can't be indexed on (${index.columns.join(", ")}).`, fix);
  }
}

function checkColumns(table: string, columns: Columns, added: string[]): void {
  const refuse = (problem: string, fix: string): never => {
    throw new UsageError("BAD_MODEL", `The model "${table}" ${problem}.`, fix);
  };
  if (!columns.id?.spec.primary)
    refuse(
      "has no key",
      'Add id: column.id(), or id: column.uuidV7(). If its table has another name for it, add key: "post_id".',
    );
  if (columns.tenant_id) refuse("declares tenant_id as a column", "Remove it, and set tenant: true.");
  for (const [name, { spec, behaviour }] of Object.entries(columns)) {
    if (added.includes(name)) refuse(`has "${name}" twice`, "Remove the column, or rename what clashes with it.");
    if (spec.primary && name !== "id") refuse(`makes "${name}" a key`, `Call the column id, and set key: "${name}".`);
    if (spec.references && !behaviour.target && spec.references.table !== table) {
      refuse(`refers to "${spec.references.table}" by name`, "Pass that table's model to column.references().");
    }
  }
}
