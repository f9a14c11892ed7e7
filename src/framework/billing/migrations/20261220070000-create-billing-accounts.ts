import { column, defineMigration } from "#framework/database";

export const createBillingAccounts = defineMigration("20261220070000_create_billing_accounts", {
  up(schema) {
    schema.createTable(
      "billing_accounts",
      {
        id: column.id(),
        workspace_id: column.references("tenants", { onDelete: "set null" }).nullable(),
        customer: column.string(255),
        status: column.string(40).nullable(),
        seats: column.integer().default(0),
        period_ends_at: column.datetime().nullable(),
        cancels_at: column.datetime().nullable(),
        grace_ends_at: column.datetime().nullable(),
        readings_begun: column.integer().default(0),
        reading_stored: column.integer().default(0),
      },
      { unique: [["workspace_id"], ["customer"]] },
    );
  },
  down(schema) {
    schema.dropTable("billing_accounts");
  },
});
