import { z } from "zod";
import { AppError, NotFoundError } from "#framework/errors";
import type { Fields, Values } from "#framework/fields/internal";
import type { Translator } from "#framework/i18n";
import { type Model, Repository, type RowOf } from "#framework/orm";
import { defineJob, type Job, type JobContext } from "#framework/queue";
import { type AnyActor, tenantOf } from "../access/actor.ts";
import { actorOf } from "../access/stored-actor.ts";
import { explainRefusal } from "../explain.ts";
import { rowsOf, type ServiceParts, withDeleted } from "../service/scope.ts";
import { BulkRun } from "../tables/models.ts";

/** How many records a selection may have: to be done in its request, to be named by their ids, and at all. */
export const BULK_LIMITS = { atOnce: 200, ids: 10_000, all: 100_000 };
const LISTED_ERRORS = 1000;
const ROWS_BETWEEN_CHECKS = 50;
const KEPT_SECONDS = 24 * 3600;

const Payload = z.object({ runId: z.int(), tenantId: z.int().optional() });
export type BulkPayload = z.output<typeof Payload>;

const jobs = new WeakMap<Model, Job<BulkPayload, BulkPayload>>();

/** The job that works through a large selection of a model's records. @internal */
export function bulkJobOf(model: Model): Job<BulkPayload, BulkPayload> {
  const options = { payload: Payload, queue: "slow", attempts: 5, timeoutSeconds: 3600 };
  const job = jobs.get(model) ?? defineJob(`${model.table}.bulk`, options);
  jobs.set(model, job);
  return job;
}

/** What to do, and to which records. */
export interface BulkTask {
  /** `delete`, `restore`, `status` or the name of an action. */
  action: string;
  /** As JSON. */
  input: Values;
  ids: readonly number[];
  /** The parent that the records must be under, by its column. */
  under: Values;
}

type StoredTask = BulkTask & { apiKeyId: number | null; reader: { locale: string; time_zone: string } };

/** How far a selection has come. It has an `id` if it is kept, to be asked about again. */
export type BulkResult = Pick<RowOf<typeof BulkRun>, "state" | "total" | "done" | "refused" | "errors"> & {
  id?: number;
};

export type BulkActor = AnyActor & { t: Translator };

interface Service {
  readonly model: Model;
  readonly fields: Fields;
  readonly parts: ServiceParts;
  /** Gives the function that does the task to one record, by all the rules of doing so alone. */
  doerOf(task: BulkTask): Promise<(actor: AnyActor, id: number) => Promise<unknown>>;
}

/** Does one thing to many records, each in a transaction of its own, and lists those that were refused. */
export class BulkRuns {
  readonly #service: Service;
  readonly #runs: Repository<typeof BulkRun>;

  constructor(service: Service) {
    this.#service = service;
    this.#runs = new Repository(service.parts.db, BulkRun);
  }

