import type Stripe from "stripe";
import type { TenantRow } from "#framework/accounts";
import type { Clock } from "#framework/clock";
import { BadRequestError, importOptional, UnavailableError } from "#framework/errors";
import { isLive } from "./account.ts";
import { NOTHING_OWED, type Payments, paymentsOf } from "./payments.ts";
import type { Subscription } from "./reading.ts";
import type { BillingSettings } from "./settings.ts";

const SIGNATURE_SECONDS = 300;
/** A person may be waiting, so a call is tried once. Jobs and Stripe's webhooks have retries of their own. */
const TIMEOUT_MS = 5000;
/** For the calls that may charge a card, which only take effect in the background. */
const CHARGING = { timeout: 30_000 };
const ALL = { limit: 1000 };
const DELETED = "The workspace was deleted.";

/** What Checkout is asked to sell. */
export interface Order {
  customer: string;
  /** The id of a price. */
  price: string;
  seats: number;
  trialDays?: number;
  returnUrl: string;
  cancelUrl: string;
}

const WITH_TAX = {
  automatic_tax: { enabled: true },
  tax_id_collection: { enabled: true },
  // Tax goes by the customer's address, and a tax id needs their legal name. Checkout asks for both.
  customer_update: { address: "auto", name: "auto" },
} satisfies Partial<Stripe.Checkout.SessionCreateParams>;

/** Every call to Stripe. The SDK is imported with the first. */
export class StripeGateway {
  readonly #settings: BillingSettings;
  readonly #clock: Clock;
  #loading: Promise<Stripe> | undefined;

  constructor({ settings, clock }: { settings: BillingSettings; clock: Clock }) {
    this.#settings = settings;
    this.#clock = clock;
  }

  /** The customer that a webhook is about, if any. Nothing else in it is believed, since it may be old. */
  async customerIn(body: Buffer, signature: string): Promise<string | undefined> {
    const { webhooks } = await this.#sdk();
    try {
      const { data } = webhooks.constructEvent(
        body,
        signature,
        this.#settings.webhookSecret,
        SIGNATURE_SECONDS,
        undefined,
        this.#clock.nowMs(),
      );
      const { object, id, customer = object === "customer" ? id : undefined } = Object(data?.object);
      return typeof customer === "string" ? customer : undefined;
    } catch (cause) {
      throw new BadRequestError("The signature is wrong or too old.", { cause });
    }
  }

