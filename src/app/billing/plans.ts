import type { Standing } from "#framework/accounts";
import { phrase } from "#framework/i18n";

const MB = 1_000_000;

/**
 * Each limit is named after one of a feature's `quotas`, and what isn't named has none. A plan with a `price` can be
 * bought: that is the lookup key of a recurring price in Stripe, for one member.
 */
export const PLANS: Record<string, PlanTerms> & { free: PlanTerms } = {
  free: { label: phrase("Free"), limits: { notes: 50, members: 5, files: 100 * MB } },
  pro: {
    label: phrase("Pro"),
    limits: { files: 10_000 * MB },
    amounts: { month: "12", year: "120" },
    price: "pro",
    yearlyPrice: "pro_yearly",
    trialDays: 14,
  },
};

/** The ISO 4217 code of the plans' `amounts`. */
export const CURRENCY = "USD";

/** How long a workspace keeps its plan after a payment has failed. */
export const GRACE_DAYS = 7;

export interface PlanTerms {
  label: string;
  limits: Record<string, number>;
  /** What the billing and pricing pages say that one member costs. Stripe charges its own prices, so keep them alike. */
  amounts?: { month?: string; year?: string };
  price?: string;
  /** The lookup key of a second price, for paying by the year. */
  yearlyPrice?: string;
  /** For a workspace's first subscription. */
  trialDays?: number;
}

declare module "#framework/accounts" {
  interface Standing {
    /** With none, once `untilMs` has passed, or if the app no longer has that plan, a workspace is on `free`. */
    plan?: { name: string; untilMs?: number };
  }
}

export const termsOf = (name: string): PlanTerms | undefined => (Object.hasOwn(PLANS, name) ? PLANS[name] : undefined);

export const termsFor = ({ plan }: Standing, now: Date): PlanTerms =>
  (plan && (plan.untilMs ?? Number.POSITIVE_INFINITY) > now.getTime() && termsOf(plan.name)) || PLANS.free;
