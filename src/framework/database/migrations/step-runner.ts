import { UsageError } from "#framework/errors";
import { type Database, OBSERVE } from "../database.ts";
import { type SchemaDialect, SPARE_COLUMN } from "../engines/engine.ts";
import type { AlterColumn, SchemaStep } from "../schema/schema-step.ts";
import type { StoredTable } from "../schema/table-spec.ts";
import { sql } from "../sql.ts";
import { convertColumn, needsConversion } from "./convert-column.ts";
import { stepChecksum } from "./migration.ts";
import { NOT_STARTED, type Progress } from "./progress.ts";
import { checkRows } from "./row-check.ts";
import type { Step } from "./schema-builder.ts";
import { afterStep, disturbs, isInPlace, isRaw, isText, type RawStep } from "./step-effects.ts";
import { writtenTables } from "./written-tables.ts";

export const describeRun = ({ description }: { description: string }): string =>
  `-- runs code: ${description.replace(/\s+/g, " ")}`;

export const describeConversion = (schema: SchemaDialect, { table, name, column }: AlterColumn): string =>
  describeRun({
    description: `convert each value of ${table}.${name}, and make the column ${schema.columnType(column)}`,
  });

/**
 * Runs the steps of one migration. Given `save`, it records its progress so that it can be killed at any moment:
 * a step is committed with its record, or can be run again, or ends in one statement that shows in the schema.
 */
export class StepRunner {
  /** What has been run so far, as SQL or as a comment. */
  readonly done: string[] = [];
  readonly #db: Database;
  readonly #schema: SchemaDialect;
  readonly #ownTables: () => string[];
  readonly #save: ((progress: Progress) => Promise<void>) | undefined;
  #progress: Progress;

  constructor(
    db: Database,
    schema: SchemaDialect,
    ownTables: () => string[],
    progress = NOT_STARTED,
    save?: (progress: Progress) => Promise<void>,
  ) {
    this.#db = db;
    this.#schema = schema;
    this.#ownTables = ownTables;
    this.#progress = progress;
    this.#save = save;
  }

