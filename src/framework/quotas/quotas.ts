import { type Standing, WorkspaceLocks, type Workspaces } from "#framework/accounts";
import type { Database } from "#framework/database";
import { AppError } from "#framework/errors";
import type { Event, EventOf } from "#framework/events";
import { fieldsOf } from "#framework/fields";
import type { Logger } from "#framework/log";
import { type Changes, type Entity, type Model, type TenantRef, tenantOf } from "#framework/orm";
import type { RoomAsked } from "#framework/records";
import { ceilingOf } from "./ceiling.ts";
import { bytesIn, type Count, isOrIsUnder, measure, type Under, upTo } from "./measure.ts";
import { type Allowance, amountOf, countsBytes, type Quota } from "./quota.ts";

/** How much of something a workspace has, and may have. */
export interface Usage {
  name: string;
  label: string;
  inBytes: boolean;
  used: number;
  limit: number | undefined;
}

interface Options {
  db: Database;
  workspaces: Workspaces;
  log: Logger;
  /** Where the writers that share a limit take turns. */
  locks?: Pick<WorkspaceLocks, "take">;
  features: { quotas: readonly Quota[]; models: readonly Model[] };
  /** With none, nothing is limited. */
  allowanceOf: ((standing: Standing) => Allowance) | undefined;
  /** By default a refusal says that an owner can change the plan. */
  whoChangesPlans?: "owner" | "operator";
}

/** Under a lower limit, counting the rows is as quick as not counting them. */
const HIGH_LIMIT = 2000;

const PAST_LIMIT = {
  owner:
    "This would go over a limit of the :plan plan (:what: :limit). Remove some, or an owner can change the plan in Settings.",
  operator:
    "This would go over a limit of the :plan plan (:what: :limit). Remove some, or contact us to change the plan.",
};

/** Measures what features count, and refuses with a 402 what would pass a plan's limit. */
export class Quotas {
  readonly #options: Options;
  readonly #all: readonly Quota[];
  readonly #locks: Pick<WorkspaceLocks, "take">;
  readonly #warnedOf = new Set<string>();

  constructor(options: Options) {
    this.#options = options;
    this.#locks = options.locks ?? new WorkspaceLocks(options.db);
    const fileFields = options.features.models.flatMap((model) => {
      const names = Object.entries(fieldsOf(model)).flatMap(([name, { spec }]) => (spec.upload ? name : []));
      // The casts only attach what the conditions have shown.
      return model.tenant && names.length > 0 ? countsBytes(model as Model<string, true>, ...(names as never[])) : [];
    });
    this.#all = [...options.features.quotas, ...fileFields];
  }

