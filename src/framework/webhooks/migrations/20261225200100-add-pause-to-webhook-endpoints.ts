import { column, defineMigration } from "#framework/database";

export const addPauseToWebhookEndpoints = defineMigration("20261225200100_add_pause_to_webhook_endpoints", {
  up(schema) {
    schema.addColumn("webhook_endpoints", "paused_until", column.datetime().nullable());
  },
  down(schema) {
    schema.dropColumn("webhook_endpoints", "paused_until");
  },
});
