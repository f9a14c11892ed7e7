import { Membership, Tenant, type TenantRow, type UserRow, type Workspaces } from "#framework/accounts";
import type { Database } from "#framework/database";
import { ConflictError } from "#framework/errors";
import type { Event } from "#framework/events";
import type { Logger } from "#framework/log";
import type { EmailService, Mail } from "#framework/mail";
import { type Entity, increment, Repository, type TenantRef, TenantRepository } from "#framework/orm";
import type { Queue } from "#framework/queue";
import { BillingAccount, type BillingAccountRow, isLive } from "./account.ts";
import { CancelOrphans, SyncSeats } from "./jobs.ts";
import { type PlanPrice, type Plans, setPlan } from "./plans.ts";
import { type Reading, readingOf } from "./reading.ts";
import type { BillingSettings } from "./settings.ts";
import { StripeGateway } from "./stripe-gateway.ts";

interface Options {
  settings: BillingSettings;
  plans: Plans;
  /** How long a workspace keeps its plan after a payment has failed. */
  graceDays: number;
  /** The mail that says so, and the permission of the members who get it. */
  paymentFailed: { mail: Mail<{ company: string; tenantId: number; until: Date }>; permission: string };
  db: Database;
  workspaces: Workspaces;
  queue: Queue;
  email: EmailService;
  log: Logger;
}

/** Keeps each workspace's plan and seats in step with Stripe. No transaction is open while Stripe is called. */
export class StripeBilling {
  readonly #options: Options;
  readonly #stripe: StripeGateway;
  readonly #accounts: Repository<typeof BillingAccount>;

  constructor(options: Options) {
    this.#options = options;
    this.#stripe = new StripeGateway({ settings: options.settings, clock: options.db.clock });
    this.#accounts = new Repository(options.db, BillingAccount);
  }

  /** None until the workspace has first gone to Checkout. */
  accountOf(tenant: TenantRef): Promise<BillingAccountRow | undefined> {
    return this.#accounts.findBy({ workspace_id: tenant.id });
  }

  /** The address of Stripe's page for buying a plan. */
  async checkout(
    tenant: TenantRow,
    user: UserRow,
    { price = "", trialDays }: PlanPrice,
    urls: { returnUrl: string; cancelUrl: string },
  ): Promise<string> {
    if (!(await this.accountOf(tenant))) {
      const customer = await this.#stripe.createCustomer(tenant, user.email);
      await this.#accounts
        .query()
        .upsert([{ workspace_id: tenant.id, customer }], { by: ["workspace_id"], update: [] });
    }
    await this.sync({ tenantId: tenant.id });
    const { customer, status } = await this.#accounts.query().where("workspace_id", tenant.id).firstOrFail();
    if (isLive(status)) throw new ConflictError("This workspace has a subscription already.");
    const seats = await this.#members(tenant);
    return this.#stripe.checkout({
      customer,
      price,
      seats,
      trialDays: status === null ? trialDays : undefined,
      ...urls,
    });
  }

  /** The address of Stripe's page for cards, invoices and cancelling. */
  async portal(tenant: TenantRef, returnUrl: string): Promise<string> {
    const account = await this.accountOf(tenant);
    if (!account) throw new ConflictError("This workspace has never subscribed.");
    return this.#stripe.portal(account.customer, returnUrl);
  }

  /** Takes a webhook of Stripe's. If this throws, Stripe sends it again. */
  async receive(body: Buffer, signature: string): Promise<void> {
    const customer = await this.#stripe.customerIn(body, signature);
    const account = customer && (await this.#accounts.findBy({ customer }));
    if (account) await this.#reconcile(account);
  }

  /** Reads a workspace's subscription from Stripe, and corrects its plan and seats. */
  async sync({ tenantId }: { tenantId: number }): Promise<void> {
    const account = await this.accountOf({ id: tenantId });
    if (account) await this.#reconcile(account);
  }

  /** Reads every customer afresh. One that fails is logged, and stops no other. @internal */
  async reconcileAll(signal?: AbortSignal): Promise<{ read: number; failed: number }> {
    const counts = { read: 0, failed: 0 };
    if (this.#options.settings.driver !== "stripe") return counts;
    for await (const account of this.#accounts.query().stream()) {
      signal?.throwIfAborted();
      try {
        await this.#reconcile(account);
        counts.read++;
      } catch (error) {
        this.#options.log.error("A customer could not be reconciled", { customer: account.customer, error });
        counts.failed++;
      }
    }
    return counts;
  }

  /** @internal */
  async membersChanged({ data: { tenantId = 0 } }: Event<Entity>): Promise<void> {
    const { settings, queue } = this.#options;
    if (settings.driver === "stripe" && (await this.accountOf({ id: tenantId })))
      await queue.dispatch(SyncSeats, { tenantId });
  }

  /** @internal */
  async workspaceDeleted(): Promise<void> {
    if (this.#options.settings.driver === "stripe") await this.#options.queue.dispatch(CancelOrphans, {});
  }

  /** @internal */
  async cancelOrphans(): Promise<void> {
    for (const account of await this.#accounts.query().whereNull("workspace_id").get()) await this.#reconcile(account);
  }

  async #reconcile({ id, workspace_id, customer }: BillingAccountRow): Promise<void> {
    const { db, plans, log } = this.#options;
    const own = this.#accounts.query().where("id", id);
    if (workspace_id === null) {
      await this.#stripe.cancelAll(customer);
      await own.delete();
      return;
    }
    const number = await db.transaction(async () => {
      await own.update({ readings_begun: increment(1) });
      return (await own.firstOrFail()).readings_begun;
    });
    const subscriptions = await this.#stripe.subscriptionsOf(customer);
    if (subscriptions.filter(({ status }) => isLive(status)).length > 1)
      log.error("A customer has more than one subscription", { customer });
    const [tenant, reading] = [{ id: workspace_id }, readingOf(subscriptions, plans)];
    await this.#store(tenant, id, number, reading);
    const seats = await this.#members(tenant);
    if (!reading.item || reading.seats === seats) return;
    await this.#stripe.setSeats(reading.item, seats);
    await own.update({ seats });
  }

  #store(tenant: TenantRef, id: number, number: number, { plan, isOwing, item: _, ...state }: Reading): Promise<void> {
    const { db, workspaces, email, graceDays, paymentFailed } = this.#options;
    const store = async ({ name }: TenantRow): Promise<void> => {
      const before = await this.#accounts.findOrFail(id);
      if (before.reading_stored > number) return;
      const until = isOwing ? (before.grace_ends_at ?? db.clock.after(graceDays * 24 * 3600)) : null;
      await this.#accounts
        .query()
        .where("id", id)
        .update({ ...state, grace_ends_at: until, reading_stored: number });
      await setPlan(workspaces, tenant, plan ? { name: plan, untilMs: until?.getTime() } : undefined);
      if (!until || before.grace_ends_at) return;
      for (const reader of await workspaces.membersWith(tenant, paymentFailed.permission))
        await email.queue(
          paymentFailed.mail,
          reader,
          { company: name, tenantId: tenant.id, until },
          { tenant, reader },
        );
    };
    return db.transaction(() => new Repository(db, Tenant).withLock(tenant.id, store), { attempts: 3 });
  }

  #members(tenant: TenantRef): Promise<number> {
    return new TenantRepository(this.#options.db, Membership).forTenant(tenant).query().count();
  }
}
