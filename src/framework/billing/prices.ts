import type Stripe from "stripe";
import { decimal } from "#framework/decimal";
import type { Interval, PlanPrice } from "./plans.ts";

// Stripe's own lists, which differ from ISO 4217's for a few currencies. Every other has two places.
const NO_PLACES = "BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF".split(" ");
const THREE_PLACES = "BHD JOD KWD OMR TND".split(" ");

/** The lookup key of a plan's price in Stripe, if it can be bought for that long at a time. */
export const lookupKeyOf = ({ price, yearlyPrice }: PlanPrice, interval: Interval): string | undefined =>
  interval === "year" ? yearlyPrice : price;

/** Says how Stripe's price differs from the amount that the app shows for a plan, if it does. */
export function differenceFrom(
  price: Stripe.Price,
  { amounts }: PlanPrice,
  { interval, currency }: { interval: Interval; currency: string },
): string | undefined {
  const shown = amounts?.[interval];
  // A price with tiers has no one amount.
  if (shown === undefined || typeof price.unit_amount !== "number" || !price.recurring) return undefined;
  const code = price.currency.toUpperCase();
  const places = NO_PLACES.includes(code) ? 0 : THREE_PLACES.includes(code) ? 3 : 2;
  const charged = decimal(price.unit_amount).dividedBy(10 ** places);
  const { interval: unit, interval_count: count } = price.recurring;
  const period = count === 1 ? unit : `${count} ${unit}s`;
  if (charged.compare(shown) === 0 && code === currency.toUpperCase() && period === interval) return undefined;
  return `Stripe's price "${price.lookup_key}" is ${charged.round(places, "down")} ${code} each ${period}, and plans.ts shows ${shown} ${currency} each ${interval}.`;
}
