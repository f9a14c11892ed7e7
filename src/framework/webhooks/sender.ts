import type { Workspaces } from "#framework/accounts";
import type { Database } from "#framework/database";
import { TenantRepository } from "#framework/orm";
import { type Outbound, OutboundError } from "#framework/outbound";
import type { JobContext, PayloadOf } from "#framework/queue";
import { TEST_EVENT } from "./catalogue.ts";
import { WebhookDelivery, type WebhookDeliveryRow, WebhookEndpoint, type WebhookEndpointRow } from "./endpoint.ts";
import type { WebhookEndpoints } from "./endpoints.ts";
import type { SendWebhooks } from "./jobs.ts";
import { signedHeaders } from "./signature.ts";
import { asksToSlowDown, NOT_BUSY, pauseOf, retryAfterSeconds, withJitter } from "./waits.ts";

const RETRY_SECONDS = [5, 60, 300, 1800, 2 * 3600, 5 * 3600, 10 * 3600, 10 * 3600];
const DAY_SECONDS = 24 * 3600;
/** After this a job hands over to a new one, so that other workspaces get their turn. */
const TURN_MS = 5000;
/** For the answer's status. The Standard Webhooks specification recommends 15 to 30 seconds. */
const ANSWER_MS = 30_000;
const LEASE_SECONDS = 60;
/** A job may wake a little before its delivery is due, by another machine's clock. */
const EARLY_SECONDS = 1;

/** How one try went. The outcome is the status, or why there was none. */
interface Try {
  ok: boolean;
  outcome: string;
  /** Set if the server is overloaded: how long it asks to be left alone, or 0 if it doesn't say. */
  pauseSeconds?: number;
}

interface Options {
  db: Database;
  workspaces: Workspaces;
  endpoints: WebhookEndpoints;
  outbound: Outbound;
  /** How long a finished delivery stays in the log. 30 by default. */
  keepDays?: number;
  /** The wait before each retry. By default there are eight, over more than a day. */
  retrySeconds?: readonly number[];
}

/** Posts deliveries, one at a time for each endpoint, so a slow one holds a single slot however much waits for it. */
export class WebhookSender {
  readonly #options: Options;
  readonly #endpoints: TenantRepository<typeof WebhookEndpoint>;
  readonly #deliveries: TenantRepository<typeof WebhookDelivery>;

  constructor(options: Options) {
    this.#options = options;
    this.#endpoints = new TenantRepository(options.db, WebhookEndpoint);
    this.#deliveries = new TenantRepository(options.db, WebhookDelivery);
  }

  /** @internal */
  async send(
    { tenantId, endpointId }: PayloadOf<typeof SendWebhooks>,
    { id: sender, signal }: JobContext,
  ): Promise<void> {
    const { db, workspaces, endpoints } = this.#options;
    const tenant = { id: tenantId };
    const own = this.#endpoints.forTenant(tenant).query().where("id", endpointId);
    const next = async (): Promise<[WebhookEndpointRow, WebhookDeliveryRow] | undefined> => {
      const endpoint = await own.first();
      const delivery = endpoint && (await this.#nextFor(endpoint));
      return endpoint && delivery && [endpoint, delivery];
    };
    // A suspended workspace's deliveries wait until it resumes.
    if (!(await next()) || (await workspaces.standingOf(tenant)).suspension) return;
    const free = own.where((any) =>
      any.whereNull("sender").orWhere("sender", sender).orWhere("sender_until", "<", db.clock.now()),
    );
    // Whoever has it looks again after letting go.
    if ((await free.update({ sender, sender_until: db.clock.after(LEASE_SECONDS) })) === 0) return;
    try {
      for (const until = performance.now() + TURN_MS; performance.now() < until; ) {
        const found = await next();
        if (!found) break;
        await this.#try(...found, signal);
      }
    } finally {
      await own.where("sender", sender).update({ sender: null, sender_until: null });
    }
    if (await next()) await endpoints.wake({ tenant_id: tenantId, id: endpointId });
  }

  /** Wakes the endpoints whose jobs were lost or turned away, and drops old deliveries. @internal */
  async sweep(): Promise<void> {
    const { db, endpoints, keepDays = 30 } = this.#options;
    const all = this.#deliveries.acrossTenants().query();
    const overdue = await all
      .where("due_at", "<", db.clock.after(-LEASE_SECONDS))
      .select("tenant_id", "endpoint_id")
      .distinct()
      .get();
    for (const { tenant_id, endpoint_id } of overdue) await endpoints.wake({ tenant_id, id: endpoint_id });
    await all
      .where("created_at", "<", db.clock.after(-keepDays * DAY_SECONDS))
      .whereNull("due_at")
      .delete();
  }

  async #nextFor(endpoint: WebhookEndpointRow): Promise<WebhookDeliveryRow | undefined> {
    const { id, tenant_id, paused_until, busy_answers } = endpoint;
    const soon = this.#options.db.clock.after(EARLY_SECONDS);
    const due = this.#deliveries
      .forTenant({ id: tenant_id })
      .query()
      .where("endpoint_id", id)
      .where("due_at", "<=", soon);
    const oldestFirst = due.orderBy("due_at").orderBy("id");
    if (paused_until && paused_until > soon) return oldestFirst.where("event", TEST_EVENT).first();
    // The server may fail only on the kind of event that fills the front of the backlog.
    const newest =
      busy_answers >= 2 && (await due.where("tries", 0).orderBy("due_at", "desc").orderBy("id", "desc").first());
    return newest || oldestFirst.first();
  }

