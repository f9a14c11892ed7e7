import { isDeepStrictEqual } from "node:util";
import { UnavailableError, UsageError } from "#framework/errors";
import type { Database } from "../database.ts";
import type { Counter } from "../engines/transfer.ts";
import type { Migrator } from "../migrations/migrator.ts";
import { isSameMigration, PROGRESS_TABLE } from "../migrations/progress.ts";
import type { StoredTable } from "../schema/table-spec.ts";
import { sql } from "../sql.ts";
import { stepsToCreate } from "./hand-made-tables.ts";
import { executeAll, reading, type Side, sideOf } from "./side.ts";
import { type Digest, TableCopy } from "./table-copy.ts";
import { COPY_MARKER, START_AGAIN } from "./unfinished-copy.ts";

interface Options {
  source: Database;
  target: Database;
  /** The app's migrations, which make the target's tables. */
  migrator: Migrator;
  report: (line: string) => void;
  signal: AbortSignal;
}

/** The source's tables and counters. */
type Outline = { tables: StoredTable[]; counters: Map<string, Counter> };

/** Copies a database to an empty one and compares the two. If that fails, it empties the target again. */
export async function copyDatabase(options: Options): Promise<{ tables: number; rows: number }> {
  const [source, target] = [await sideOf(options.source), await sideOf(options.target)];
  await refuseUnmigrated(options.migrator.on(source.db));
  await claim(target);
  try {
    const digests = await new Copy(source, target, options).run();
    await target.db.execute(sql`drop table ${sql.id(COPY_MARKER)}`);
    return { tables: digests.length, rows: digests.reduce((sum, { rows }) => sum + rows, 0) };
  } catch (cause) {
    const left = await empty(target).then(
      () => "The target is empty again, so the same command can be run again.",
      () => `The target could not be emptied. ${START_AGAIN}`,
    );
    const reason = options.signal.aborted ? "It was interrupted." : Object(cause).message;
    throw new UsageError("COPY_FAILED", `The copy failed: ${reason}`, `The source is untouched. ${left}`, { cause });
  }
}

async function refuseUnmigrated(migrator: Migrator): Promise<void> {
  const status = await migrator.status();
  const edited = migrator
    .fingerprints()
    .find((each) => status.some((entry) => entry.state === "changed" && isSameMigration(entry, each)));
  if (edited) {
    const { history, name, checksum } = edited;
    const accept = `update migrations set checksum = '${checksum}' where history = '${history}' and name = '${name}'`;
    const fix = `Undo the edit. If it only suits the SQL to the target's engine, run this on the source instead:\n  ${accept}`;
    throw new UsageError("MIGRATION_CHANGED", `Edited since it was applied: ${name}.`, fix);
  }
  const names = status
    .filter(({ state, unfinished }) => state === "pending" || unfinished)
    .map(({ name, state, unfinished }) => `${name} (${unfinished ? "unfinished" : state})`);
  if (names.length === 0) return;
  const more = names.length > 5 ? ` and ${names.length - 5} more` : "";
  const problem = `The source isn't as the migrations would make it: ${names.slice(0, 5).join(", ")}${more}.`;
  throw new UsageError("COPY_REFUSED", problem, "Run this first: npm run cli -- migrate");
}

// Of two copies to one target, only one can create the marker.
async function claim({ db, transfer }: Side): Promise<void> {
  const contents = await transfer.contents().catch(async (error) => {
    // Tried only now, since it takes rights that a hosted database's user may lack.
    if (error instanceof UnavailableError && (await db.create().catch(() => false))) return [];
    throw error;
  });
  const names = contents.map(({ name }) => name).sort();
  if (names.includes(COPY_MARKER))
    throw new UsageError(
      "COPY_REFUSED",
      "The target isn't empty: another db:copy is running, or was killed.",
      `If it was killed: ${START_AGAIN}`,
    );
  if (names.length > 0) {
    const problem = `The target isn't empty: it has ${names.slice(0, 3).join(", ")}${names.length > 3 ? " and more" : ""}.`;
    throw new UsageError("COPY_REFUSED", problem, "Name a new database, and don't migrate it: the copy does that.");
  }
  const schema = await db.dialect.schema(db);
  await schema.exclusively(() => db.execute(sql`create table ${sql.id(COPY_MARKER)} (id integer primary key)`));
}

// The marker goes last, so that a target that is left half emptied still has it.
async function empty(target: Side): Promise<void> {
  const isMarker = (text: string): number => Number(text.includes(COPY_MARKER));
  const statements = (await target.transfer.dropContents()).sort((one, other) => isMarker(one) - isMarker(other));
  await target.db.withConnection(() => executeAll(target, statements));
}

class Copy {
  readonly #source: Side;
  readonly #target: Side;
  readonly #options: Options;

  constructor(source: Side, target: Side, options: Options) {
    this.#source = source;
    this.#target = target;
    this.#options = options;
  }

