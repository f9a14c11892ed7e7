import type { TenantRequest } from "#framework/auth";
import {
  type BillingAccountRow,
  type BillingSettings,
  INTERVALS,
  type Interval,
  lookupKeyOf,
  maySubscribe,
} from "#framework/billing";
import { type Allowance, type Usage, usageTable } from "#framework/quotas";
import { badge, form } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { pageHeader, section } from "../layout/components.ts";
import { workspaceLayout } from "../layout/layouts.ts";
import { tenantUrl } from "../layout/navigation.ts";
import { subscriptionNotices } from "./notices.ts";
import { planCard } from "./plan-card.ts";
import { PLANS, type PlanTerms } from "./plans.ts";
import { taxNote } from "./pricing-views.ts";

interface Shown {
  settings: BillingSettings;
  now: Date;
  current: Allowance;
  usage: readonly Usage[];
  account: BillingAccountRow | undefined;
  /** Whether this member can pay here. */
  sells: boolean;
}

export const billingSection = ({ driver }: BillingSettings, request: TenantRequest): Content =>
  driver !== "none" &&
  request.permissions.has("billing.read") &&
  section(
    request.t("Billing"),
    html`
      <p class="muted">${request.t("This workspace's plan, and how much of it is in use.")}</p>
      <div class="actions"><a class="button secondary" href="${tenantUrl(request, "billing")}">${request.t("Plan and usage")}</a></div>`,
  );

export function billingPage(request: TenantRequest, shown: Shown): Html {
  const { t } = request;
  const { settings, now, current, account, sells, usage } = shown;
  const portal =
    sells &&
    account?.status &&
    form(
      request,
      { action: tenantUrl(request, "billing.portal") },
      html`<button class="secondary">${t("Card, invoices and cancelling")}</button>`,
    );
  const isOver = usage.some(({ used, limit = used }) => used > limit);
  const isSuspended = request.tenant.standing?.suspension !== undefined;
  const mayBuy = sells && !isSuspended && maySubscribe(account);
  const cards = Object.entries(PLANS).map(([name, terms]) =>
    planCard(t, terms, {
      limited: usage,
      mark: terms === current && badge(t("Your plan"), "success"),
      action: mayBuy && orderForm(request, name, terms, !account?.status),
    }),
  );
  return workspaceLayout(
    request,
    t("Billing"),
    html`
      ${pageHeader(t("Billing"), portal)}
      ${isSuspended && html`<p class="notice warning">${t("This workspace is suspended. A subscription goes on until an owner cancels it.")}</p>`}
      ${account && subscriptionNotices(request, account, now)}
      ${isOver && html`<p class="notice info">${t("This workspace is over a limit. It keeps everything, and can add no more of that.")}</p>`}
      ${usageTable(request, usage)}
      <div class="grid">${cards}</div>
      ${settings.driver === "manual" ? html`<p class="muted">${t("To change the plan, contact us.")}</p>` : taxNote(request, settings)}`,
  );
}

function orderForm(request: TenantRequest, name: string, terms: PlanTerms, isFirst: boolean): Content {
  const { t } = request;
  const [main, other] = INTERVALS.filter((interval) => lookupKeyOf(terms, interval));
  if (!main) return false;
  const count = isFirst ? terms.trialDays : undefined;
  const labels: Record<Interval, string> = {
    month: count ? t("Try it free for :count days", { count }) : t("Subscribe"),
    year: count ? t("Try it, then pay yearly") : t("Subscribe for a year"),
  };
  const fields = html`
    <input type="hidden" name="plan" value="${name}">
    ${!terms.amounts && html`<p class="muted">${t("Priced for each member. The next page shows the amount.")}</p>`}
    <div class="actions">
      <button name="interval" value="${main}">${labels[main]}</button>
      ${other && html`<button class="secondary" name="interval" value="${other}">${labels[other]}</button>`}
    </div>`;
  return form(request, { action: tenantUrl(request, "billing.checkout") }, fields);
}
