import type Stripe from "stripe";
import { Membership, Tenant, type TenantRow, UserRepository, type Workspaces } from "#framework/accounts";
import type { Database } from "#framework/database";
import type { Logger } from "#framework/log";
import type { EmailService, Mail } from "#framework/mail";
import { increment, type Query, Repository, type TenantRef, TenantRepository } from "#framework/orm";
import { BillingAccount, type BillingAccountRow, isLive, isOwing, PROBLEMS } from "./account.ts";
import { type Plans, planIn, setPlan } from "./plans.ts";
import { type Reading, readingOf } from "./reading.ts";
import type { StripeGateway } from "./stripe-gateway.ts";

const DAY_SECONDS = 24 * 3600;
/** For how long the app goes on looking for the subscriber of a deleted workspace, if Stripe doesn't know them. */
const LOOKING_DAYS = 30;

type AboutWorkspace = { company: string; tenantId: number };

export interface ReconcilerOptions {
  plans: Plans;
  /** How long a workspace keeps its plan after a payment has failed. */
  graceDays: number;
  /** The permission of the members who pay. They get these mails, and one of them gets Stripe's receipts. */
  permission: string;
  mails: {
    paymentFailed: Mail<AboutWorkspace & { until: Date }>;
    /** For a payment that fails after the grace period has ended. */
    failedAgain: Mail<AboutWorkspace>;
    paidTwice: Mail<AboutWorkspace>;
  };
  db: Database;
  workspaces: Workspaces;
  email: EmailService;
  log: Logger;
}

/** Whether it matters that Stripe doesn't know this customer. One that never subscribed, or has ended, loses nothing. */
const wasSubscriber = ({ status, problem }: BillingAccountRow): boolean => isLive(status) || problem !== null;

/** Brings one workspace and its customer in Stripe into step. No transaction is open while Stripe is called. */
export class Reconciler {
  readonly #options: ReconcilerOptions;
  readonly #stripe: StripeGateway;

  constructor(stripe: StripeGateway, options: ReconcilerOptions) {
    this.#stripe = stripe;
    this.#options = options;
  }

  /** Corrects the workspace's plan, and Stripe's seats and address for receipts. A deleted workspace is cancelled. */
  async reconcile(account: BillingAccountRow): Promise<void> {
    if (account.workspace_id === null) return this.#end(account);
    const tenant = { id: account.workspace_id };
    const { customer, reading } = await this.read(tenant, account);
    if (!customer) return;
    for (const id of reading.replaced) await this.#stripe.cancel(id);
    const seats = await this.seatsOf(tenant);
    if (reading.item && reading.state.seats !== seats) {
      await this.#stripe.setSeats(reading.item, seats);
      await this.#rowOf(account).update({ seats });
    }
    await this.#redirectReceipts(tenant, account, customer);
  }

