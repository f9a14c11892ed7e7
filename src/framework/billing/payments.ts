import type Stripe from "stripe";

/** How a subscription's invoices stand. */
export interface Payments {
  /**
   * Of the present period's own invoice. A bank debit is `pending` for days. If it then fails, Stripe voids the invoice
   * and leaves the subscription active.
   */
  payment: "paid" | "pending" | "voided";
  /** Whether an invoice within a period, this or an earlier one, was voided: for more seats, or a dearer price. */
  hasUnpaidExtra: boolean;
}

/** For a subscription whose invoices don't count. */
export const NOTHING_OWED: Payments = { payment: "paid", hasUnpaidExtra: false };

const isVoided = ({ status, metadata }: Stripe.Invoice): boolean =>
  (status === "void" || status === "uncollectible") && metadata?.settled?.trim().toLowerCase() !== "yes";

const isProration = ({ parent }: Stripe.InvoiceLineItem): boolean =>
  Boolean((parent?.subscription_item_details ?? parent?.invoice_item_details)?.proration);

/**
 * Whether an invoice only adds to a period that has an invoice of its own. A switch from monthly to yearly is an
 * update too, but it starts a period: it has a whole price on it, or prorations that end on different days.
 */
const isExtra = ({ billing_reason, lines: { data } }: Stripe.Invoice): boolean =>
  billing_reason === "subscription_update" &&
  data.every((line) => isProration(line) && line.period.end === data[0]?.period.end);

/** `invoices` are a subscription's, newest first, each with all its lines. */
export function paymentsOf(invoices: readonly Stripe.Invoice[]): Payments {
  const own = invoices.find((invoice) => !isExtra(invoice));
  const isPending = own?.status === "draft" || own?.status === "open";
  return {
    payment: own && isVoided(own) ? "voided" : isPending ? "pending" : "paid",
    hasUnpaidExtra: invoices.filter(isExtra).some(isVoided),
  };
}
