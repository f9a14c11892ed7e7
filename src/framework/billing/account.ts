import { Tenant } from "#framework/accounts";
import { column } from "#framework/database";
import { defineModel, type RowOf } from "#framework/orm";

/** A workspace as Stripe's customer, and its subscription as last read. It outlives the workspace until that is cancelled. */
export const BillingAccount = defineModel({
  table: "billing_accounts",
  columns: {
    id: column.id(),
    workspace_id: column.references(Tenant, { onDelete: "set null" }).nullable(),
    customer: column.string(255),
    /** Stripe's word, or none before the first subscription. */
    status: column.string(40).nullable(),
    seats: column.integer().default(0),
    period_ends_at: column.datetime().nullable(),
    /** When the subscription ends. For a deleted workspace whose customer Stripe doesn't know, when it should have. */
    cancels_at: column.datetime().nullable(),
    grace_ends_at: column.datetime().nullable(),
    /** Each reading of Stripe takes the next number, and is stored only if no later one has been. */
    readings_begun: column.integer().default(0),
    reading_stored: column.integer().default(0),
    /** As of their last change, for the last invoice if the workspace is deleted before Stripe has heard of it. */
    members: column.integer().default(0),
    /** Set while Stripe calls it active, though its invoice can no longer be paid. */
    invoice_voided: column.boolean().default(false),
    problem: column.enum(["extra_unpaid", "paid_twice", "unknown_customer", "unknown_price"]).nullable(),
    /** The user to whom the app last directed Stripe's receipts, and their address then: blank for one typed in Stripe. */
    contact_id: column.integer().nullable(),
    contact_email: column.string(254).nullable(),
  },
  unique: [["workspace_id"], ["customer"]],
});

/** A workspace's subscription, as last read from Stripe. */
export type BillingAccountRow = RowOf<typeof BillingAccount>;

/** Whether a subscription in this state may still be charged for. */
export const isLive = (status: string | null): boolean =>
  status !== null && status !== "canceled" && status !== "incomplete_expired";

/** Whether its last payment has failed, and no other is on its way. */
export const isOwing = ({ status, invoice_voided }: Pick<BillingAccountRow, "status" | "invoice_voided">): boolean =>
  status === "past_due" || status === "unpaid" || invoice_voided;

/** Whether Checkout is open to a workspace: it has no live subscription, or only one whose invoice was voided. */
export const maySubscribe = (account: Pick<BillingAccountRow, "status" | "invoice_voided"> | undefined): boolean =>
  !account || !isLive(account.status) || account.invoice_voided;

/** What someone who runs the app must put right in Stripe. */
export type BillingProblem = NonNullable<BillingAccountRow["problem"]>;

/** For the log and the terminal. */
export const PROBLEMS: Record<BillingProblem, string> = {
  paid_twice: "A customer has more than one subscription. Cancel and refund all but one.",
  extra_unpaid:
    "An invoice for added seats or a dearer price was voided. Charge it by hand, and give it the metadata settled=yes.",
  unknown_customer:
    "Stripe doesn't know a subscriber: the customer was deleted there, or the keys are for another mode.",
  unknown_price:
    "A subscription is for no plan of this app. Give its price a lookup key from plans.ts, or the metadata plan=NAME.",
};