  createCustomer({ id, name }: TenantRow, email: string): Promise<string> {
    return this.#call(
      async ({ customers }) => (await customers.create({ name, email, metadata: { workspace_id: id } })).id,
    );
  }

  /** It is `unknown` if it belongs to other keys, such as those of test mode. */
  customer(id: string): Promise<Stripe.Customer | "deleted" | "unknown"> {
    return this.#call(async ({ customers }) => {
      const found = await customers.retrieve(id).catch((error) => {
        if (error?.code !== "resource_missing") throw error;
      });
      return !found ? "unknown" : found.deleted ? "deleted" : found;
    });
  }

  async setEmail(customer: string, email: string): Promise<void> {
    await this.#call(({ customers }) => customers.update(customer, { email }));
  }

  price(lookupKey: string): Promise<Stripe.Price | undefined> {
    return this.#call(async ({ prices }) => (await prices.list({ lookup_keys: [lookupKey], active: true })).data[0]);
  }

  /** Newest first. Invoices don't count during a trial or while collection is paused, nor those of an earlier, ended one. */
  subscriptionsOf(customer: string): Promise<Subscription[]> {
    return this.#call(async (stripe) => {
      const all = await listSubscriptions(stripe, customer);
      return Array.fromAsync(all, async (each, place) => {
        const counts = (isLive(each.status) || place === 0) && each.status !== "trialing" && !each.pause_collection;
        return { ...each, ...(counts ? await readPayments(stripe, each.id) : NOTHING_OWED) };
      });
    });
  }

  /** A new Checkout page. Older ones stop working, and newer ones don't, so of several at once the last is left. */
  openCheckout(order: Order): Promise<{ id: string; url: string }> {
    return this.#call(async (stripe) => {
      const { id, url } = await stripe.checkout.sessions.create({
        mode: "subscription",
        customer: order.customer,
        line_items: [{ price: order.price, quantity: order.seats }],
        subscription_data: { trial_period_days: order.trialDays || undefined },
        success_url: order.returnUrl,
        cancel_url: order.cancelUrl,
        ...(this.#settings.automaticTax && WITH_TAX),
      });
      const open = await openCheckoutsOf(stripe, order.customer);
      const place = open.indexOf(id);
      // If it isn't among them, a newer one has closed it, and the older ones too.
      for (const older of place < 0 ? [] : open.slice(place + 1)) await expire(stripe, older);
      return { id, url: String(url) };
    });
  }

  closeCheckout(id: string): Promise<void> {
    return this.#call((stripe) => expire(stripe, id));
  }

  portal(customer: string, returnUrl: string): Promise<string> {
    return this.#call(
      async ({ billingPortal }) => (await billingPortal.sessions.create({ customer, return_url: returnUrl })).url,
    );
  }

  /** A change is prorated on the next invoice. That may be a year away, so a yearly plan's new seats are charged now. */
  async setSeats({ id, price, quantity: before = 0 }: Stripe.SubscriptionItem, quantity: number): Promise<void> {
    const chargesNow = quantity > before && price.recurring?.interval === "year";
    const change = { quantity, proration_behavior: chargesNow ? "always_invoice" : "create_prorations" };
    await this.#call(({ subscriptionItems }) => subscriptionItems.update(id, change, CHARGING));
  }

  /** Ends a subscription at once, and charges nothing more for it. */
  async cancel(subscription: string): Promise<void> {
    await this.#call(({ subscriptions }) => subscriptions.cancel(subscription));
  }

  /** Ends, at once, all that the customer pays for or is about to, and charges for seats that are not yet invoiced. */
  cancelAll(customer: string): Promise<void> {
    return this.#call(async (stripe) => {
      for (const id of await openCheckoutsOf(stripe, customer)) await expire(stripe, id);
      const withLastInvoice = { invoice_now: true, cancellation_details: { comment: DELETED } };
      for (const { id, status } of await listSubscriptions(stripe, customer)) {
        const isCharged = status === "active" || status === "past_due";
        if (isLive(status)) await stripe.subscriptions.cancel(id, isCharged ? withLastInvoice : {}, CHARGING);
      }
      // Cancelling stops the collection of a subscription's invoices. The comment lets a retry find those to resume.
      for (const { cancellation_details, latest_invoice: last } of await listSubscriptions(stripe, customer)) {
        const isStopped = typeof last === "object" && last?.status === "draft" && !last.auto_advance;
        if (isStopped && cancellation_details?.comment === DELETED)
          await stripe.invoices.update(last.id, { auto_advance: true });
      }
    });
  }

  async #call<T>(task: (stripe: Stripe) => Promise<T>): Promise<T> {
    const stripe = await this.#sdk();
    try {
      return await task(stripe);
    } catch (cause) {
      if (cause instanceof stripe.errors.StripeError) throw new UnavailableError(`Stripe: ${cause.message}`, { cause });
      throw cause;
    }
  }

  #sdk(): Promise<Stripe> {
    const { protocol, hostname, port } = new URL(this.#settings.apiUrl);
    const isPlain = protocol === "http:";
    const options = {
      host: hostname,
      port: port || (isPlain ? 80 : 443),
      protocol: isPlain ? "http" : "https",
      timeout: TIMEOUT_MS,
      maxNetworkRetries: 0,
      telemetry: false,
    } as const;
    this.#loading ??= importOptional("stripe", () => import("stripe")).then(
      ({ default: Sdk }) => new Sdk(this.#settings.secretKey, options),
    );
    return this.#loading;
  }
}

const listSubscriptions = ({ subscriptions }: Stripe, customer: string): Promise<Stripe.Subscription[]> =>
  subscriptions.list({ customer, status: "all", limit: 100, expand: ["data.latest_invoice"] }).autoPagingToArray(ALL);

async function readPayments({ invoices }: Stripe, subscription: string): Promise<Payments> {
  const all = await invoices.list({ subscription, limit: 100 }).autoPagingToArray(ALL);
  // An invoice comes with its first ten lines, and prorations stand first.
  for (const { id, billing_reason, lines } of all)
    if (billing_reason === "subscription_update" && lines.has_more)
      lines.data = await invoices.listLineItems(id, { limit: 100 }).autoPagingToArray(ALL);
  return paymentsOf(all);
}

/** Their ids, newest first. */
async function openCheckoutsOf({ checkout: { sessions } }: Stripe, customer: string): Promise<string[]> {
  const open = await sessions.list({ customer, status: "open", limit: 100 }).autoPagingToArray(ALL);
  return open.map(({ id }) => id);
}

// Stripe refuses to expire a page that has just been completed, or expired by another request.
async function expire({ checkout: { sessions } }: Stripe, id: string): Promise<void> {
  try {
    await sessions.expire(id);
  } catch (error) {
    if (Object(error).type !== "StripeInvalidRequestError" || (await sessions.retrieve(id)).status === "open")
      throw error;
  }
}
