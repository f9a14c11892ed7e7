import { Membership, RoleOverride, Tenant, type TenantRow, User, type UserRow } from "#framework/accounts";
import type { CacheView } from "#framework/cache";
import { ConflictError, UnavailableError, UsageError } from "#framework/errors";
import type { Event } from "#framework/events";
import { type Changes, type Entity, Repository, type TenantRef, TenantRepository } from "#framework/orm";
import type { Queue } from "#framework/queue";
import { BillingAccount, type BillingAccountRow, type BillingProblem, maySubscribe } from "./account.ts";
import { CancelOrphans, SyncSeats } from "./jobs.ts";
import { INTERVALS, type Interval, type PlanPrice } from "./plans.ts";
import { differenceFrom, lookupKeyOf } from "./prices.ts";
import { Reconciler, type ReconcilerOptions } from "./reconciler.ts";
import type { BillingSettings } from "./settings.ts";
import { StripeGateway } from "./stripe-gateway.ts";

const PROBLEMS_LISTED = 100;

interface Options extends ReconcilerOptions {
  settings: BillingSettings;
  /** The ISO 4217 code of the plans' `amounts`. */
  currency: string;
  queue: Queue;
  /** For a lock, so that a workspace becomes one customer however many ask at once. */
  cache: CacheView;
}

/** A workspace whose subscription someone who runs the app must look at. */
interface TroubledAccount {
  /** None once it has been deleted. */
  workspace: Pick<TenantRow, "id" | "name"> | undefined;
  customer: string;
  problem: BillingProblem;
}

const noPrice = (key: string): string => `Stripe has no price with the lookup key "${key}".`;
const subscribedAlready = (): Error => new ConflictError("This workspace has a subscription already.");

/** Whether a change of this row may change a workspace's seats, or who gets its receipts. */
export const concernsBilling = ({ model, changes }: Entity & { changes?: Changes }): boolean =>
  model === Membership || model === RoleOverride || (model.table === User.table && changes?.email !== undefined);

/** Sells the plans through Stripe, and keeps each workspace's plan and seats in step with it. */
export class StripeBilling {
  readonly #options: Options;
  readonly #stripe: StripeGateway;
  readonly #reconciler: Reconciler;
  readonly #accounts: Repository<typeof BillingAccount>;

  constructor(options: Options) {
    this.#options = options;
    this.#stripe = new StripeGateway({ settings: options.settings, clock: options.db.clock });
    this.#reconciler = new Reconciler(this.#stripe, options);
    this.#accounts = new Repository(options.db, BillingAccount);
  }

  /** None until the workspace has first gone to Checkout. */
  accountOf(tenant: TenantRef): Promise<BillingAccountRow | undefined> {
    return this.#accounts.findBy({ workspace_id: tenant.id });
  }