  /** Stores what Stripe says, and changes nothing there. Without a `customer`, Stripe doesn't know the workspace. */
  async read(
    tenant: TenantRef,
    account: BillingAccountRow,
  ): Promise<{ customer: Stripe.Customer | undefined; reading: Reading }> {
    const { db, plans } = this.#options;
    const own = this.#rowOf(account);
    const number = await db.transaction(async () => {
      await own.update({ readings_begun: increment(1) });
      return (await own.firstOrFail()).readings_begun;
    });
    const found = await this.#stripe.customer(account.customer);
    const customer = typeof found === "string" ? undefined : found;
    const reading = readingOf(customer ? await this.#stripe.subscriptionsOf(customer.id) : [], plans);
    // The id is kept, so that after a start with the wrong keys, the right ones bring every plan back.
    if (!customer && wasSubscriber(account)) reading.state.problem = "unknown_customer";
    const store = (row: TenantRow): Promise<void> => this.#store(row, account, number, reading);
    await db.transaction(() => new Repository(db, Tenant).withLock(tenant.id, store), { attempts: 3 });
    return { customer, reading };
  }

  seatsOf(tenant: TenantRef): Promise<number> {
    return new TenantRepository(this.#options.db, Membership).forTenant(tenant).query().count();
  }

  async #end(account: BillingAccountRow): Promise<void> {
    const { plans } = this.#options;
    const { customer, members } = account;
    const found = await this.#stripe.customer(customer);
    if (found === "unknown" && wasSubscriber(account)) return this.#keepLookingFor(account);
    if (typeof found !== "string") {
      const { item } = readingOf(await this.#stripe.subscriptionsOf(customer), plans);
      if (item && members > (item.quantity ?? 0)) await this.#stripe.setSeats(item, members);
      await this.#stripe.cancelAll(customer);
    }
    await this.#rowOf(account).delete();
  }

  // The keys may be wrong, so the row stays for a time, and each night's run looks again.
  async #keepLookingFor(account: BillingAccountRow): Promise<void> {
    const { db, log } = this.#options;
    const problem = "unknown_customer";
    log.error(PROBLEMS[problem], { customer: account.customer });
    const since = (account.problem === problem && account.cancels_at) || db.clock.now();
    const own = this.#rowOf(account);
    if (since < db.clock.after(-LOOKING_DAYS * DAY_SECONDS)) await own.delete();
    else await own.update({ problem, cancels_at: since, contact_id: null, contact_email: null });
  }

  async #store(tenant: TenantRow, account: BillingAccountRow, number: number, reading: Reading): Promise<void> {
    const { db, workspaces, graceDays, mails, log } = this.#options;
    const { state, debt, givesPlan } = reading;
    const own = this.#rowOf(account);
    const before = await own.firstOrFail();
    if (before.reading_stored > number || before.customer !== account.customer) return;
    const graceEnd = before.grace_ends_at ?? (debt === "owed" ? db.clock.after(graceDays * DAY_SECONDS) : null);
    const until = debt === "none" ? null : graceEnd;
    await own.update({ ...state, grace_ends_at: until, reading_stored: number });
    // Whoever pays a price that is for no plan keeps the plan that they had, for as long as they would keep any other.
    const name = reading.plan ?? planIn(tenant.standing);
    // So the name is kept, with its time up, for a subscription that may give a plan again.
    const mayComeBack = isLive(state.status) || state.problem === "unknown_customer";
    const untilMs = givesPlan ? until?.getTime() : 0;
    await setPlan(workspaces, tenant, name && (givesPlan || mayComeBack) ? { name, untilMs } : undefined);

    const about = { company: tenant.name, tenantId: tenant.id };
    const hasJustFailed = isOwing(state) && !(before.grace_ends_at && isOwing(before));
    if (until && hasJustFailed) {
      if (!before.grace_ends_at || until > db.clock.now())
        await this.#mailPayers(tenant, mails.paymentFailed, { ...about, until });
      else await this.#mailPayers(tenant, mails.failedAgain, about);
    }
    if (state.problem === "paid_twice" && before.problem !== state.problem)
      await this.#mailPayers(tenant, mails.paidTwice, about);
    if (state.problem) log.error(PROBLEMS[state.problem], { tenant_id: tenant.id, customer: account.customer });
  }

  async #mailPayers<Data>(tenant: TenantRef, mail: Mail<Data>, data: Data): Promise<void> {
    const { workspaces, email, permission } = this.#options;
    for (const reader of await workspaces.membersWith(tenant, permission))
      await email.queue(mail, reader, data, { tenant, reader });
  }

  /** Keeps Stripe's receipts going to someone who pays. An address that was typed in Stripe, such as accounts@, stays. */
  async #redirectReceipts(
    tenant: TenantRef,
    account: BillingAccountRow,
    { id, email }: Stripe.Customer,
  ): Promise<void> {
    const { db, workspaces, permission } = this.#options;
    const payers = await workspaces.membersWith(tenant, permission);
    // For a customer that the app made before it kept track, the address of any of its users is one that it gave.
    const isOursToChange =
      !email ||
      (account.contact_email === null
        ? await new UserRepository(db).findBy({ email })
        : email === account.contact_email);
    const contact =
      payers.find((payer) => payer.email === email?.toLowerCase()) ??
      (isOursToChange ? (payers.find((payer) => payer.id === account.contact_id) ?? payers[0]) : undefined);
    if (contact && contact.email !== email) await this.#stripe.setEmail(id, contact.email);
    await this.#rowOf(account).update({ contact_id: contact?.id ?? null, contact_email: contact?.email ?? "" });
  }

  #rowOf({ id }: BillingAccountRow): Query<typeof BillingAccount> {
    return new Repository(this.#options.db, BillingAccount).query().where("id", id);
  }
}
