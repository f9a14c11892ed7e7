import { Tenant } from "#framework/accounts";
import type { Cache, WarmEntry, Warmer } from "#framework/cache";
import type { Database } from "#framework/database";
import type { Event, Subscriber } from "#framework/events";
import type { Phrase } from "#framework/i18n";
import {
  type Entity,
  EntityCreated,
  EntityDeleted,
  EntityUpdated,
  type Model,
  Repository,
  type TenantRef,
  TenantRepository,
} from "#framework/orm";
import { RecordsImported } from "#framework/records";

/** A model whose rows are counted on the dashboard. */
export type Counted = readonly [label: Phrase, model: Model<string, true>];
export type Figures = [label: Phrase, count: number][];

interface Options {
  db: Database;
  cache: Cache;
  counted: readonly Counted[];
}

const TAG = "dashboard";
// Events keep the figures right. This only bounds how long a missed one, or a bulk write, goes unnoticed.
const TTL_SECONDS = 600;

const labelsOf = (rows: readonly (readonly [Phrase, unknown])[]): string => rows.map(([label]) => label).join("\n");

/** The counts on the dashboard, cached for each tenant. */
export class DashboardFigures implements Warmer {
  readonly name = "dashboard figures";
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  async of(tenant: TenantRef): Promise<Figures> {
    const { cache, key, compute, ...options } = this.#entry(tenant);
    const figures = await cache.remember(key, compute, options);
    // The cache outlives a restart, and with it a feature that has come or gone.
    return labelsOf(figures) === labelsOf(this.#options.counted) ? figures : compute();
  }

  async drop({ data: { tenantId } }: Event<{ tenantId?: number }>): Promise<void> {
    if (tenantId !== undefined) await this.#options.cache.forTenant({ id: tenantId }).flushTags([TAG]);
  }

  async *entries(): AsyncGenerator<WarmEntry> {
    for await (const tenant of new Repository(this.#options.db, Tenant).query().stream()) yield this.#entry(tenant);
  }

  #entry(tenant: TenantRef): WarmEntry<Figures> {
    const { db, cache, counted } = this.#options;
    const count = async ([label, model]: Counted): Promise<Figures[number]> => [
      label,
      await new TenantRepository(db, model).forTenant(tenant).query().roughCount(),
    ];
    return {
      cache: cache.forTenant(tenant),
      key: "figures",
      ttlSeconds: TTL_SECONDS,
      tags: [TAG],
      compute: () => Array.fromAsync(counted, count),
    };
  }
}

/** After the commit, since a page that was opened before it would cache the old counts again. */
export const dropStaleFigures =
  (counted: readonly Counted[]): Subscriber =>
  (listen) => {
    const options = { afterCommit: true, when: ({ model }: Entity) => counted.some(([, each]) => each === model) };
    for (const type of [EntityCreated, EntityUpdated, EntityDeleted]) listen(type, [DashboardFigures, "drop"], options);
    listen(RecordsImported, [DashboardFigures, "drop"], { afterCommit: true });
  };