  /** A small selection is done now, and with `keep` is stored if any of it was refused. A large one becomes a job. */
  async start(actor: BulkActor, task: BulkTask, { keep = false } = {}): Promise<BulkResult> {
    const { model, parts } = this.#service;
    let result: BulkResult = { state: "running", total: task.ids.length, done: 0, refused: 0, errors: [] };
    if (task.ids.length > BULK_LIMITS.atOnce) {
      return parts.db.transaction(async () => {
        const runId = await this.#store(actor, task, result);
        await parts.queue.dispatch(bulkJobOf(model), { runId, tenantId: this.#workspaceOf(actor) ?? undefined });
        return { ...result, id: runId };
      });
    }
    const attempt = await this.#attempting(task);
    for (const id of task.ids) result = counted(result, id, await attempt(actor, id));
    result.state = "done";
    return keep && result.refused > 0 ? { ...result, id: await this.#store(actor, task, result) } : result;
  }

  /** One of the actor's own, from the last day. */
  async find(actor: AnyActor, id: number): Promise<BulkResult | undefined> {
    const { model, parts } = this.#service;
    return this.#runs
      .query()
      .where({ id, user_id: actor.user.id, workspace_id: this.#workspaceOf(actor), target: model.table })
      .where("updated_at", ">", parts.db.clock.after(-KEPT_SECONDS))
      .select("id", "state", "total", "done", "refused", "errors")
      .first();
  }

  /** The job's handler. A record and the count commit together, so after a crash it goes on behind the last one. */
  async run({ runId }: BulkPayload, { signal }: Partial<JobContext> = {}): Promise<void> {
    const { parts } = this.#service;
    const run = await this.#runs.find(runId);
    if (!run || run.state === "done") return;
    // Only this class writes the task.
    const task = run.task as StoredTask;
    const [attempt, own] = [await this.#attempting(task), this.#runs.query().where("id", runId)];
    const t = parts.languages.translator(task.reader);
    async function next(actor: BulkActor): Promise<boolean> {
      const now = await own.select("state", "total", "done", "refused", "errors").lock().first();
      const id = now && task.ids[now.done + now.refused];
      if (!now || id === undefined) return false;
      const { done, refused, errors } = counted(now, id, await attempt(actor, id));
      const state = done + refused === now.total ? "done" : "running";
      await own.update({ state, done, refused, ...(errors !== now.errors && { errors }) });
      return state === "running";
    }
    for (let hasMore = true; hasMore; ) {
      const actor = await actorOf(parts, { userId: run.user_id, tenantId: run.workspace_id, apiKeyId: task.apiKeyId });
      if (!actor) return this.fail({ runId });
      for (let count = 0; hasMore && count < ROWS_BETWEEN_CHECKS; count++) {
        signal?.throwIfAborted();
        hasMore = await parts.db.transaction(() => next({ ...actor, t }), { attempts: 3 });
      }
    }
  }

  /** What has been done stays. A retry of the failed job goes on with the rest. */
  async fail({ runId }: BulkPayload): Promise<void> {
    await this.#runs.query().where({ id: runId, state: "running" }).update({ state: "failed" });
  }

  /** Gives the function that tries one record, and says why it was refused. */
  async #attempting(task: BulkTask): Promise<(actor: BulkActor, id: number) => Promise<string | undefined>> {
    const { model, fields, parts } = this.#service;
    const doIt = await this.#service.doerOf(task);
    const isUnder = (actor: AnyActor, id: number): Promise<boolean> =>
      withDeleted(rowsOf({ db: parts.db, actor }, model), model)
        .where({ ...task.under, id })
        .exists();
    return async (actor, id) => {
      try {
        if (Object.keys(task.under).length > 0 && !(await isUnder(actor, id))) throw new NotFoundError();
        await doIt(actor, id);
        return undefined;
      } catch (error) {
        if (!(error instanceof AppError) || error.status >= 500) throw error;
        if (error instanceof NotFoundError) return actor.t.message("This record was not found.");
        return explainRefusal(actor.t, fields, error);
      }
    };
  }

  async #store(actor: BulkActor, task: BulkTask, { state, total, done, refused, errors }: BulkResult): Promise<number> {
    const { model, parts } = this.#service;
    const reader = { locale: actor.t.locale, time_zone: actor.t.timeZone };
    const stored: StoredTask = { ...task, apiKeyId: actor.apiKey?.id ?? null, reader };
    const old = this.#runs.query().where("updated_at", "<", parts.db.clock.after(-7 * KEPT_SECONDS));
    await this.#runs
      .query()
      .whereIn("id", await old.limit(100).pluck("id"))
      .delete();
    const whose = { user_id: actor.user.id, workspace_id: this.#workspaceOf(actor), target: model.table };
    return this.#runs.query().insert({ ...whose, task: stored, state, total, done, refused, errors });
  }

  #workspaceOf(actor: AnyActor): number | null {
    return this.#service.model.tenant ? tenantOf(actor).id : null;
  }
}

function counted(result: BulkResult, id: number, message: string | undefined): BulkResult {
  if (message === undefined) return { ...result, done: result.done + 1 };
  const errors = result.errors.length < LISTED_ERRORS ? [...result.errors, { id, message }] : result.errors;
  return { ...result, refused: result.refused + 1, errors };
}
