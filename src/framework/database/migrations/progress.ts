import { DatabaseError } from "#framework/errors";
import type { Database } from "../database.ts";
import type { SchemaDialect } from "../engines/engine.ts";
import { column } from "../schema/column.ts";
import type { SchemaStep, SearchStep } from "../schema/schema-step.ts";
import { sql } from "../sql.ts";
import { type History, recordSteps } from "./migration.ts";

/** It exists only while a migration is under way or unfinished, on an engine that can't undo one. */
export const PROGRESS_TABLE = "plainwire_migration_progress";

/** One migration, being applied or rolled back. */
export interface Attempt {
  history: History;
  name: string;
  direction: "up" | "down";
}

/** How far an attempt has got. */
export interface Progress {
  /** The checksum of each finished step. */
  done: string[];
  /**
   * The next step, if it may have changed something. `statement` is a change to the schema that was sent, with the
   * fingerprint from before it. Without one, the step committed part of its own transaction.
   */
  inDoubt?: { checksum: string; statement?: { text: string; fingerprint: string } };
  /** It locks tables or opens a transaction, so its steps are run with no record of them. */
  isUnrecorded?: true;
  /** Foreign keys and search indexes that were dropped to make way for a step, and must be put back. */
  liftedKeys: (SchemaStep & { kind: "addForeignKey" })[];
  liftedIndexes: Omit<SearchStep, "kind">[];
}

export type Unfinished = Attempt & { progress: Progress };

export const NOT_STARTED: Progress = { done: [], liftedKeys: [], liftedIndexes: [] };

export const isSameMigration = (one: Omit<Attempt, "direction">, other: Omit<Attempt, "direction">): boolean =>
  one.history === other.history && one.name === other.name;

const hasChangedAnything = ({ done, inDoubt, isUnrecorded, liftedKeys, liftedIndexes }: Progress): boolean =>
  Boolean(inDoubt ?? isUnrecorded) || done.length + liftedKeys.length + liftedIndexes.length > 0;

export const titleOf = ({ name, direction }: Attempt): string =>
  direction === "up" ? `The migration ${name}` : `The rollback of ${name}`;

/** The command that goes on with an attempt, from the step that it reached or from this one. */
export function commandFor({ history, direction }: Attempt, fromStep?: number | "N"): string {
  const rollback = `migrate:rollback --steps 1${history === "app" ? "" : ` --history ${history}`}`;
  return `npm run cli -- ${direction === "up" ? "migrate" : rollback}${fromStep ? ` --from-step ${fromStep}` : ""}`;
}

const table = sql.id(PROGRESS_TABLE);
const creation = recordSteps(PROGRESS_TABLE, (schema) =>
  schema.createTable(PROGRESS_TABLE, {
    id: column.id(),
    history: column.string(20),
    name: column.string(150),
    direction: column.string(4),
    progress: column.text(),
  }),
);

/** The stored progress of unfinished migrations. All but `unfinished` needs the migration lock. */
export class ProgressTable {
  readonly #db: Database;
  readonly #schema: SchemaDialect;
  #isCreated = false;

  constructor(db: Database, schema: SchemaDialect) {
    this.#db = db;
    this.#schema = schema;
  }

  async unfinished(): Promise<Unfinished[]> {
    if (!(await this.#exists())) return [];
    try {
      const rows = await this.#db.query<Attempt & { progress: string }>(
        sql`select history, name, direction, progress from ${table} order by id`,
      );
      return rows
        .map((row): Unfinished => ({ ...row, progress: JSON.parse(row.progress) }))
        .filter(({ progress }) => hasChangedAnything(progress));
    } catch (error) {
      // Another process may have just finished migrating.
      if (error instanceof DatabaseError && !(await this.#exists())) return [];
      throw error;
    }
  }

  async start(attempt: Attempt, progress: Progress): Promise<void> {
    if (!this.#isCreated && !(await this.#exists())) {
      for (const step of creation.filter((each) => each.kind === "createTable"))
        for (const text of await this.#schema.statements(step)) await this.#db.execute({ text, params: [] });
    }
    this.#isCreated = true;
    const { history, name, direction } = attempt;
    await this.#db.transaction(async () => {
      await this.remove(attempt);
      await this.#db.execute(sql`insert into ${table} (history, name, direction, progress)
        values (${history}, ${name}, ${direction}, ${JSON.stringify(progress)})`);
    });
  }

  async save({ history, name }: Attempt, progress: Progress): Promise<void> {
    const update = sql`update ${table} set progress = ${JSON.stringify(progress)} where history = ${history} and name = ${name}`;
    await this.#db.execute(update, { batched: true });
  }

  async remove({ history, name }: Attempt): Promise<void> {
    await this.#db.execute(sql`delete from ${table} where history = ${history} and name = ${name}`, { batched: true });
  }

  async dropIfUnused(): Promise<void> {
    if ((await this.#exists()) && (await this.unfinished()).length === 0)
      await this.#db.execute(sql`drop table ${table}`);
    this.#isCreated = false;
  }

  async #exists(): Promise<boolean> {
    return (await this.#schema.recovery?.hasTable(PROGRESS_TABLE)) ?? false;
  }
}