  get names(): string[] {
    return [...new Set(this.#all.map(({ name }) => name))];
  }

  /** The workspace's plan, if there are plans. */
  async allowance(tenant: TenantRef): Promise<Allowance | undefined> {
    const plan = this.#options.allowanceOf?.(await this.#options.workspaces.standingOf(tenant));
    for (const name of Object.keys(plan?.limits ?? {})) {
      if (this.#warnedOf.has(name) || this.#all.some((quota) => quota.name === name)) continue;
      this.#warnedOf.add(name);
      this.#options.log.warn("A plan limits something that no feature counts", { limit: name, counted: this.names });
    }
    return plan;
  }

  /** `allowance` for a row that has just been read. */
  allowanceFor(standing: Standing | null): Allowance | undefined {
    return this.#options.allowanceOf?.(standing ?? {});
  }

  /** What these limits count, which a pricing page needs. A name that no feature counts is left out. */
  describe(names?: readonly string[]): Omit<Usage, "used" | "limit">[] {
    const known = (names ?? this.names).flatMap((name) => this.#all.find((quota) => quota.name === name) ?? []);
    return known.map(({ name, label, bytes }) => ({ name, label, inBytes: bytes.length > 0 }));
  }

  async usage(tenant: TenantRef, names?: readonly string[]): Promise<Usage[]> {
    const limits = (await this.allowance(tenant))?.limits;
    return Array.fromAsync(this.describe(names), async (quota) => {
      const used = await this.#used(tenant, quota.name, (rows) => rows.roughCount());
      return { ...quota, used, limit: limits?.[quota.name] };
    });
  }

  /**
   * Throws a 402 unless there is room for `more`. In a transaction, others who ask wait until it ends. A repository's
   * writes are checked without it; call it before a query's own `insert`, or to refuse early.
   */
  claim(tenant: TenantRef, name: string, more = 1): Promise<void> {
    return this.#claim(tenant, name, more);
  }

  /** A critical listener of `EntityCreated` and `EntityUpdated`. What makes a workspace no larger always passes. */
  async check({ data }: Event<Entity & { changes?: Changes }>): Promise<void> {
    const { model, id, row, changes } = data;
    if (!this.#options.allowanceOf || data.tenantId === undefined) return;
    const [tenant, grown] = [tenantOf(data), new Set<string>()];
    const isRestored = changes?.[model.deletedAt ?? ""]?.to === null;
    for (const quota of this.#all) {
      const bytes = (side: "from" | "to"): number =>
        quota.bytes.reduce(
          (sum, name) => sum + bytesIn(changes ? changes[name]?.[side] : side === "to" && Object(row)[name]),
          0,
        );
      const grows = isRestored
        ? await this.#hasAny(tenant, quota, { model, id })
        : quota.model === model && (quota.bytes.length > 0 ? bytes("to") > bytes("from") : !changes);
      if (grows) grown.add(quota.name);
    }
    for (const name of grown) await this.#claim(tenant, name, 0, changes ? undefined : { model, id });
  }

  /** How many more rows of a model the workspace may have, if that is limited. It locks as `claim` does. */
  async remaining(tenant: TenantRef, model: Model): Promise<{ rows: number; refusal: AppError } | undefined> {
    let least: { rows: number; refusal: AppError } | undefined;
    for (const { name } of this.#all.filter((quota) => quota.model === model && quota.bytes.length === 0)) {
      const room = await this.#room(tenant, name, 1);
      if (room && (!least || room.left < least.rows)) least = { rows: room.left, refusal: room.refusal };
    }
    return least;
  }

  /** A critical listener of `RoomAsked`. */
  async answer({ data: { tenant, model, limitTo } }: EventOf<typeof RoomAsked>): Promise<void> {
    const remaining = await this.remaining(tenant, model);
    if (remaining) limitTo(remaining.rows, remaining.refusal);
  }

  async #claim(tenant: TenantRef, name: string, more: number, added?: Under): Promise<void> {
    const room = await this.#room(tenant, name, more, (limit) => this.#surelyFits(tenant, name, limit - more, added));
    if (room && room.left < more) throw room.refusal;
  }

  /** For a high limit, whose rows would take long to count for each new one. */
  async #surelyFits(tenant: TenantRef, name: string, most: number, added: Under | undefined): Promise<boolean> {
    const { db } = this.#options;
    const quotas = this.#all.filter((quota) => quota.name === name);
    const isCounted = ({ model, bytes }: Quota): boolean => bytes.length === 0 && model.columns.id.spec.type === "id";
    if (most < HIGH_LIMIT || db.transactionDepth === 0 || !quotas.every(isCounted)) return false;
    await this.#locks.take(tenant, `quota ${name}`);
    let ceiling = 0;
    for (const { model } of quotas)
      ceiling += await ceilingOf(db, tenant, model, added?.model === model ? Number(added.id) : undefined);
    return ceiling <= most;
  }

  async #hasAny(tenant: TenantRef, quota: Quota, under: Under): Promise<boolean> {
    return isOrIsUnder(quota.model, under.model) && (await measure(this.#options.db, tenant, quota, { under })) > 0;
  }

  async #room(
    tenant: TenantRef,
    name: string,
    needed: number,
    surelyFits?: (limit: number) => Promise<boolean>,
  ): Promise<{ left: number; refusal: AppError } | undefined> {
    const quota = this.#all.find((each) => each.name === name);
    const plan = quota && (await this.allowance(tenant));
    const limit = plan?.limits[name];
    if (!quota || !plan || limit === undefined || (await surelyFits?.(limit))) return undefined;
    const count = Number.isFinite(limit) ? upTo(limit) : undefined;
    let left = limit - (await this.#used(tenant, name, count));
    // A workspace that is full is refused without a wait.
    if (left >= needed && this.#options.db.transactionDepth > 0) {
      await this.#locks.take(tenant, `quota ${name}`);
      left = limit - (await this.#used(tenant, name, count));
    }
    return { left, refusal: pastLimit(PAST_LIMIT[this.#options.whoChangesPlans ?? "owner"], plan, quota, limit) };
  }

  async #used(tenant: TenantRef, name: string, count?: Count): Promise<number> {
    let used = 0;
    for (const quota of this.#all)
      if (quota.name === name) used += await measure(this.#options.db, tenant, quota, { count });
    return used;
  }
}

const pastLimit = (text: string, plan: Allowance, { name, label, bytes }: Quota, limit: number): AppError =>
  new AppError(402, "PLAN_LIMIT", text, {
    values: {
      plan: { phrase: plan.label },
      what: { phrase: label },
      limit: amountOf({ number: String }, limit, bytes.length > 0),
    },
    details: { quota: name, limit },
  });
