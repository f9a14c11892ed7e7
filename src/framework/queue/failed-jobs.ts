import { column, type Database } from "#framework/database";
import { redactText } from "#framework/log";
import { aggregate, defineModel, type Query, Repository, type RowOf } from "#framework/orm";
import { atOnce, type Driver, type Envelope, envelopeOf } from "./driver.ts";
import { envelopeColumns } from "./envelope-columns.ts";
import { shownPayload } from "./payloads.ts";

const MAX_ERROR_LENGTH = 20_000;

export const FailedJob = defineModel({
  table: "failed_jobs",
  columns: {
    ...envelopeColumns,
    failures: column.integer(),
    error: column.text(),
    failed_at: column.datetime(),
    unique_key: column.string(64).nullable(),
  },
  indexes: [["failed_at"]],
});

/** A job that has failed for good, as it is listed. */
export type FailedJobRow = Omit<RowOf<typeof FailedJob>, "chain" | "lane" | "trace" | "unique_key"> & {
  /** The tenant that it was for, if any. */
  tenant_id: number | null;
};

function stackOf(error: unknown, depth = 0): string {
  if (!(error instanceof Error))
    return typeof error === "string" ? error : "Something that is not an Error was thrown.";
  const own = error.stack?.includes(error.message) ? error.stack : `${error.message}\n${error.stack}`;
  return error.cause === undefined || depth > 5 ? own : `${own}\nCaused by ${stackOf(error.cause, depth + 1)}`;
}

/** Jobs that have run out of attempts. They are kept in the database, whichever driver holds the waiting ones. */
export class FailedJobs {
  readonly #db: Database;
  readonly #rows: Query<typeof FailedJob>;
  readonly #driver: () => Promise<Driver>;

  constructor(db: Database, driver: () => Promise<Driver>) {
    this.#db = db;
    this.#rows = new Repository(db, FailedJob).query();
    this.#driver = driver;
  }

  record(job: Envelope & { uniqueKey?: string | null }, failures: number, thrown: unknown): Promise<void> {
    const error = redactText(stackOf(thrown).slice(0, MAX_ERROR_LENGTH)).replaceAll("\0", "");
    const row = { ...envelopeOf(job), unique_key: job.uniqueKey ?? null, failures, error };
    return this.#rows.upsert([{ ...row, failed_at: this.#db.clock.now() }], { by: ["id"] });
  }

  /** Newest first. An encrypted payload is not shown. */
  async list(limit = 100): Promise<FailedJobRow[]> {
    const rows = await this.#rows.orderBy("failed_at", "desc").orderBy("id", "desc").limit(limit).get();
    return rows.map(({ chain: _chain, lane, trace: _trace, unique_key: _key, ...row }) => ({
      ...row,
      tenant_id: lane || null,
      payload: shownPayload(row.payload),
    }));
  }

  async countByQueue(): Promise<Map<string, number>> {
    const rows = await this.#rows.select("queue", { total: aggregate.count() }).groupBy("queue").get();
    return new Map(rows.map(({ queue, total }) => [queue, total]));
  }

  async has(id: string): Promise<boolean> {
    return Boolean(await this.#rows.where("id", id).select("id").first());
  }

  /**
   * Queues a failed job again, with all its attempts, its `uniqueKey` and the rest of its chain. False if it isn't
   * there or not yet settled, or if a job with that key waits or runs; it then stays on record.
   */
  async retry(id: string): Promise<boolean> {
    const driver = await this.#driver();
    const requeue = async (): Promise<boolean> => {
      const job = await this.#rows.where("id", id).lock().first();
      // Pushing a job whose worker is still removing it would add nothing.
      if (!job || (await driver.has?.(job))) return false;
      // Pushed before the commit, so that if either fails the job is still on record.
      const [queued] = await driver.push([{ ...atOnce(job), uniqueKey: job.unique_key }]);
      return queued === job.id && this.forget(id);
    };
    return this.#db.transaction(requeue, { attempts: 10 });
  }

  /** Retries those that have failed so far, and gives their number. */
  async retryAll(): Promise<number> {
    let count = 0;
    for (const id of await this.#rows.orderBy("failed_at").orderBy("id").pluck("id")) if (await this.retry(id)) count++;
    return count;
  }

  async forget(id: string): Promise<boolean> {
    return (await this.#rows.where("id", id).delete()) > 0;
  }

  flush(): Promise<number> {
    return this.#rows.everyRow().delete();
  }

  /** Deletes those that failed `hours` or more ago. */
  prune({ hours }: { hours: number }): Promise<number> {
    return this.#rows.where("failed_at", "<=", this.#db.clock.after(-hours * 3600)).delete();
  }
}
