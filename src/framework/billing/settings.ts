import type { Env } from "#framework/config";
import { token } from "#framework/container";

/** How workspaces get their plans, and how Stripe is reached. */
export interface BillingSettings {
  readonly driver: "none" | "manual" | "stripe";
  readonly secretKey: string;
  readonly webhookSecret: string;
  /** Whether Stripe Tax works out each invoice's tax. */
  readonly automaticTax: boolean;
  readonly apiUrl: string;
  /** Where Checkout and the portal are. */
  readonly pageUrls: readonly string[];
}

export const BillingSettings = token<BillingSettings>("BillingSettings");

/** Reads `BILLING_DRIVER` and the `STRIPE_*` settings. */
export function readBillingSettings(env: Env): BillingSettings {
  const driver = env.oneOf("BILLING_DRIVER", ["none", "manual", "stripe"], "none");
  function secret(name: string): string {
    const value = env.secret(name);
    if (!value && driver === "stripe") env.problem(name, "is required with BILLING_DRIVER=stripe.");
    return value ?? "";
  }
  function address(name: string): string | undefined {
    const url = env.string(name);
    if (url && !/^https?:$/.test(URL.parse(url)?.protocol ?? ""))
      env.problem(name, "must be an http or https address.");
    return url;
  }
  const ownPages = address("STRIPE_PAGES_URL");
  return {
    driver,
    secretKey: secret("STRIPE_SECRET_KEY"),
    webhookSecret: secret("STRIPE_WEBHOOK_SECRET"),
    automaticTax: env.boolean("STRIPE_AUTOMATIC_TAX", false),
    apiUrl: address("STRIPE_API_URL") ?? "https://api.stripe.com",
    pageUrls: ownPages ? [ownPages] : ["https://checkout.stripe.com", "https://billing.stripe.com"],
  };
}
