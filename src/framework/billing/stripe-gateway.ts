import type Stripe from "stripe";
import type { TenantRow } from "#framework/accounts";
import type { Clock } from "#framework/clock";
import { BadRequestError, importOptional, UnavailableError, UsageError } from "#framework/errors";
import { isLive } from "./account.ts";
import type { BillingSettings } from "./settings.ts";

const SIGNATURE_SECONDS = 300;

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
      const { customer } = Object(data?.object);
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

  /** Newest first. */
  subscriptionsOf(customer: string): Promise<Stripe.Subscription[]> {
    return this.#call(({ subscriptions }) =>
      subscriptions.list({ customer, status: "all", limit: 100 }).autoPagingToArray({ limit: 1000 }),
    );
  }

  /** The address of a new Checkout page. Earlier ones stop working, so that two tabs can't both subscribe. */
  checkout(order: {
    customer: string;
    price: string;
    seats: number;
    trialDays?: number;
    returnUrl: string;
    cancelUrl: string;
  }): Promise<string> {
    return this.#call(async (stripe) => {
      const [price] = (await stripe.prices.list({ lookup_keys: [order.price], active: true })).data;
      if (!price)
        throw new UsageError(
          "NO_PRICE",
          `Stripe has no price with the lookup key "${order.price}".`,
          "Give one that key, or change plans.ts.",
        );
      const { id, url } = await stripe.checkout.sessions.create({
        mode: "subscription",
        customer: order.customer,
        line_items: [{ price: price.id, quantity: order.seats }],
        subscription_data: { trial_period_days: order.trialDays },
        success_url: order.returnUrl,
        cancel_url: order.cancelUrl,
      });
      await closeCheckouts(stripe, order.customer, id);
      return String(url);
    });
  }

  portal(customer: string, returnUrl: string): Promise<string> {
    return this.#call(
      async ({ billingPortal }) => (await billingPortal.sessions.create({ customer, return_url: returnUrl })).url,
    );
  }

  async setSeats(item: string, quantity: number): Promise<void> {
    await this.#call(({ subscriptionItems }) => subscriptionItems.update(item, { quantity }));
  }

  /** Ends, at once, all that the customer pays for or is about to. Their invoices stay. */
  cancelAll(customer: string): Promise<void> {
    return this.#call(async (stripe) => {
      await closeCheckouts(stripe, customer);
      for (const { id, status } of await this.subscriptionsOf(customer))
        if (isLive(status)) await stripe.subscriptions.cancel(id);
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
    const address = {
      host: hostname,
      port: port || (isPlain ? 80 : 443),
      protocol: isPlain ? "http" : "https",
    } as const;
    this.#loading ??= importOptional("stripe", () => import("stripe")).then(
      ({ default: Sdk }) => new Sdk(this.#settings.secretKey, { ...address, timeout: 15_000, telemetry: false }),
    );
    return this.#loading;
  }
}

async function closeCheckouts({ checkout: { sessions } }: Stripe, customer: string, except?: string): Promise<void> {
  const open = await sessions.list({ customer, status: "open", limit: 100 }).autoPagingToArray({ limit: 1000 });
  for (const { id } of open) if (id !== except) await sessions.expire(id);
}
