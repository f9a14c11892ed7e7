import { column, defineMigration } from "#framework/database";

export const addPauseToWebhookEndpoints = defineMigration("20261220070500_add_pause_to_webhook_endpoints", {
  up(schema) {
    schema.addColumn("webhook_endpoints", "busy_since", column.datetime().nullable());
    schema.addColumn("webhook_endpoints", "busy_answers", column.integer().default(0));
    schema.addColumn("webhook_endpoints", "paused_until", column.datetime().nullable());
  },
  down(schema) {
    schema.dropColumn("webhook_endpoints", "paused_until");
    schema.dropColumn("webhook_endpoints", "busy_answers");
    schema.dropColumn("webhook_endpoints", "busy_since");
  },
});
