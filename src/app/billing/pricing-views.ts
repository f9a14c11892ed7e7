import type { SessionRequest } from "#framework/auth";
import type { BillingSettings } from "#framework/billing";
import { type Content, type Html, html } from "#framework/view";
import { visitorLayout } from "../layout/layouts.ts";
import { type Limited, planCard } from "./plan-card.ts";
import { PLANS, type PlanTerms } from "./plans.ts";

/** There is a pricing page once a plan says what it costs. */
export const hasPricing = ({ driver }: BillingSettings): boolean =>
  driver !== "none" && Object.values(PLANS).some(({ amounts }) => amounts);

export const pricingLink = (settings: BillingSettings, request: SessionRequest): Content =>
  hasPricing(settings) &&
  html`<p class="centred"><a href="${request.url("billing.pricing")}">${request.t("See plans and prices")}</a></p>`;

export function pricingPage(
  request: SessionRequest,
  { settings, limited, maySignUp }: { settings: BillingSettings; limited: readonly Limited[]; maySignUp: boolean },
): Html {
  const { t, user } = request;
  const sells = settings.driver === "stripe";
  const trial = ({ trialDays }: PlanTerms): Content =>
    sells && !!trialDays && html`<p class="muted">${t("The first :count days are free.", { count: trialDays })}</p>`;
  const start = user
    ? html`<a class="button" href="${request.url("home")}">${t("Go to your workspace")}</a>`
    : maySignUp && html`<a class="button" href="${request.url("signup")}">${t("Start for free")}</a>`;
  return visitorLayout(
    request,
    t("Pricing"),
    html`
      <div class="hero">
        <h1>${t("Pricing")}</h1>
        <p class="lead">${sells ? t("Start on the free plan, and change it in your workspace's settings.") : t("Start on the free plan, and contact us to change it.")}</p>
        ${start && html`<div class="actions">${start}</div>`}
      </div>
      <div class="grid">${Object.values(PLANS).map((terms) => planCard(t, terms, { limited, action: trial(terms) }))}</div>
      ${taxNote(request, settings)}`,
  );
}

export const taxNote = ({ t }: SessionRequest, { driver, automaticTax }: BillingSettings): Content =>
  driver === "stripe" &&
  automaticTax &&
  html`<p class="muted">${t("Any tax is worked out from your address when you subscribe.")}</p>`;
