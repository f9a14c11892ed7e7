import { UsageError } from "#framework/errors";
import { refuseUnfinishedCopy } from "../copy/unfinished-copy.ts";
import type { Database } from "../database.ts";
import type { SchemaDialect } from "../engines/engine.ts";
import { column } from "../schema/column.ts";
import { sql } from "../sql.ts";
import type { Hold } from "./holds.ts";
import { checksumOf, type History, type Migration, recordSteps } from "./migration.ts";
import { type Attempt, commandFor, isSameMigration, PROGRESS_TABLE, ProgressTable, titleOf } from "./progress.ts";
import type { Locked, Resuming } from "./run-migration.ts";

export interface MigrationStatus {
  history: History;
  name: string;
  /** `changed`: edited since it was applied. `missing`: applied, and no longer in the code. */
  state: "applied" | "pending" | "changed" | "missing";
  batch: number | undefined;
  /** Set while applying it (`up`) or rolling it back has stopped halfway, on an engine that can't undo that. */
  unfinished?: { direction: Attempt["direction"]; stepsDone: number };
}

type Applied = { history: History; name: string; batch: number; checksum: string };
type Listed = { history: History; migration: Migration };

const historyTable = recordSteps("migrations", (schema) =>
  schema.createTable("migrations", {
    id: column.id(),
    history: column.string(20),
    name: column.string(150),
    batch: column.integer(),
    checksum: column.string(64),
    applied_at: column.datetime(),
  }),
);

/** Applies and rolls back migrations, in the order listed, the framework's first. */
export class Migrator {
  readonly #db: Database;
  readonly #histories: Partial<Record<History, readonly Migration[]>>;
  readonly #listed: Listed[];

  constructor(db: Database, histories: Partial<Record<History, readonly Migration[]>>) {
    this.#db = db;
    this.#histories = histories;
    this.#listed = (["framework", "app"] as const).flatMap((history) =>
      (histories[history] ?? []).map((migration) => ({ history, migration })),
    );
    for (const listed of this.#listed) {
      const { history, migration } = listed;
      if (this.#find({ history, name: migration.name }) === listed) continue;
      throw new UsageError("BAD_MIGRATION", `Two migrations are named ${migration.name}.`, "Rename the newer one.");
    }
  }

