import { StandingChanged } from "#framework/accounts";
import { type FeatureParts, handles, hears, withService } from "#framework/features";
import { EntityCreated, EntityDeleted, EntityUpdated } from "#framework/orm";
import { RecordsImported } from "#framework/records";
import { every } from "#framework/schedule";
import { WebhookDelivery, WebhookEndpoint } from "./endpoint.ts";
import { WebhookEndpoints } from "./endpoints.ts";
import { SendWebhooks } from "./jobs.ts";
import { createWebhookTables } from "./migrations/20261220070100-create-webhook-tables.ts";
import { addPauseToWebhookEndpoints } from "./migrations/20261220070500-add-pause-to-webhook-endpoints.ts";
import { WebhookPublisher } from "./publisher.ts";
import { WebhookSender } from "./sender.ts";

/** For the webhooks feature's `includes`: its tables, and all that turns changes into deliveries and sends them. */
export const webhookParts: FeatureParts = {
  models: [WebhookEndpoint, WebhookDelivery],
  migrations: [createWebhookTables, addPauseToWebhookEndpoints],
  jobs: [handles(SendWebhooks, [WebhookSender, "send"])],
  listeners: [
    hears(EntityCreated, [WebhookPublisher, "changed"], { critical: true }),
    hears(EntityUpdated, [WebhookPublisher, "changed"], { critical: true }),
    hears(EntityDeleted, [WebhookPublisher, "changed"], { critical: true }),
    hears(RecordsImported, [WebhookPublisher, "imported"], { critical: true }),
    hears(StandingChanged, [WebhookEndpoints, "resumed"], {
      critical: true,
      when: ({ before, after }) => before.suspension !== undefined && after.suspension === undefined,
    }),
  ],
  schedule: [
    {
      name: "sweep webhooks",
      when: every.hour({ minute: 55 }),
      run: withService(WebhookSender, (sender) => sender.sweep()),
    },
  ],
};
