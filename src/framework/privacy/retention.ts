import { z } from "zod";
import { AuditEntry, childrenFirst } from "#framework/accounts";
import type { Env } from "#framework/config";
import type { Database } from "#framework/database";
import { ConflictError } from "#framework/errors";
import type { Features } from "#framework/features";
import type { Files } from "#framework/files";
import type { Model } from "#framework/orm";
import { defineJob, type PayloadOf, type Queue } from "#framework/queue";
import { anonymousActor, forgetHistory, removeInnerUses } from "#framework/records";
import { HistoryRow } from "#framework/records/tables";
import { pathsOf } from "./row-files.ts";
import { allRows, type Row } from "./rows.ts";

/** For how many days things are kept. With 0, for good. */
export interface RetentionSettings {
  readonly deletedDays: number;
  readonly auditDays: number;
}

/** Reads `KEEP_DELETED_DAYS` and `KEEP_AUDIT_DAYS`. */
export const readRetentionSettings = (env: Env): RetentionSettings => ({
  deletedDays: env.integer("KEEP_DELETED_DAYS", 0, { max: 36_500 }),
  auditDays: env.integer("KEEP_AUDIT_DAYS", 0, { max: 36_500 }),
});

/** A job, so that files go only if their rows' removal commits, and go even if the disk is away just then. */
export const DeletePurgedFiles = defineJob("files.delete_purged", {
  payload: z.object({ tenantId: z.int(), paths: z.array(z.string()) }),
  attempts: 20,
  timeoutSeconds: 600,
});

const BATCH = 1000;
const DAY_SECONDS = 24 * 3600;

interface Options {
  settings: RetentionSettings;
  db: Database;
  features: Features;
  files: Files;
  queue: Queue;
}

/** Removes for good what has been kept for as long as the settings say. */
export class Retention {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  /** Purges deleted rows, with the rows under them and all their files, and old entries of the audit trail and of records' history. It emits no events. */
  async purge({ signal }: { signal?: AbortSignal } = {}): Promise<void> {
    const { db, features, settings } = this.#options;
    const before = (days: number): Date => db.clock.after(-days * DAY_SECONDS);
    for (const model of settings.deletedDays > 0 ? childrenFirst([...features.models]) : []) {
      if (!model.deletedAt) continue;
      const due = allRows(db, model).where(model.deletedAt, "<", before(settings.deletedDays));
      // In a tree, what is under a row was deleted before it.
      for await (const { id } of due.orderBy(model.deletedAt).select("id").stream()) {
        signal?.throwIfAborted();
        const purgeOne = async (): Promise<void> => {
          const row = await due.where("id", id).lock().first();
          if (row) await this.#purgeRow(model, row);
        };
        // One that another row still refers to waits until that has gone.
        await db
          .transaction(purgeOne, { attempts: 3 })
          .catch((error) => (error instanceof ConflictError ? undefined : Promise.reject(error)));
      }
    }
    if (settings.auditDays === 0) return;
    for (const model of [AuditEntry, HistoryRow]) {
      const old = allRows(db, model).where("at", "<", before(settings.auditDays));
      for (let count = BATCH; count === BATCH; signal?.throwIfAborted())
        count = await old.whereIn("id", await old.orderBy("id").limit(BATCH).pluck("id")).delete();
    }
  }

  /** The handler of `DeletePurgedFiles`. */
  async deleteFiles({ tenantId, paths }: PayloadOf<typeof DeletePurgedFiles>): Promise<void> {
    for (const path of paths) await this.#options.files.forTenant({ id: tenantId }).delete(path);
  }

  async #purgeRow(model: Model, row: Row): Promise<void> {
    const { db, features, files, queue } = this.#options;
    const tenantId = Number(row.tenant_id);
    const paths = model.tenant ? await this.#pathsUnder(model, [row], new Set()) : [];
    const scope = { db, files, models: features.models, actor: anonymousActor({ id: tenantId }, new Set()) };
    await forgetHistory(scope, model, row.id);
    await removeInnerUses(scope, model, row.id);
    await allRows(db, model).where("id", row.id).forceDelete();
    for (let at = 0; at < paths.length; at += BATCH)
      await queue.dispatch(DeletePurgedFiles, { tenantId, paths: paths.slice(at, at + BATCH) });
  }

  async #pathsUnder(model: Model, rows: readonly Row[], seen: Set<string>): Promise<string[]> {
    const { db, features } = this.#options;
    const fresh = rows.filter(({ id }) => seen.size < seen.add(`${model.table} ${id}`).size);
    let paths = fresh.flatMap(pathsOf(model, features));
    for (const child of fresh.length > 0 ? features.models.filter(({ tenant }) => tenant) : []) {
      for (const [key, { spec }] of Object.entries(child.columns)) {
        if (spec.references?.table !== model.table || spec.references.onDelete !== "cascade") continue;
        const under = allRows(db, child, { id: Number(fresh[0]?.tenant_id) }).whereIn(
          key,
          fresh.map(({ id }) => id),
        );
        paths = paths.concat(await this.#pathsUnder(child, await under.get(), seen));
      }
    }
    return paths;
  }
}
