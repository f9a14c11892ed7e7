import { INTERVALS, type Interval } from "#framework/billing";
import type { Translator } from "#framework/i18n";
import { amountOf, type Usage } from "#framework/quotas";
import { type Content, type Html, html } from "#framework/view";
import { CURRENCY, type PlanTerms } from "./plans.ts";

/** Something that a plan may limit. */
export type Limited = Pick<Usage, "name" | "label" | "inBytes">;

/** A plan's name, prices and limits, as the billing page and the pricing page show them. */
export function planCard(
  t: Translator,
  terms: PlanTerms,
  { limited, mark, action }: { limited: readonly Limited[]; mark?: Content; action?: Content },
): Html {
  const limits = limited.map(({ name, label, inBytes }) => {
    const limit = terms.limits[name];
    return html`<li>${t.message(label)}: ${limit === undefined ? t("no limit") : amountOf(t, limit, inBytes)}</li>`;
  });
  const prices = INTERVALS.map((interval) => priceLine(t, interval, terms.amounts?.[interval]));
  return html`<section class="card plan"><h2>${t.message(terms.label)} ${mark}</h2>${prices}<ul class="plain">${limits}</ul>${action}</section>`;
}

function priceLine(t: Translator, interval: Interval, amount: string | undefined): Content {
  if (amount === undefined) return false;
  const money = t.number(amount, { style: "currency", currency: CURRENCY, trailingZeroDisplay: "stripIfInteger" });
  const period = interval === "year" ? t("for each member, a year") : t("for each member, a month");
  return html`<p class="price"><strong>${money}</strong> <span class="muted">${period}</span></p>`;
}
