import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { StandingChanged, UserRepository, UserRow, Workspaces } from "#framework/accounts";
import type { Database } from "#framework/database";
import { ConflictError, ValidationError } from "#framework/errors";
import type { EventOf } from "#framework/events";
import type { Features } from "#framework/features";
import type { Translator } from "#framework/i18n";
import type { EmailService, Mail } from "#framework/mail";
import { type Page, type Repository, type TenantRef, TenantRepository } from "#framework/orm";
import { type Outbound, OutboundError } from "#framework/outbound";
import type { Queue } from "#framework/queue";
import type { Actor } from "#framework/records";
import { eventsFor, TEST_EVENT } from "./catalogue.ts";
import {
  hostOf,
  type LoggedDelivery,
  type OffReason,
  WebhookDelivery,
  WebhookEndpoint,
  type WebhookEndpointRow,
} from "./endpoint.ts";
import { SendWebhooks } from "./jobs.ts";
import { newSecret } from "./signature.ts";
import { NOT_BUSY } from "./waits.ts";

const OLD_SECRET_SECONDS = 24 * 3600;

/** A request will do. */
type Manager = Actor & { apiKey?: unknown };

interface Options {
  db: Database;
  users: UserRepository;
  workspaces: Workspaces;
  features: Features;
  outbound: Outbound;
  queue: Queue;
  email: EmailService;
  /** For each workspace. 10 by default. */
  maxEndpoints?: number;
  /** What a member needs to change endpoints. Those who have it get `offMail`. */
  permission: string;
  offMail: Mail<{ host: string; tenantId: number; id: number; why: OffReason }>;
}

/** A workspace's endpoints, and what waits for them. */
export class WebhookEndpoints {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  list(tenant: TenantRef): Promise<WebhookEndpointRow[]> {
    return this.#endpoints(tenant).query().orderBy("id").get();
  }

