import { setTimeout } from "node:timers/promises";
import { type Database, sql } from "#framework/database";
import { ConflictError } from "#framework/errors";
import { type Model, type Query, Repository, type TenantRef, TenantRepository } from "#framework/orm";
import { childrenFirst } from "./children-first.ts";
import { Tenant } from "./models.ts";

type TenantModel = Model<string, true, { id: number | string }>;

/** A workspace with more rows than this is removed by a job. */
const SMALL_ROWS = 5000;
const BATCH_ROWS = 500;

/** All of one workspace's rows, for deleting them. */
export class WorkspaceRows {
  readonly #db: Database;
  readonly #tenant: TenantRef;
  /** Each before those that it refers to. */
  readonly #models: TenantModel[];

  constructor(db: Database, models: readonly Model[], tenant: TenantRef) {
    this.#db = db;
    this.#tenant = tenant;
    this.#models = childrenFirst(models.filter((each): each is TenantModel => each.tenant));
  }

  /** Whether they are too many to delete in a request. It counts no further than that. */
  async areMany(): Promise<boolean> {
    let left = SMALL_ROWS;
    for (const model of this.#models) {
      left -= await this.#of(model).countUpTo(left + 1);
      if (left < 0) return true;
    }
    return false;
  }

  /** The tenant's cascade alone would do, but for MySQL, which checks a restricting key before the cascade reaches its row. */
  async deleteAll(): Promise<void> {
    for (const model of this.#models) await this.#of(model).forceDelete();
  }

  /** The last step for a closed workspace. It dispatches no event, since closing did. */
  async deleteWithTenant(): Promise<void> {
    await this.deleteAll();
    await new Repository(this.#db, Tenant).query().where("id", this.#tenant.id).delete();
  }

  /**
   * Does now what the keys of other tables would do when the rows go: one that restricts refuses the deletion, and one
   * that names the workspace, such as its billing account's, is emptied.
   */
  async settleOutsideKeys(): Promise<void> {
    const [db, { id }] = [this.#db, this.#tenant];
    const own = new Map(this.#models.map((model) => [model.table, model]));
    for (const { name, columns } of await (await db.dialect.schema(db)).tables()) {
      for (const [column, { references }] of own.has(name) ? [] : Object.entries(columns)) {
        const [table, key, target] = [sql.id(name), sql.id(column), own.get(references?.table ?? "")];
        if (!target && references?.table !== Tenant.table) continue;
        const refers = target ? sql`${key} in (${this.#of(target).select("id")})` : sql`${key} = ${id}`;
        if (references?.onDelete === "set null")
          await db.execute(sql`update ${table} set ${key} = null where ${refers}`);
        if (references?.onDelete !== "restrict") continue;
        if ((await db.query(sql`select 1 from ${table} where ${refers} limit 1`)).length > 0)
          throw new ConflictError("This refers to a record that doesn't exist, or others still refer to it.");
      }
    }
  }

  /**
   * Deletes batches, each by itself, until `mustStop`. Gives whether the workspace is gone. Nothing is remembered
   * between calls, so after a crash the next one goes on with what is left.
   */
  async deleteInBatches(mustStop: () => boolean): Promise<boolean> {
    for (const model of this.#models) {
      for await (const batch of this.#stepsFor(model)) {
        const startedAt = performance.now();
        const changed = await batch();
        if (changed > 0 && mustStop()) return false;
        // The database is left to others for as long again.
        await setTimeout(performance.now() - startedAt);
      }
    }
    // What is left are rings, and rows that requests were still writing when the workspace closed.
    await this.#db.transaction(() => this.deleteWithTenant(), { attempts: 3 });
    return true;
  }

  async *#stepsFor(model: TenantModel): AsyncGenerator<() => Promise<number>> {
    const rows = this.#of(model);
    // A tree is taken apart first, or deleting a row would be refused, or would take all that is under it.
    for (const [name, { spec }] of Object.entries(model.columns)) {
      if (spec.references?.table !== model.table || !spec.nullable) continue;
      const [table, key, parent] = [sql.id(model.table), sql.id(model.key), sql.id(name)];
      for await (const ids of idsOf(rows.where(sql`${parent} is not null`))) {
        const unlink = sql`update ${table} set ${parent} = null where ${key} in (${sql.join(ids)})`;
        yield async () => (await this.#db.execute(unlink, { batched: true })).affected;
      }
    }
    for await (const ids of idsOf(rows)) yield () => rows.whereIn("id", ids).forceDelete().catch(unlessReferredTo);
  }

  #of(model: TenantModel): Query<TenantModel> {
    const rows = new TenantRepository(this.#db, model).forTenant(this.#tenant).query().everyRow();
    return model.deletedAt ? rows.withTrashed() : rows;
  }
}

/** Newest first, since a row mostly refers to older ones. */
async function* idsOf(rows: Query<TenantModel>): AsyncGenerator<(number | string)[]> {
  const newest = rows.orderBy("id", "desc").limit(BATCH_ROWS);
  for (let ids = await newest.pluck("id"); ids.length > 0; ) {
    yield ids;
    ids = ids.length < BATCH_ROWS ? [] : await newest.where("id", "<", ids.at(-1) ?? 0).pluck("id");
  }
}

// Such a batch is left for the last step, which deletes all that remains together.
function unlessReferredTo(error: unknown): number {
  if (error instanceof ConflictError) return 0;
  throw error;
}
