import type { TenantRequest } from "#framework/auth";
import { type BillingAccountRow, isLive } from "#framework/billing";
import type { Translator } from "#framework/i18n";
import { type Html, html } from "#framework/view";

type Notice = [kind: "info" | "warning" | "error", text: string];

/** All that the billing page must say about a workspace's subscription. */
export function subscriptionNotices({ t }: TenantRequest, account: BillingAccountRow, now: Date): Html[] {
  return [problemOf(t, account), debtOf(t, account, now), courseOf(t, account)].flatMap((notice) =>
    notice ? html`<p class="notice ${notice[0]}">${notice[1]}</p>` : [],
  );
}

function problemOf(t: Translator, { problem }: BillingAccountRow): Notice | undefined {
  if (problem === "paid_twice")
    return ["error", t("This workspace has more than one subscription. Cancel all but one, and ask us for a refund.")];
  if (problem === "unknown_customer") return ["warning", t("Stripe no longer has this workspace's subscription.")];
  return undefined;
}

function debtOf(t: Translator, { grace_ends_at, period_ends_at }: BillingAccountRow, now: Date): Notice | undefined {
  if (!grace_ends_at || !period_ends_at) return undefined;
  const day = t.date(grace_ends_at);
  const text =
    grace_ends_at > now
      ? t(
          "A payment has failed. The plan stays until :day, and then the free plan's limits apply. Nothing is deleted.",
          { day },
        )
      : t("A payment has failed, so the free plan's limits have applied since :day. Nothing is deleted.", { day });
  return ["error", text];
}

/** What happens next. */
function courseOf(t: Translator, account: BillingAccountRow): Notice | undefined {
  const { status, seats, period_ends_at, cancels_at, grace_ends_at, invoice_voided } = account;
  if (status === null) return undefined;
  if (status === "incomplete_expired")
    return ["info", t("The first payment was never made, so no subscription began.")];
  if (!isLive(status)) return ["info", t("The subscription has ended.")];
  if (status === "paused") return ["warning", t("The subscription is paused, so the free plan's limits apply.")];
  if (!period_ends_at) return ["info", t("The subscription waits for a payment.")];
  if (cancels_at) return ["info", t("The subscription ends on :day.", { day: t.date(cancels_at) })];
  if (invoice_voided) return ["info", t("That invoice can no longer be paid. Subscribe again to keep the plan.")];
  if (grace_ends_at)
    return status === "active"
      ? ["info", t("A new payment is on its way. The plan goes on once it has arrived.")]
      : undefined;
  const values = { day: t.date(period_ends_at), seats: t.number(seats) };
  return status === "trialing"
    ? ["info", t("The trial ends on :day. Seats: :seats.", values)]
    : ["info", t("The subscription renews on :day. Seats: :seats.", values)];
}
