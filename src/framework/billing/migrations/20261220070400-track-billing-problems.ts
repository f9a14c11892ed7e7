import { column, defineMigration } from "#framework/database";

export const trackBillingProblems = defineMigration("20261220070400_track_billing_problems", {
  up(schema) {
    schema.addColumn("billing_accounts", "members", column.integer().default(0));
    schema.addColumn("billing_accounts", "invoice_voided", column.boolean().default(false));
    schema.addColumn("billing_accounts", "problem", column.string(64).nullable());
    schema.addColumn("billing_accounts", "contact_id", column.integer().nullable());
    schema.addColumn("billing_accounts", "contact_email", column.string(254).nullable());
  },
  down(schema) {
    for (const name of ["contact_email", "contact_id", "problem", "invoice_voided", "members"])
      schema.dropColumn("billing_accounts", name);
  },
});
