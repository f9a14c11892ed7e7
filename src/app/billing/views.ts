import type { TenantRequest } from "#framework/auth";
import { type BillingAccountRow, type BillingSettings, isLive } from "#framework/billing";
import { type Allowance, amountOf, type Usage, usageTable } from "#framework/quotas";
import { badge, form } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { pageHeader, section } from "../layout/components.ts";
import { workspaceLayout } from "../layout/layouts.ts";
import { tenantUrl } from "../layout/navigation.ts";
import { PLANS, type PlanTerms } from "./plans.ts";

interface Shown {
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
  const { account, sells, usage } = shown;
  const portal =
    sells &&
    account?.status &&
    form(
      request,
      { action: tenantUrl(request, "billing.portal") },
      html`<button class="secondary">${t("Card, invoices and cancelling")}</button>`,
    );
  const isOver = usage.some(({ used, limit = used }) => used > limit);
  return workspaceLayout(
    request,
    t("Billing"),
    html`
      ${pageHeader(t("Billing"), portal)}
      ${account && subscriptionNotice(request, account)}
      ${isOver && html`<p class="notice info">${t("This workspace is over a limit. It keeps everything, and can add no more of that.")}</p>`}
      ${usageTable(request, usage)}
      <div class="grid">${Object.entries(PLANS).map(([name, terms]) => planCard(request, name, terms, shown))}</div>`,
  );
}

function subscriptionNotice(
  { t }: TenantRequest,
  { status, seats, period_ends_at, cancels_at, grace_ends_at }: BillingAccountRow,
): Content {
  if (grace_ends_at)
    return html`<p class="notice error">${t("A payment has failed. The plan stays until :day, and then the free plan's limits apply. Nothing is deleted.", { day: t.date(grace_ends_at) })}</p>`;
  if (!isLive(status)) return false;
  if (!period_ends_at) return html`<p class="notice info">${t("The subscription waits for a payment.")}</p>`;
  const values = { day: t.date(cancels_at ?? period_ends_at), seats: t.number(seats) };
  const text = cancels_at
    ? t("The subscription ends on :day.", values)
    : status === "trialing"
      ? t("The trial ends on :day. Seats: :seats.", values)
      : t("The subscription renews on :day. Seats: :seats.", values);
  return html`<p class="notice info">${text}</p>`;
}

function planCard(
  request: TenantRequest,
  name: string,
  terms: PlanTerms,
  { current, usage, account, sells }: Shown,
): Html {
  const { t } = request;
  const limits = usage.map(({ name, label, inBytes }) => {
    const limit = terms.limits[name];
    return html`<li>${t.message(label)}: ${limit === undefined ? t("no limit") : amountOf(t, limit, inBytes)}</li>`;
  });
  const label =
    terms.trialDays && !account?.status ? t("Try it free for :count days", { count: terms.trialDays }) : t("Subscribe");
  const buy =
    sells &&
    terms.price &&
    !isLive(account?.status ?? null) &&
    form(
      request,
      { action: tenantUrl(request, "billing.checkout") },
      html`<input type="hidden" name="plan" value="${name}"><p class="muted">${t("Priced for each member. The next page shows the amount.")}</p><div class="actions"><button>${label}</button></div>`,
    );
  return html`<section class="card"><h2>${t.message(terms.label)} ${terms === current && badge(t("Your plan"), "success")}</h2><ul class="plain">${limits}</ul>${buy}</section>`;
}
