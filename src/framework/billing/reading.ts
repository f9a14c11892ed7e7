import type Stripe from "stripe";
import { type BillingAccountRow, isLive } from "./account.ts";
import type { Payments } from "./payments.ts";
import type { Plans } from "./plans.ts";

/** A subscription, with how its invoices stand. */
export type Subscription = Stripe.Subscription & Payments;

/** What a customer's subscriptions come to. */
export interface Reading {
  state: Pick<BillingAccountRow, "status" | "seats" | "period_ends_at" | "cancels_at" | "invoice_voided" | "problem">;
  /** Whether it is paid for, on trial or owing. */
  givesPlan: boolean;
  /** None if its price is for no plan of the app. */
  plan: string | undefined;
  /** Only a payment ends a debt. While one is on its way, or a subscription has ended unpaid, the debt is `as_before`. */
  debt: "none" | "as_before" | "owed";
  /** The item whose quantity is the seats, while that should follow the members. */
  item: Stripe.SubscriptionItem | undefined;
  /** The ids of subscriptions with a voided invoice, whose place a newer one has taken. */
  replaced: string[];
}

const RANK = { ended: 0, waiting: 1, voided: 2, owing: 3, paid: 4 };

const momentOf = (seconds: number | null | undefined): Date | null => (seconds ? new Date(seconds * 1000) : null);
const isEnding = ({ cancel_at, cancel_at_period_end }: Subscription): boolean =>
  Boolean(cancel_at || cancel_at_period_end);

function rankOf({ status, payment }: Subscription): number {
  if (status === "active" || status === "trialing") return payment === "voided" ? RANK.voided : RANK.paid;
  if (status === "past_due" || status === "unpaid") return RANK.owing;
  return isLive(status) ? RANK.waiting : RANK.ended;
}

// A lookup key moves to a new price when the amount changes, and those who keep the old one are known by its metadata.
const planOf = ({ price: { lookup_key, metadata } }: Stripe.SubscriptionItem, plans: Plans): string | undefined =>
  Object.entries(plans).find(
    ([name, { price, yearlyPrice }]) =>
      name === metadata.plan || (lookup_key && [price, yearlyPrice].includes(lookup_key)),
  )?.[0];

/** Of the subscription that gives most, and among equals, of one that goes on. `subscriptions` are newest first. */
export function readingOf(subscriptions: readonly Subscription[], plans: Plans): Reading {
  const [best] = subscriptions.toSorted((a, b) => rankOf(b) - rankOf(a) || Number(isEnding(a)) - Number(isEnding(b)));
  const rank = best ? rankOf(best) : RANK.ended;
  const items = best && rank > RANK.waiting ? best.items.data : [];
  const known = items.find((each) => planOf(each, plans));
  const item = known ?? items[0];
  const renewing = subscriptions.filter((each) => rankOf(each) >= RANK.owing && !isEnding(each));
  const isOwed = rank === RANK.owing || rank === RANK.voided;
  // An ended subscription's last invoice can still be paid.
  const hasPaid = (rank === RANK.paid ? best : rank === RANK.ended ? subscriptions[0] : undefined)?.payment === "paid";
  const problems = [
    renewing.length > 1 && "paid_twice",
    item !== undefined && !known && "unknown_price",
    subscriptions.some(({ hasUnpaidExtra }) => hasUnpaidExtra) && "extra_unpaid",
  ] as const;
  return {
    state: {
      status: best?.status ?? null,
      seats: item?.quantity ?? 0,
      period_ends_at: momentOf(item?.current_period_end),
      cancels_at: momentOf(item && (best?.cancel_at_period_end ? item.current_period_end : best?.cancel_at)),
      invoice_voided: rank === RANK.voided,
      problem: problems.find((problem) => problem !== false) ?? null,
    },
    givesPlan: item !== undefined,
    plan: known && planOf(known, plans),
    debt: isOwed ? "owed" : hasPaid ? "none" : "as_before",
    item: rank === RANK.voided ? undefined : known,
    replaced: subscriptions.filter((each) => rankOf(each) === RANK.voided && each !== best).map(({ id }) => id),
  };
}