  async #try(endpoint: WebhookEndpointRow, delivery: WebhookDeliveryRow, signal: AbortSignal): Promise<void> {
    const { db, endpoints, retrySeconds = RETRY_SECONDS } = this.#options;
    const tenant = { id: endpoint.tenant_id };
    const row = this.#deliveries.forTenant(tenant).query().where("id", delivery.id);
    const isTest = delivery.event === TEST_EVENT;
    if (!isTest && !(await this.#mayGet(endpoint, delivery))) {
      await row.update({
        state: "failed",
        due_at: null,
        outcome: "Not sent: the endpoint is off, or may no longer read this.",
      });
      return;
    }
    const { ok, outcome, pauseSeconds } = await this.#post(endpoint, delivery, signal);
    const backoff = ok || isTest || outcome === "410" ? undefined : retrySeconds[delivery.tries];
    const wait = backoff === undefined ? undefined : withJitter(Math.max(backoff, pauseSeconds ?? 0));
    const due_at = wait === undefined ? null : db.clock.after(wait);
    const own = this.#endpoints.forTenant(tenant).query().where("id", endpoint.id);
    await db.transaction(async () => {
      await row.update({
        state: ok ? "delivered" : due_at ? "waiting" : "failed",
        tries: delivery.tries + 1,
        due_at,
        outcome,
      });
      if (ok) await own.update({ succeeded_at: db.clock.now(), ...NOT_BUSY });
      else if (due_at) await endpoints.wake(endpoint, wait);
      else if (outcome === "410") await endpoints.turnOff(endpoint, "gone");
      else if (!isTest && (endpoint.succeeded_at ?? new Date(0)) < db.clock.after(-DAY_SECONDS))
        await endpoints.turnOff(endpoint, "failing");
      if (pauseSeconds !== undefined && !isTest) await this.#pause(endpoint, pauseSeconds);
    });
  }

  // The delivery that drew the answer has gone to the back, so one that the server can't take holds up no other for long.
  async #pause(endpoint: WebhookEndpointRow, askedSeconds: number): Promise<void> {
    const { db, endpoints } = this.#options;
    const { since, answers, seconds, isHopeless } = pauseOf(endpoint, askedSeconds, db.clock.now());
    // At this pace a long backlog would never use up its tries.
    if (isHopeless) return endpoints.turnOff(endpoint, "failing");
    const own = this.#endpoints.forTenant({ id: endpoint.tenant_id }).query().where("id", endpoint.id);
    await own.update({ busy_since: since, busy_answers: answers, paused_until: db.clock.after(seconds) });
    await endpoints.wake(endpoint, seconds);
  }

  async #mayGet(endpoint: WebhookEndpointRow, { event }: WebhookDeliveryRow): Promise<boolean> {
    const { endpoints } = this.#options;
    const reader = await endpoints.readerOf(endpoint);
    return !endpoint.off && reader !== undefined && endpoints.offered(reader).includes(event);
  }

  async #post(endpoint: WebhookEndpointRow, delivery: WebhookDeliveryRow, signal: AbortSignal): Promise<Try> {
    const { db, outbound } = this.#options;
    try {
      const headers = signedHeaders(endpoint, delivery, db.clock.now());
      const call = { headers, body: delivery.body, timeoutMs: ANSWER_MS, ignoreBody: true, signal };
      const { ok, status, headers: given } = await outbound.send(endpoint.url, call);
      const asked = retryAfterSeconds(given["retry-after"], db.clock.nowMs());
      return {
        ok,
        outcome: String(status),
        pauseSeconds: !ok && (asked > 0 || asksToSlowDown(status)) ? asked : undefined,
      };
    } catch (error) {
      if (error instanceof OutboundError) return { ok: false, outcome: error.message.slice(0, 200) };
      throw error;
    }
  }
}