  /** The address of Stripe's page for buying a plan. The workspace's earlier such pages stop working. */
  async checkout(
    tenant: TenantRow,
    user: UserRow,
    plan: PlanPrice,
    { interval = "month", ...urls }: { interval?: Interval; returnUrl: string; cancelUrl: string },
  ): Promise<string> {
    const price = await this.#priceFor(plan, interval);
    const account = await this.#asCustomer(tenant, user);
    if (!maySubscribe(account)) throw subscribedAlready();
    const page = await this.#stripe.openCheckout({
      customer: account.customer,
      price,
      seats: await this.#reconciler.seatsOf(tenant),
      trialDays: account.status === null ? plan.trialDays : undefined,
      ...urls,
    });
    // An earlier page may have been completed meanwhile. None can be from now on, and nobody has this address yet.
    const { reading } = await this.#reconciler.read(tenant, account);
    if (maySubscribe(reading.state)) return page.url;
    await this.#stripe.closeCheckout(page.id);
    throw subscribedAlready();
  }

  /** The address of Stripe's page for cards, invoices and cancelling. */
  async portal(tenant: TenantRef, returnUrl: string): Promise<string> {
    const account = await this.accountOf(tenant);
    if (!account) throw new ConflictError("This workspace has never subscribed.");
    if (typeof (await this.#stripe.customer(account.customer)) !== "string")
      return this.#stripe.portal(account.customer, returnUrl);
    await this.#reconciler.read(tenant, account);
    throw new ConflictError("There is no subscription to manage. You can subscribe again.");
  }

  /** Takes a webhook of Stripe's. If this throws, Stripe sends it again. */
  async receive(body: Buffer, signature: string): Promise<void> {
    const customer = await this.#stripe.customerIn(body, signature);
    const account = customer && (await this.#accounts.findBy({ customer }));
    if (account) await this.#reconciler.reconcile(account);
  }

  /** Reads a workspace's subscription from Stripe, and corrects its plan and seats. */
  async sync({ tenantId }: { tenantId: number }): Promise<void> {
    const account = await this.accountOf({ id: tenantId });
    if (account) await this.#reconciler.reconcile(account);
  }

  /** For a page: reads the subscription now, and leaves the rest to a job. False if Stripe can't be reached. */
  async refresh(tenant: TenantRef): Promise<boolean> {
    const account = await this.accountOf(tenant);
    if (!account) return true;
    await this.#options.queue.dispatch(SyncSeats, { tenantId: tenant.id });
    try {
      await this.#reconciler.read(tenant, account);
      return true;
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
      this.#options.log.warn("Stripe could not be read, so a job will do it", { error });
      return false;
    }
  }

  /** Up to 100, as of each workspace's last reading. */
  async problems(): Promise<TroubledAccount[]> {
    const rows = await this.#accounts
      .query()
      .leftJoin(Tenant, ["tenants.id", "workspace_id"])
      .whereNotNull("problem")
      .orderBy("problem")
      .select("tenants.id", "tenants.name", "customer", "problem")
      .limit(PROBLEMS_LISTED)
      .get();
    return rows.flatMap(({ id, name, customer, problem }) =>
      problem ? { workspace: id === null || name === null ? undefined : { id, name }, customer, problem } : [],
    );
  }

  /** Says which of the plans' prices Stripe lacks, or has with another amount. @internal */
  async priceProblems(): Promise<string[]> {
    const { plans, currency } = this.#options;
    const problems: (string | undefined)[] = [];
    for (const plan of Object.values(plans)) {
      for (const interval of INTERVALS) {
        const key = lookupKeyOf(plan, interval);
        const price = key && (await this.#stripe.price(key));
        if (key) problems.push(price ? differenceFrom(price, plan, { interval, currency }) : noPrice(key));
      }
    }
    return problems.filter((problem) => problem !== undefined);
  }

  /** Reads every customer afresh. @internal */
  async reconcileAll(signal?: AbortSignal): Promise<{ read: number; failed: number }> {
    if (this.#options.settings.driver !== "stripe") return { read: 0, failed: 0 };
    return this.#reconcileEach(this.#accounts.query().stream(), signal);
  }

  /** A listener of the changes that `concernsBilling` picks. @internal */
  async membersChanged({ data: { id, tenantId } }: Event<Entity>): Promise<void> {
    const { settings, queue, db } = this.#options;
    if (settings.driver !== "stripe") return;
    const joined = new TenantRepository(db, Membership).acrossTenants().query().where("user_id", Number(id));
    const whose = tenantId === undefined ? await joined.pluck("tenant_id") : [tenantId];
    for (const account of await this.#accounts.query().whereIn("workspace_id", whose).get()) {
      const tenant = { id: Number(account.workspace_id) };
      const members = await this.#reconciler.seatsOf(tenant);
      if (members !== account.members) await this.#accounts.query().where("id", account.id).update({ members });
      await queue.dispatch(SyncSeats, { tenantId: tenant.id });
    }
  }

  /** @internal */
  async workspaceDeleted(): Promise<void> {
    if (this.#options.settings.driver === "stripe") await this.#options.queue.dispatch(CancelOrphans, {});
  }

  /** @internal */
  async cancelOrphans(): Promise<void> {
    const { failed } = await this.#reconcileEach(await this.#accounts.query().whereNull("workspace_id").get());
    if (failed > 0) throw new UnavailableError(`The subscriptions of deleted workspaces that are left: ${failed}.`);
  }

  /** One that fails is logged, and stops no other. */
  async #reconcileEach(
    accounts: Iterable<BillingAccountRow> | AsyncIterable<BillingAccountRow>,
    signal?: AbortSignal,
  ): Promise<{ read: number; failed: number }> {
    const counts = { read: 0, failed: 0 };
    for await (const account of accounts) {
      signal?.throwIfAborted();
      try {
        await this.#reconciler.reconcile(account);
        counts.read++;
      } catch (error) {
        this.#options.log.error("A customer could not be reconciled", { customer: account.customer, error });
        counts.failed++;
      }
    }
    return counts;
  }

  // Checkout shows Stripe's amount before anyone pays, so one that differs from the app's doesn't stop a sale.
  async #priceFor(plan: PlanPrice, interval: Interval): Promise<string> {
    const { currency, log } = this.#options;
    const key = lookupKeyOf(plan, interval);
    if (!key) throw new ConflictError("This plan can't be bought for that period.");
    const price = await this.#stripe.price(key);
    if (!price) throw new UsageError("NO_PRICE", noPrice(key), "Give one that key, or change plans.ts.");
    const difference = differenceFrom(price, plan, { interval, currency });
    if (difference) log.error(difference);
    return price.id;
  }

  /** The workspace's account, freshly read, with a new customer if Stripe knows none. */
  async #asCustomer(tenant: TenantRow, user: UserRow): Promise<BillingAccountRow> {
    const own = this.#accounts.query().where("workspace_id", tenant.id);
    const seen = await own.first();
    if (seen && (await this.#reconciler.read(tenant, seen)).customer) return own.firstOrFail();
    await using lock = await this.#options.cache.lock(`billing ${tenant.id}`, { ttlSeconds: 15, waitSeconds: 5 });
    if (!lock) throw new UnavailableError("Another request is still making this workspace's customer.");
    if ((await own.first())?.customer === seen?.customer) {
      const customer = await this.#stripe.createCustomer(tenant, user.email);
      const values = { customer, contact_id: user.id, contact_email: user.email, problem: null };
      if (seen) await own.where("customer", seen.customer).update(values);
      else
        await this.#accounts
          .query()
          .upsert([{ workspace_id: tenant.id, ...values }], { by: ["workspace_id"], update: [] });
    }
    return own.firstOrFail();
  }
}
