import { UsageError } from "#framework/errors";
import { type Database, OBSERVE } from "../database.ts";
import type { SchemaDialect } from "../engines/engine.ts";
import type { AlterColumn, SchemaStep, SearchStep } from "../schema/schema-step.ts";
import type { StoredTable } from "../schema/table-spec.ts";
import { sql } from "../sql.ts";
import { convertColumn, needsConversion } from "./convert-column.ts";
import { checkRows } from "./row-check.ts";
import type { DataStep, Step } from "./schema-builder.ts";
import { writtenTables } from "./written-tables.ts";

type RawStep = DataStep | (SchemaStep & { kind: "sql" });

const isRaw = (step: Step | undefined): step is RawStep => step?.kind === "sql" || step?.kind === "run";

export const describeRun = ({ description }: { description: string }): string =>
  `-- runs code: ${description.replace(/\s+/g, " ")}`;

export const describeConversion = (schema: SchemaDialect, { table, name, column }: AlterColumn): string =>
  describeRun({
    description: `convert each value of ${table}.${name}, and make the column ${schema.columnType(column)}`,
  });

/** Runs the steps of one migration. */
export class StepRunner {
  /** What has been run so far, as SQL or as a comment. */
  readonly done: string[] = [];
  readonly #db: Database;
  readonly #schema: SchemaDialect;
  readonly #ownTables: () => string[];

  constructor(db: Database, schema: SchemaDialect, ownTables: () => string[]) {
    this.#db = db;
    this.#schema = schema;
    this.#ownTables = ownTables;
  }

  async run(steps: readonly Step[]): Promise<void> {
    let altering: AlterColumn[] = [];
    for (const [place, step] of steps.entries()) {
      if (place === 0 || isRaw(steps[place - 1])) await checkRows(this.#db, this.#schema, steps.slice(place));
      if (isRaw(step)) await this.#runRaw(step);
      else if (step.kind === "searchIndex") await this.#index(step.table, step.columns);
      else if (step.kind !== "alterColumn") await this.#withoutSearchIndex([step], () => this.#apply(step));
      else {
        altering.push(step);
        if (steps[place + 1]?.kind === "alterColumn") continue;
        await this.#withoutSearchIndex(altering, () => this.#alter(altering));
        altering = [];
      }
    }
  }

  async #apply(step: SchemaStep): Promise<void> {
    if (step.kind === "addColumn") await this.#checkFillable(step);
    for (const text of await this.#schema.statements(step)) await this.#execute(text);
  }

  readonly #execute = async (text: string): Promise<void> => {
    await this.#db.execute({ text, params: [] });
    this.done.push(text);
  };

  async #index(table: string, columns: readonly string[]): Promise<void> {
    const stored = (await this.#schema.tables()).find(({ name }) => name === table)?.columns ?? {};
    const unfit = columns.find((name) => !isText(stored[name]));
    if (unfit)
      throw new UsageError(
        "BAD_MIGRATION",
        `${table}.${unfit} is no text column, so it can't be indexed for search.`,
        "Correct the migration.",
      );
    await this.#db.searchIndexes.set(table, columns, "tenant_id" in stored, this.#execute);
  }

  // A search index names its table and columns, so it is dropped while they change, and built again.
  async #withoutSearchIndex(steps: readonly SchemaStep[], change: () => Promise<void>): Promise<void> {
    const changing = steps.filter((step) => "table" in step && /^(rename|drop|alter)(Table|Column)$/.test(step.kind));
    const indexes = changing.length > 0 ? await this.#db.searchIndexes.stored() : undefined;
    const again: { table: string; columns: readonly string[] }[] = [];
    for (const [table, columns] of indexes ?? []) {
      const own = changing.filter(
        (step) => Object(step).table === table && (!("name" in step) || [...columns, "tenant_id"].includes(step.name)),
      );
      if (own.length === 0) continue;
      await this.#index(table, []);
      again.push(own.reduce(afterStep, { table, columns }));
    }
    await change();
    for (const { table, columns } of again) await this.#index(table, columns);
  }

  async #runRaw(step: RawStep): Promise<void> {
    const statements = new Set<string>();
    {
      using _ = this.#db[OBSERVE](({ text }) => void statements.add(text));
      if (step.kind === "run") await this.#db.transaction(() => step.task(this.#db));
      else if (step.tagged) {
        await this.#db.execute(step.tagged);
        this.done.push(step.text);
      } else await this.#apply(step);
    }
    if (step.kind === "run") this.done.push(describeRun(step));
    await this.#schema.normalise(writtenTables(statements, await this.#schema.tables(), this.#ownTables()));
  }

  // A server won't change the type of either end of a foreign key, so such keys are dropped meanwhile.
  async #alter(steps: readonly AlterColumn[]): Promise<void> {
    const keys = liftedKeys(this.#schema, await this.#schema.tables(), steps);
    for (const { table, name } of keys) await this.#apply({ kind: "dropForeignKey", table, name });
    for (const step of steps) {
      const table = (await this.#schema.tables()).find(({ name }) => name === step.table);
      const old = table?.columns[step.name];
      if (old && needsConversion(this.#schema, old, step)) {
        await convertColumn(this.#db, this.#schema, table, step);
        this.done.push(describeConversion(this.#schema, step));
      } else await this.#apply(step);
    }
    for (const key of keys) await this.#apply(key);
  }

  // MySQL would fill the new column with "" or 0 without a word.
  async #checkFillable({ table, name, column }: Step & { kind: "addColumn" }): Promise<void> {
    if (column.nullable || column.default !== undefined) return;
    if ((await this.#db.query(sql`select 1 from ${sql.id(table)} limit 1`)).length === 0) return;
    const problem = `"${table}" has rows, and they need a value for the new column "${name}".`;
    throw new UsageError("BAD_MIGRATION", problem, "Give it .default(value), or make it .nullable().");
  }
}

// SQLite's foreign keys have no names, and are off during a migration anyway.
function liftedKeys(
  schema: SchemaDialect,
  tables: readonly StoredTable[],
  steps: readonly AlterColumn[],
): (SchemaStep & { kind: "addForeignKey" })[] {
  const retyped = (table: string, name: string): boolean =>
    steps.some((step) => {
      const old = tables.find((each) => each.name === table)?.columns[name];
      if (!old || step.table !== table || step.name !== name) return false;
      const counts = old.type === "id" || step.column.type === "id";
      return counts || Boolean(old.foreignType) || schema.columnType(old) !== schema.columnType(step.column);
    });
  return tables.flatMap(({ name: table, columns, foreignKeyNames }) =>
    Object.entries(columns).flatMap(([name, { references }]) =>
      references &&
      foreignKeyNames[name] &&
      (retyped(table, name) || retyped(references.table, references.column ?? "id"))
        ? [{ kind: "addForeignKey" as const, table, name, references }]
        : [],
    ),
  );
}

const isText = (column: { type: string } | undefined): boolean => column?.type === "string" || column?.type === "text";

function afterStep({ table, columns }: Omit<SearchStep, "kind">, step: SchemaStep): Omit<SearchStep, "kind"> {
  if (step.kind === "renameTable") return { table: step.to, columns };
  if (step.kind === "renameColumn")
    return { table, columns: columns.map((name) => (name === step.name ? step.to : name)) };
  if (step.kind === "alterColumn" && isText(step.column)) return { table, columns };
  return { table, columns: columns.filter((name) => "name" in step && name !== step.name) };
}