  async run(): Promise<Digest[]> {
    const [source, target] = [this.#source, this.#target];
    const { migrator, report, signal } = this.#options;
    report("Migrating the target");
    await migrator
      .on(target.db)
      .migrate(() => signal.throwIfAborted())
      .catch((error) => {
        if (error.code !== "MIGRATION_FAILED") throw error;
        // Its own advice is about a database that is kept.
        const fix = "Its steps must suit the target's engine.";
        throw new UsageError(error.code, error.message.split("\n")[0], fix, { cause: error });
      });
    await target.db.execute(sql`insert into ${sql.id(COPY_MARKER)} (id) values (1)`);

    const outline = await this.#outline();
    await this.#createHandMadeTables(outline);
    const tables = await this.#pairTables(outline);
    const digests = await this.#withoutSearchIndexes(() => target.db.withConnection(() => this.#load(tables)));
    await this.#setCounters(outline);

    report("Comparing the two");
    const differs = async (end: "source" | "target"): Promise<TableCopy | undefined> => {
      for (const [table, digest] of digests) if (!isDeepStrictEqual(await table.digest(end), digest)) return table;
      return undefined;
    };
    const miscopied = await reading(target, () => differs("target"));
    // The source comes last, so that a write is noticed for as long as it can be.
    const changed = (await reading(source, () => differs("source"))) ?? changedTable(outline, await this.#outline());
    if (changed) {
      const fix = "Stop the app, its workers and its schedule first.";
      throw new UsageError("SOURCE_CHANGED", `The source changed while it was copied, in ${changed.name}.`, fix);
    }
    if (miscopied) await reading(source, () => miscopied.refuseDifference());
    return [...digests.values()];
  }

  async #outline(): Promise<Outline> {
    const { transfer } = this.#source;
    const tables = (await transfer.tables()).filter(({ name }) => name !== PROGRESS_TABLE && name !== COPY_MARKER);
    return { tables, counters: await transfer.counters() };
  }

  async #createHandMadeTables({ tables, counters }: Outline): Promise<void> {
    const { db, transfer } = this.#target;
    const migrated = (await transfer.tables()).map(({ name }) => name);
    const handMade = tables.filter(({ name }) => !migrated.includes(name));
    if (handMade.length === 0) return;
    const steps = stepsToCreate(
      handMade,
      await this.#source.transfer.foreignKeys(),
      (name) => counters.get(name)?.column,
    );
    const schema = await db.dialect.schema(db);
    await schema.exclusively(async () => {
      for (const step of steps) await executeAll(this.#target, await schema.statements(step));
    });
    for (const { name } of handMade)
      this.#options.report(`No migration makes ${name}, so it is made without its defaults, checks and triggers`);
  }

  async #pairTables({ tables }: Outline): Promise<TableCopy[]> {
    const { transfer } = this.#target;
    const [inTarget, generated] = [await transfer.tables(), await transfer.generatedColumns()];
    return tables.map((table) => {
      const copy = inTarget.find(({ name }) => name === table.name);
      if (!copy)
        throw new UsageError("COPY_REFUSED", `The target has no table named ${table.name}.`, "Name it in lower case.");
      return new TableCopy(
        { ...this.#source, table },
        { ...this.#target, table: copy },
        generated,
        this.#options.signal,
      );
    });
  }

  // Building an index at the end is faster than keeping it up.
  async #withoutSearchIndexes<T>(task: () => Promise<T>): Promise<T> {
    const { db, transfer } = this.#target;
    const run = (text: string): Promise<void> => executeAll(this.#target, [text]);
    const indexes = [...((await db.searchIndexes.stored()) ?? [])];
    for (const [table] of indexes) await db.searchIndexes.set(table, [], false, run);
    const result = await task();
    const tables = await transfer.tables();
    for (const [table, columns] of indexes) {
      this.#options.report(`Indexing ${table} for search`);
      const hasTenants = tables.some(({ name, columns }) => name === table && "tenant_id" in columns);
      await db.searchIndexes.set(table, columns, hasTenants, run);
    }
    return result;
  }

  async #load(tables: readonly TableCopy[]): Promise<Map<TableCopy, Digest>> {
    const { db, transfer } = this.#target;
    const [foreignKeys, rules] = [await transfer.foreignKeys(), await transfer.rules()];
    const digests = new Map<TableCopy, Digest>();
    await executeAll(this.#target, rules.off);
    await reading(this.#source, async () => {
      for (const table of tables) {
        // What the migrations inserted is in the source too, unless it has been changed or deleted since.
        await db.execute(sql`delete from ${sql.id(table.name)}`);
        const digest = await table.copy();
        digests.set(table, digest);
        if (digest.rows > 0)
          this.#options.report(`Copied ${table.name}: ${digest.rows} row${digest.rows > 1 ? "s" : ""}`);
      }
    });
    for (const key of foreignKeys) await tables.find(({ name }) => name === key.table)?.checkReferences(key);
    await executeAll(this.#target, rules.on);
    return digests;
  }

  // A counter may be past the highest id that is left, and a deleted row's id must not be given again.
  async #setCounters({ counters }: Outline): Promise<void> {
    const { db, transfer } = this.#target;
    for (const [table, { column, last: current }] of await transfer.counters()) {
      const [row] = await db.query(sql`select max(${sql.id(column)}) as id from ${sql.id(table)}`);
      const [highest, counted] = [BigInt(String(row?.id ?? 0)), counters.get(table)?.last ?? 0n];
      const last = highest > counted ? highest : counted;
      if (last > current) await transfer.setCounter(table, { column, last });
    }
  }
}

function changedTable(before: Outline, after: Outline): StoredTable | undefined {
  const stateOf = ({ tables, counters }: Outline, name: string): unknown => [
    tables.find((table) => table.name === name)?.columns,
    counters.get(name),
  ];
  return [...before.tables, ...after.tables].find(
    ({ name }) => !isDeepStrictEqual(stateOf(before, name), stateOf(after, name)),
  );
}