  async status(): Promise<MigrationStatus[]> {
    const schema = await this.#db.dialect.schema(this.#db);
    const applied = await this.#applied(schema);
    const unfinished = await new ProgressTable(this.#db, schema).unfinished();
    const listed = this.#listed.map((entry): MigrationStatus => {
      const row = applied.find((candidate) => this.#find(candidate) === entry);
      const state = !row ? "pending" : row.checksum === checksumOf(entry.migration) ? "applied" : "changed";
      return { history: entry.history, name: entry.migration.name, state, batch: row?.batch };
    });
    const neverApplied = unfinished.filter(({ direction }) => direction === "up");
    const missing = [...applied, ...neverApplied.map((each) => ({ ...each, batch: undefined }))]
      .filter((row) => !this.#find(row))
      .map(({ history, name, batch }): MigrationStatus => ({ history, name, batch, state: "missing" }));
    return [...listed, ...missing].map((entry) => {
      const found = unfinished.find((each) => isSameMigration(each, entry));
      if (!found) return entry;
      return { ...entry, unfinished: { direction: found.direction, stepsDone: found.progress.done.length } };
    });
  }

  /** Applies what is pending, as one batch, and gives the names. `onApplied` hears of each as it is done. */
  async migrate(onApplied?: (name: string) => void, resuming: Resuming = {}): Promise<string[]> {
    return (await this.#migrate({ isAsked: true, ...resuming }, onApplied)).applied;
  }

  /**
   * Migrates when nobody asked, as a development server does. It stops before the first migration that can lose stored
   * data or is still being written, and gives that one. @internal
   */
  async migrateSafely(onApplied?: (name: string) => void): Promise<Hold | undefined> {
    return (await this.#migrate({ isAsked: false }, onApplied)).hold;
  }

  /** The SQL that `migrate` would run, with nothing changed. */
  async preview({ fromStep }: Pick<Resuming, "fromStep"> = {}): Promise<{ name: string; statements: string[] }[]> {
    const schema = await this.#db.dialect.schema(this.#db);
    const unfinished = await new ProgressTable(this.#db, schema).unfinished();
    const { resumePoint } = await import("./resume.ts");
    const pending = await Array.fromAsync(this.#pending(await this.status()), async ({ history, migration }, place) => {
      const { name, up } = migration;
      const steps = recordSteps(name, up);
      if (place === 0 && fromStep !== undefined) return { name, steps: steps.slice(fromStep - 1) };
      const saved = unfinished.find((each) => isSameMigration(each, { history, name }));
      return { name, steps: saved ? steps.slice((await resumePoint(schema, saved, steps)).done.length) : steps };
    });
    return (await import("./preview.ts")).previewOf(this.#db, pending);
  }

  /** Undoes the last `steps` migrations of one history, or by default its last batch. Gives the names. */
  async rollback(
    { steps, history = "app", fromStep, onResumed }: { steps?: number; history?: History } & Resuming = {},
    onUndone?: (name: string) => void,
  ): Promise<string[]> {
    return this.#locked(async (locked) => {
      const unfinished = await locked.progressTable.unfinished();
      const halfApplied = unfinished.find((each) => each.direction === "up" && this.#find(each));
      if (halfApplied) throw unfinishedError(halfApplied);
      const applied = (await this.#applied(locked.schema)).filter((row) => row.history === history).reverse();
      const chosen =
        steps === undefined ? applied.filter(({ batch }) => batch === applied[0]?.batch) : applied.slice(0, steps);
      // All are checked first, so that a rollback doesn't stop halfway for a reason known at its start.
      const plans = chosen.map((row) => {
        const down = this.#find(row)?.migration.down;
        if (down) return { name: row.name, undo: recordSteps(row.name, down) };
        const cause = this.#find(row) ? "has no down()" : "is no longer in the code";
        throw new UsageError(
          "IRREVERSIBLE",
          `The migration ${row.name} ${cause}.`,
          "Add it, or write a new migration.",
        );
      });
      const { runMigration } = await import("./run-migration.ts");
      for (const [place, { name, undo }] of plans.entries()) {
        await runMigration(locked, {
          history,
          name,
          direction: "down",
          steps: undo,
          fromStep: place === 0 ? fromStep : undefined,
          onResumed,
          writeHistory: () =>
            this.#db.execute(sql`delete from migrations where history = ${history} and name = ${name}`),
        });
        onUndone?.(name);
      }
      return plans.map(({ name }) => name);
    });
  }

  /** The tables that the listed migrations create. Other tables in the database belong to someone else. */
  tableNames(): string[] {
    return this.#listed
      .flatMap(({ migration }) => recordSteps(migration.name, migration.up))
      .flatMap((step) => (step.kind === "createTable" ? [step.table] : step.kind === "renameTable" ? [step.to] : []));
  }

  /** @internal */
  get db(): Database {
    return this.#db;
  }

  /** The same migrations, for another database. @internal */
  on(db: Database): Migrator {
    return new Migrator(db, this.#histories);
  }

  /** What tells each migration from any other. `code` is its `up`, if that runs code which the checksum leaves out. @internal */
  fingerprints(): { history: History; name: string; checksum: string; code: Migration["up"] | undefined }[] {
    return this.#listed.map(({ history, migration }) => {
      const { name, up } = migration;
      const runsCode = recordSteps(name, up).some(({ kind }) => kind === "run");
      return { history, name, checksum: checksumOf(migration), code: runsCode ? up : undefined };
    });
  }

  async #migrate(
    { isAsked, fromStep, onResumed }: { isAsked: boolean } & Resuming,
    onApplied?: (name: string) => void,
  ): Promise<{ applied: string[]; hold?: Hold }> {
    return this.#locked(async (locked) => {
      const { schema } = locked;
      const status = await this.status();
      const pending = this.#pending(status);
      const names = pending.map(({ migration }) => migration.name);
      const isNew = pending.length === status.length;
      const holdOf =
        isAsked || pending.length === 0 ? undefined : await (await import("./holds.ts")).holdCheck(schema, { isNew });
      if (pending.length > 0 && !hasHistory(await schema.tables())) {
        const { StepRunner } = await import("./step-runner.ts");
        await new StepRunner(this.#db, schema, locked.ownTables).run(historyTable);
      }
      await schema.modernise?.(() => this.tableNames());
      const batch = Math.max(0, ...status.map((entry) => entry.batch ?? 0)) + 1;
      for (const [place, { history, migration }] of pending.entries()) {
        const hold = await holdOf?.(migration, names.slice(place + 1));
        if (hold) return { applied: names.slice(0, place), hold };
        const { name } = migration;
        await (await import("./run-migration.ts")).runMigration(locked, {
          history,
          name,
          direction: "up",
          steps: recordSteps(name, migration.up),
          fromStep: place === 0 ? fromStep : undefined,
          onResumed,
          writeHistory: () =>
            this.#db.execute(sql`insert into migrations (history, name, batch, checksum, applied_at)
              values (${history}, ${name}, ${batch}, ${checksumOf(migration)}, ${this.#db.clock.now()})`),
        });
        onApplied?.(name);
      }
      return { applied: names };
    });
  }

  async #locked<T>(task: (locked: Locked) => Promise<T>): Promise<T> {
    if (this.#db.transactionDepth > 0) {
      throw new UsageError("BAD_MIGRATION", "Migrations can't run inside a transaction.", "Run them on their own.");
    }
    const schema = await this.#db.dialect.schema(this.#db);
    const progressTable = new ProgressTable(this.#db, schema);
    const run = (): Promise<T> =>
      task({ db: this.#db, schema, progressTable, ownTables: () => this.tableNames() }).finally(() =>
        // The task's outcome is the one to tell, and the next run drops a table that is left.
        progressTable.dropIfUnused().catch(() => {}),
      );
    return this.#db.withoutTimeLimit(() => schema.exclusively(run));
  }

  #find({ history, name }: { history: History; name: string }): Listed | undefined {
    return this.#listed.find((entry) => entry.history === history && entry.migration.name === name);
  }

  async #applied(schema: SchemaDialect): Promise<Applied[]> {
    const tables = await schema.tables();
    await refuseUnfinishedCopy(this.#db, tables);
    if (!hasHistory(tables)) return [];
    return this.#db.query<Applied>(sql`select history, name, batch, checksum from migrations order by id`);
  }

  #pending(status: MigrationStatus[]): Listed[] {
    const changed = status.filter(({ state }) => state === "changed").map(({ name }) => name);
    if (changed.length > 0) {
      const fix = "Undo the edit and put the change in a new migration, or roll the migration back first.";
      throw new UsageError("MIGRATION_CHANGED", `Edited since it was applied: ${changed.join(", ")}.`, fix);
    }
    const halfUndone = status.find(({ state, unfinished }) => state === "applied" && unfinished?.direction === "down");
    if (halfUndone) throw unfinishedError({ ...halfUndone, direction: "down" });
    // An unfinished one goes first, so that one which has arrived since doesn't meet half of it.
    return status
      .filter(({ state }) => state === "pending")
      .sort((one, other) => Number(!one.unfinished) - Number(!other.unfinished))
      .flatMap((entry) => this.#find(entry) ?? []);
  }
}

function unfinishedError(attempt: Attempt): UsageError {
  const problem = `${titleOf(attempt)} stopped halfway.`;
  const giveUp = `To give it up instead, undo its steps by hand and delete its row from ${PROGRESS_TABLE}.`;
  return new UsageError("MIGRATION_UNFINISHED", problem, `Finish it first: ${commandFor(attempt)}\n${giveUp}`);
}

const hasHistory = (tables: readonly { name: string }[]): boolean => tables.some(({ name }) => name === "migrations");
