import { UsageError } from "#framework/errors";
import type { Database } from "../database.ts";
import type { SchemaDialect } from "../engines/engine.ts";
import { column } from "../schema/column.ts";
import { sql } from "../sql.ts";
import type { Hold } from "./holds.ts";
import { checksumOf, type Migration, recordSteps } from "./migration.ts";
import type { Step } from "./schema-builder.ts";

/** The framework's migrations and the app's are counted apart, so that neither is rolled back with the other. */
export type History = "framework" | "app";

export interface MigrationStatus {
  history: History;
  name: string;
  /** `changed`: edited since it was applied. `missing`: applied, and no longer in the code. */
  state: "applied" | "pending" | "changed" | "missing";
  batch: number | undefined;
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
    const applied = await this.#applied(await this.#db.dialect.schema(this.#db));
    const listed = this.#listed.map((entry): MigrationStatus => {
      const row = applied.find((candidate) => this.#find(candidate) === entry);
      const state = !row ? "pending" : row.checksum === checksumOf(entry.migration) ? "applied" : "changed";
      return { history: entry.history, name: entry.migration.name, state, batch: row?.batch };
    });
    const missing = applied.filter((row) => !this.#find(row));
    return [
      ...listed,
      ...missing.map(({ history, name, batch }) => ({ history, name, batch, state: "missing" as const })),
    ];
  }

  /** Applies what is pending, as one batch, and gives the names. `onApplied` hears of each as it is done. */
  async migrate(onApplied?: (name: string) => void): Promise<string[]> {
    return (await this.#migrate({ isAsked: true }, onApplied)).applied;
  }

  /**
   * Migrates when nobody asked, as a development server does. It stops before the first migration that can lose stored
   * data or is still being written, and gives that one. @internal
   */
  async migrateSafely(onApplied?: (name: string) => void): Promise<Hold | undefined> {
    return (await this.#migrate({ isAsked: false }, onApplied)).hold;
  }

  /** The SQL that `migrate` would run, with nothing changed. */
  async preview(): Promise<{ name: string; statements: string[] }[]> {
    const pending = this.#pending(await this.status()).map(({ migration: { name, up } }) => ({
      name,
      steps: recordSteps(name, up),
    }));
    return (await import("./preview.ts")).previewOf(this.#db, pending);
  }

  /** Undoes the last `steps` migrations of one history, or by default its last batch. Gives the names. */
  async rollback(
    { steps, history = "app" }: { steps?: number; history?: History } = {},
    onUndone?: (name: string) => void,
  ): Promise<string[]> {
    return this.#locked(async (schema) => {
      const applied = (await this.#applied(schema)).filter((row) => row.history === history).reverse();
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
      for (const { name, undo } of plans) {
        await this.#run(schema, name, undo, () =>
          this.#db.execute(sql`delete from migrations where history = ${history} and name = ${name}`),
        );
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
    { isAsked }: { isAsked: boolean },
    onApplied?: (name: string) => void,
  ): Promise<{ applied: string[]; hold?: Hold }> {
    return this.#locked(async (schema) => {
      const status = await this.status();
      const pending = this.#pending(status);
      const names = pending.map(({ migration }) => migration.name);
      const isNew = pending.length === status.length;
      const holdOf =
        isAsked || pending.length === 0 ? undefined : await (await import("./holds.ts")).holdCheck(schema, { isNew });
      if (pending.length > 0 && !(await hasHistory(schema))) await this.#run(schema, "migrations", historyTable);
      await schema.modernise?.(() => this.tableNames());
      const batch = Math.max(0, ...status.map((entry) => entry.batch ?? 0)) + 1;
      for (const [place, { history, migration }] of pending.entries()) {
        const hold = await holdOf?.(migration, names.slice(place + 1));
        if (hold) return { applied: names.slice(0, place), hold };
        const { name } = migration;
        await this.#run(schema, name, recordSteps(name, migration.up), () =>
          this.#db.execute(sql`insert into migrations (history, name, batch, checksum, applied_at)
            values (${history}, ${name}, ${batch}, ${checksumOf(migration)}, ${this.#db.clock.now()})`),
        );
        onApplied?.(name);
      }
      return { applied: names };
    });
  }

  async #locked<T>(task: (schema: SchemaDialect) => Promise<T>): Promise<T> {
    if (this.#db.transactionDepth > 0) {
      throw new UsageError("BAD_MIGRATION", "Migrations can't run inside a transaction.", "Run them on their own.");
    }
    const schema = await this.#db.dialect.schema(this.#db);
    return this.#db.withoutTimeLimit(() => schema.exclusively(() => task(schema)));
  }

  #find({ history, name }: { history: History; name: string }): Listed | undefined {
    return this.#listed.find((entry) => entry.history === history && entry.migration.name === name);
  }

  async #applied(schema: SchemaDialect): Promise<Applied[]> {
    if (!(await hasHistory(schema))) return [];
    return this.#db.query<Applied>(sql`select history, name, batch, checksum from migrations order by id`);
  }

  #pending(status: MigrationStatus[]): Listed[] {
    const changed = status.filter(({ state }) => state === "changed").map(({ name }) => name);
    if (changed.length > 0) {
      const fix = "Undo the edit and put the change in a new migration, or roll the migration back first.";
      throw new UsageError("MIGRATION_CHANGED", `Edited since it was applied: ${changed.join(", ")}.`, fix);
    }
    return status.filter(({ state }) => state === "pending").flatMap((entry) => this.#find(entry) ?? []);
  }

  async #run(schema: SchemaDialect, name: string, steps: Step[], record?: () => Promise<unknown>): Promise<void> {
    const { transactionalDdl } = this.#db.capabilities;
    const { StepRunner } = await import("./step-runner.ts");
    const runner = new StepRunner(this.#db, schema, () => this.tableNames());
    const { done } = runner;
    const runAll = async (): Promise<void> => {
      await runner.run(steps);
      await schema.verify();
      await record?.();
    };
    try {
      await (transactionalDdl ? this.#db.transaction(runAll) : runAll());
    } catch (cause) {
      const { message, cause: engine } = Object(cause);
      const reason = engine?.message && !message.includes(engine.message) ? `${message} (${engine.message})` : message;
      const applied = done.map((text) => `  ${text.replace(/\s+/g, " ")}`).join("\n");
      const state =
        transactionalDdl || done.length === 0
          ? "None of it was applied. Correct it and run it again."
          : `This engine commits each schema change at once, and these were applied:\n${applied}\nUndo them by hand, correct the migration and run it again.`;
      throw new UsageError("MIGRATION_FAILED", `The migration ${name} failed: ${reason}`, state, { cause });
    }
  }
}

const hasHistory = async (schema: SchemaDialect): Promise<boolean> =>
  (await schema.tables()).some(({ name }) => name === "migrations");
