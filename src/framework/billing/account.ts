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
    cancels_at: column.datetime().nullable(),
    grace_ends_at: column.datetime().nullable(),
    /** Each reading of Stripe takes the next number, and is stored only if no later one has been. */
    readings_begun: column.integer().default(0),
    reading_stored: column.integer().default(0),
  },
  unique: [["workspace_id"], ["customer"]],
});

/** A workspace's subscription, as last read from Stripe. */
export type BillingAccountRow = RowOf<typeof BillingAccount>;

/** Whether a subscription in this state may still be charged for. */
export const isLive = (status: string | null): boolean =>
  status !== null && status !== "canceled" && status !== "incomplete_expired";