  /** The names of the events that an actor may choose among. */
  offered({ permissions }: Actor): string[] {
    return eventsFor(this.#options.features, permissions);
  }

  /** An endpoint's deliveries, newest first. */
  log({ tenant_id, id }: WebhookEndpointRow, page: number): Promise<Page<LoggedDelivery>> {
    const rows = this.#deliveries({ id: tenant_id }).query().where("endpoint_id", id).orderBy("id", "desc");
    return rows
      .select("id", "message_id", "event", "state", "tries", "due_at", "outcome", "created_at")
      .paginate({ page });
  }

  /** It sends nothing, and doesn't look the address up. */
  async create(
    actor: Manager & { t: Translator },
    { url, events }: { url: string; events?: string[] },
  ): Promise<WebhookEndpointRow> {
    await this.#options.outbound.check(url).catch((error) => {
      if (!(error instanceof OutboundError)) throw error;
      const isPrivate = error.reason === "private_address";
      throw new ValidationError({
        url: [isPrivate ? "Use an address on the public Internet." : "Enter an address that starts with https://."],
      });
    });
    if (events?.some((name) => !this.offered(actor).includes(name))) {
      const names = this.offered(actor).join(", ");
      throw new ValidationError({ events: [actor.t.message("Choose among: :names.", { names })] });
    }
    const { maxEndpoints = 10 } = this.#options;
    return this.#change(actor, async (rows) => {
      if ((await rows.query().count()) >= maxEndpoints)
        throw new ConflictError("A workspace can have :count endpoints.", { values: { count: maxEndpoints } });
      const chosen = events?.length ? [...new Set(events)] : null;
      return rows.create({ url, events: chosen, secret: newSecret(), ...actingAs(actor) });
    });
  }

  delete(actor: Manager, id: number): Promise<void> {
    return this.#change(actor, (rows) => rows.delete(id));
  }

  /** Gives it a new secret. The old one signs too for 24 hours. */
  rotate(actor: Manager, id: number): Promise<WebhookEndpointRow> {
    const old_secret_until = this.#options.db.clock.after(OLD_SECRET_SECONDS);
    return this.#change(actor, async (rows) =>
      rows.update(id, { secret: newSecret(), old_secret: (await rows.findOrFail(id)).secret, old_secret_until }),
    );
  }

  /** From now on it gets what this actor may read. */
  async turnOn(actor: Manager, id: number): Promise<void> {
    await this.#change(actor, async (rows) => {
      const [before, wanted] = [await rows.findOrFail(id), { off: null, ...NOT_BUSY, ...actingAs(actor) }];
      if (!isDeepStrictEqual({ ...before }, { ...before, ...wanted })) await rows.update(id, wanted);
    });
  }

  /** Gives up what waits, and tells those who manage webhooks. @internal */
  turnOff(endpoint: WebhookEndpointRow, why: OffReason): Promise<void> {
    const { db, workspaces, email, permission, offMail } = this.#options;
    const [tenant, id] = [{ id: endpoint.tenant_id }, endpoint.id];
    return db.transaction(async () => {
      if ((await this.#endpoints(tenant).query().where("id", id).whereNull("off").update({ off: why })) === 0) return;
      await this.#deliveries(tenant)
        .query()
        .where("endpoint_id", id)
        .whereNotNull("due_at")
        .update({ state: "failed", due_at: null });
      for (const reader of await workspaces.membersWith(tenant, permission))
        await email.queue(
          offMail,
          reader,
          { host: hostOf(endpoint), tenantId: tenant.id, id, why },
          { tenant, reader },
        );
    });
  }

  /** Its creator, with what they may do today. If they have left or are disabled, this turns it off instead. @internal */
  async readerOf(endpoint: WebhookEndpointRow): Promise<Actor | undefined> {
    const { tenant_id, creator_id, scopes } = endpoint;
    const user = creator_id === null ? undefined : await this.#options.users.find(creator_id);
    const own = user && (await this.#options.workspaces.find({ id: tenant_id }, user));
    if (own && !user.disabled_since)
      return {
        user,
        tenant: own.tenant,
        permissions: own.permissions.intersection(new Set(scopes ?? own.permissions)),
      };
    await this.turnOff(endpoint, own ? "creator_disabled" : "creator_left");
    return undefined;
  }

  /** Queues an event, in the caller's transaction. @internal */
  async add(endpoint: WebhookEndpointRow, event: string, data: object): Promise<void> {
    const now = this.#options.db.clock.now();
    const body = JSON.stringify({ type: event, timestamp: now, workspace_id: endpoint.tenant_id, data });
    const delivery = { endpoint_id: endpoint.id, message_id: `msg_${randomUUID()}`, event, body, due_at: now };
    await this.#deliveries({ id: endpoint.tenant_id })
      .query()
      .insert({ ...delivery, state: "waiting" });
    await this.wake(endpoint);
  }

  /** Queues a `webhook.test` event, which is not retried. */
  test(endpoint: WebhookEndpointRow): Promise<void> {
    return this.#options.db.transaction(() => this.add(endpoint, TEST_EVENT, {}));
  }

  /** Sends it again under the same id, with all its retries. */
  redeliver(endpoint: WebhookEndpointRow, id: number): Promise<void> {
    const { db } = this.#options;
    if (endpoint.off) throw new ConflictError("Turn the endpoint on first.");
    return db.transaction(async () => {
      const delivery = this.#deliveries({ id: endpoint.tenant_id }).query().where({ id, endpoint_id: endpoint.id });
      await delivery.select("id").firstOrFail();
      await delivery.update({ state: "waiting", tries: 0, due_at: db.clock.now() });
      await this.wake(endpoint);
    });
  }

  /** Sends what has waited for a workspace's suspension to end. @internal */
  async resumed({ data: { tenantId } }: EventOf<typeof StandingChanged>): Promise<void> {
    for (const endpoint of await this.list({ id: tenantId })) await this.wake(endpoint);
  }

  /** @internal */
  async wake({ tenant_id, id }: Pick<WebhookEndpointRow, "tenant_id" | "id">, delaySeconds = 0): Promise<void> {
    await this.#options.queue.dispatch(SendWebhooks, { tenantId: tenant_id, endpointId: id }, { delaySeconds });
  }

  #change<T>({ tenant, user }: Manager, task: (rows: Repository<typeof WebhookEndpoint>) => Promise<T>): Promise<T> {
    const { workspaces, permission } = this.#options;
    const mayManage = ({ permissions }: Pick<Actor, "permissions">): boolean => permissions.has(permission);
    return workspaces.change(tenant, user, mayManage, async () => {
      const rows = this.#endpoints(tenant).by(user);
      const result = await task(rows);
      await workspaces.setStanding(tenant, { hasWebhooks: (await rows.query().exists()) || undefined });
      return result;
    });
  }

  #endpoints(tenant: TenantRef): Repository<typeof WebhookEndpoint> {
    return new TenantRepository(this.#options.db, WebhookEndpoint).forTenant(tenant);
  }

  #deliveries(tenant: TenantRef): Repository<typeof WebhookDelivery> {
    return new TenantRepository(this.#options.db, WebhookDelivery).forTenant(tenant);
  }
}

const actingAs = ({ user, apiKey, permissions }: Manager): { creator_id: UserRow["id"]; scopes: string[] | null } => ({
  creator_id: user.id,
  scopes: apiKey ? [...permissions] : null,
});
