import type Stripe from "stripe";
import { UsageError } from "#framework/errors";
import { type BillingAccountRow, isLive } from "./account.ts";
import type { Plans } from "./plans.ts";

/** What a customer's subscriptions come to. */
export interface Reading extends Pick<BillingAccountRow, "status" | "seats" | "period_ends_at" | "cancels_at"> {
  /** None unless it is paid for, on trial or owing. */
  plan: string | undefined;
  isOwing: boolean;
  /** The id of the item whose quantity is the seats, while that can be changed. */
  item: string | undefined;
}

const PAID = ["active", "trialing"];
const OWING = ["past_due", "unpaid"];

const momentOf = (seconds: number | null | undefined): Date | null => (seconds ? new Date(seconds * 1000) : null);
const rankOf = ({ status }: Stripe.Subscription): number =>
  PAID.includes(status) ? 3 : OWING.includes(status) ? 2 : Number(isLive(status));

// A lookup key moves to a new price when the amount changes, and those who keep the old one are known by its metadata.
const planOf = ({ price }: Stripe.SubscriptionItem, plans: Plans): string | undefined =>
  Object.entries(plans).find(
    ([name, terms]) => (terms.price && terms.price === price.lookup_key) || name === price.metadata.plan,
  )?.[0];

/** Of the subscription that gives most. It throws where someone pays for what is no plan, so that they lose nothing meanwhile. */
export function readingOf(subscriptions: readonly Stripe.Subscription[], plans: Plans): Reading {
  const [best] = subscriptions.toSorted((a, b) => rankOf(b) - rankOf(a));
  const isHeld = best !== undefined && rankOf(best) > 1;
  const item = isHeld ? best.items.data.find((each) => planOf(each, plans)) : undefined;
  if (isHeld && !item) {
    const fix = "Give its price a lookup key from plans.ts, or the metadata plan=NAME.";
    throw new UsageError("UNKNOWN_PRICE", `The subscription ${best.id} is for no plan of this app.`, fix);
  }
  return {
    status: best?.status ?? null,
    plan: item && planOf(item, plans),
    isOwing: OWING.includes(best?.status ?? ""),
    item: item?.id,
    seats: item?.quantity ?? 0,
    period_ends_at: momentOf(item?.current_period_end),
    cancels_at: momentOf(item && (best?.cancel_at_period_end ? item.current_period_end : best?.cancel_at)),
  };
}