  /** Runs the steps that aren't done yet. */
  async run(all: readonly Step[]): Promise<void> {
    const steps = all.slice(this.#progress.done.length);
    for (const [place, step] of steps.entries()) {
      // A key and the columns that refer to it are altered one after the other, and don't match until the last.
      if (step.kind !== "alterColumn") await this.restoreLifted();
      if (place === 0 || isRaw(steps[place - 1])) await checkRows(this.#db, this.#schema, steps.slice(place));
      if (isRaw(step)) {
        await this.#runRaw(step);
        continue;
      }
      await this.#liftSearchIndexes(step);
      if (step.kind === "addColumn") await this.#checkFillable(step);
      if (step.kind === "searchIndex") await this.#index(step.table, step.columns);
      else if (step.kind === "alterColumn") await this.#alter(step);
      else await this.#applyOnce(step);
      await this.#advance(afterStep(this.#progress, step));
    }
    await this.restoreLifted();
  }

  /** Before going on from an interrupted run: repeats its session's settings, and does the tidying that it may have missed. */
  async recover(steps: readonly Step[]): Promise<void> {
    const done = steps.slice(0, this.#progress.done.length);
    for (const step of done) {
      if (step.kind === "sql" && this.#schema.recovery?.kindOf(step.text) === "setting")
        await this.#db.execute(step.tagged ?? { text: step.text, params: [] });
    }
    for (const { name, columns } of await this.#schema.tables())
      if (SPARE_COLUMN in columns) await this.#apply({ kind: "dropColumn", table: name, name: SPARE_COLUMN });
    const last = done.at(-1);
    if (isRaw(last)) await this.#normalise(last.kind === "sql" ? [last.text] : this.#ownTables());
  }

  /** Puts back the foreign keys and search indexes that were dropped to make way for a step. */
  async restoreLifted(): Promise<void> {
    const { liftedKeys, liftedIndexes } = this.#progress;
    if (liftedKeys.length + liftedIndexes.length === 0) return;
    const tables = await this.#schema.tables();
    for (const key of liftedKeys) if (!isInPlace(key, tables)) await this.#apply(key);
    for (const { table, columns } of liftedIndexes) await this.#index(table, columns);
    await this.#advance({ ...this.#progress, liftedKeys: [], liftedIndexes: [] });
  }

  async #advance(progress: Progress): Promise<void> {
    this.#progress = progress;
    await this.#save?.(progress);
  }

  async #apply(step: SchemaStep): Promise<void> {
    for (const text of await this.#schema.statements(step)) await this.#execute(text);
  }

  // The statements before a step's last follow from the schema, so a second try leaves out those that have run.
  async #applyOnce(step: SchemaStep): Promise<void> {
    const statements = await this.#schema.statements(step);
    for (const text of statements.slice(0, -1)) await this.#execute(text);
    for (const text of statements.slice(-1)) await this.#inDoubt(step, text, () => this.#execute(text));
  }

  async #inDoubt(step: Step, text: string, send: () => Promise<void>): Promise<void> {
    const { recovery } = this.#schema;
    if (!this.#save || !recovery) return send();
    const statement = { text, fingerprint: await recovery.fingerprint(text) };
    await this.#save({ ...this.#progress, inDoubt: { checksum: stepChecksum(step), statement } });
    try {
      await send();
    } catch (error) {
      // A refusal ends the doubt. If the connection is lost instead, this fails too and the doubt stays.
      await this.#save(this.#progress).catch(() => {});
      throw error;
    }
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
  async #liftSearchIndexes(step: Step): Promise<void> {
    if (isRaw(step) || !/^(rename|drop|alter)(Table|Column)$/.test(step.kind)) return;
    const { table } = step;
    const columns = (await this.#db.searchIndexes.stored())?.get(table);
    if (!columns || !disturbs(step, { table, columns })) return;
    const others = this.#progress.liftedIndexes.filter((index) => index.table !== table);
    await this.#advance({ ...this.#progress, liftedIndexes: [...others, { table, columns }] });
    await this.#index(table, []);
  }

  async #runRaw(step: RawStep): Promise<void> {
    const statements = new Set<string>();
    const send = async (): Promise<void> => {
      using _ = this.#db[OBSERVE](({ text }) => void statements.add(text));
      if (step.kind === "run") await step.task(this.#db);
      else await this.#db.execute(step.tagged ?? { text: step.text, params: [] });
    };
    const finished = afterStep(this.#progress, step);
    const kind = step.kind === "sql" && this.#save ? this.#schema.recovery?.kindOf(step.text) : undefined;
    if (step.kind === "run" || kind === "other") {
      await this.#db.transaction(async () => {
        // This is seen later only if the step commits by itself, as it does by changing the schema.
        await this.#save?.({ ...this.#progress, inDoubt: { checksum: stepChecksum(step) } });
        await send();
        await this.#save?.(finished);
      });
      this.#progress = finished;
    } else {
      await (kind === "schema" ? this.#inDoubt(step, step.text, send) : send());
      await this.#advance(finished);
    }
    this.done.push(step.kind === "run" ? describeRun(step) : step.text);
    await this.#normalise(statements);
  }

  async #normalise(statements: Iterable<string>): Promise<void> {
    await this.#schema.normalise(writtenTables(statements, await this.#schema.tables(), this.#ownTables()));
  }

  // A server won't change the type of either end of a foreign key, so such keys are dropped meanwhile.
  async #alter(step: AlterColumn): Promise<void> {
    const tables = await this.#schema.tables();
    const keys = keysInTheWay(this.#schema, tables, step);
    const others = this.#progress.liftedKeys.filter(
      (lifted) => !keys.some(({ table, name }) => table === lifted.table && name === lifted.name),
    );
    if (keys.length > 0) await this.#advance({ ...this.#progress, liftedKeys: [...others, ...keys] });
    for (const { table, name } of keys) await this.#apply({ kind: "dropForeignKey", table, name });
    const table = tables.find(({ name }) => name === step.table);
    const old = table?.columns[step.name];
    if (!old || !needsConversion(this.#schema, old, step)) return this.#apply(step);
    await convertColumn(this.#db, this.#schema, table, step);
    this.done.push(describeConversion(this.#schema, step));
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
function keysInTheWay(
  schema: SchemaDialect,
  tables: readonly StoredTable[],
  step: AlterColumn,
): Progress["liftedKeys"] {
  const old = tables.find(({ name }) => name === step.table)?.columns[step.name];
  if (!old) return [];
  const counts = old.type === "id" || step.column.type === "id";
  if (!counts && !old.foreignType && schema.columnType(old) === schema.columnType(step.column)) return [];
  const retyped = (table: string, name: string): boolean => table === step.table && name === step.name;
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
