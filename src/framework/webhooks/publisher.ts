import type { Workspaces } from "#framework/accounts";
import type { Database } from "#framework/database";
import type { Event, EventOf } from "#framework/events";
import type { Features } from "#framework/features";
import { fieldsOf } from "#framework/fields";
import { type Changes, type Entity, EntityDeleted, type Model, type TenantRef, tenantOf } from "#framework/orm";
import { type Actor, isHiddenField, type RecordsImported } from "#framework/records";
import { IMPORT_EVENT } from "./catalogue.ts";
import type { WebhookEndpoints } from "./endpoints.ts";

interface Options {
  db: Database;
  workspaces: Workspaces;
  features: Features;
  endpoints: WebhookEndpoints;
}

/** Turns the changes of published models into deliveries, in the transactions that make them. */
export class WebhookPublisher {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  /** @internal */
  async changed({ name, data }: Event<Entity & { changes?: Changes }>): Promise<void> {
    const { db, features, workspaces } = this.#options;
    const { model, id, row, changes, note } = data;
    const published = features.published.find((each) => each.model === model);
    if (!published || !(await workspaces.standingOf(tenantOf(data))).hasWebhooks) return;
    const deletedAt = model.deletedAt ?? "";
    const isDelete = name === EntityDeleted.name;
    // The `deleted` event was already sent when the row was soft-deleted.
    if (isDelete && Object(row)[deletedAt]) return;
    // To a receiver, a row that is restored is new again.
    const action = isDelete ? "deleted" : !changes || deletedAt in changes ? "created" : "updated";
    // What is gone for good can't be read, so only those who could have read any row are told.
    const onlyTheId = ({ permissions }: Actor): object | undefined =>
      isDelete && features.mayRead(permissions, model) ? { id } : undefined;
    const isNews = (reader: Actor): boolean =>
      note?.changed?.some((name) => !isHiddenField(reader, fieldsOf(model), name)) ?? true;
    // By then the record has its lines and tags too.
    await db.beforeCommit(() =>
      this.#publish(tenantOf(data), model, `${published.type}.${action}`, async (reader) =>
        isNews(reader) ? ((await published.read(reader, Number(id))) ?? onlyTheId(reader)) : undefined,
      ),
    );
  }

  /** @internal */
  async imported({ data: { table, tenantId, created, updated } }: EventOf<typeof RecordsImported>): Promise<void> {
    const { db, features } = this.#options;
    const published = features.published.find(({ model }) => model.table === table);
    if (!published || tenantId === undefined || created + updated === 0) return;
    const data = { type: published.type, created, updated };
    await db.beforeCommit(() => this.#publish({ id: tenantId }, published.model, IMPORT_EVENT, async () => data));
  }

  async #publish(
    tenant: TenantRef,
    model: Model,
    event: string,
    dataFor: (reader: Actor) => Promise<object | undefined>,
  ): Promise<void> {
    const { endpoints, features } = this.#options;
    for (const endpoint of await endpoints.list(tenant)) {
      if (endpoint.off || endpoint.events?.includes(event) === false) continue;
      const reader = await endpoints.readerOf(endpoint);
      const data = reader && features.mayRead(reader.permissions, model, { own: true }) && (await dataFor(reader));
      if (data) await endpoints.add(endpoint, event, data);
    }
  }
}
