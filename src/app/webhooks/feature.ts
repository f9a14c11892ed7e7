import { audited } from "#framework/accounts";
import { defineFeature, handles, hears, withService } from "#framework/features";
import { phrase } from "#framework/i18n";
import { EntityCreated, EntityDeleted, EntityUpdated } from "#framework/orm";
import { RecordsImported } from "#framework/records";
import { every } from "#framework/schedule";
import { hostOf, WebhookDelivery, WebhookEndpoint } from "./endpoint.ts";
import { SendWebhooks } from "./jobs.ts";
import { texts } from "./lang/index.ts";
import { createWebhookTables } from "./migrations/20261220070100-create-webhook-tables.ts";
import { WebhookPublisher } from "./publisher.ts";
import { webhookRoutes } from "./routes.ts";
import { WebhookSender } from "./sender.ts";
import { webhooksSection } from "./views.ts";

export const webhooks = defineFeature({
  name: "webhooks",
  models: [WebhookEndpoint, WebhookDelivery],
  migrations: [createWebhookTables],
  texts,
  permissions: {
    "webhooks.manage": { label: phrase("Add and remove webhooks, and see their deliveries"), from: "admin" },
  },
  routes: webhookRoutes,
  jobs: [handles(SendWebhooks, [WebhookSender, "send"])],
  listeners: [
    hears(EntityCreated, [WebhookPublisher, "changed"], { critical: true }),
    hears(EntityUpdated, [WebhookPublisher, "changed"], { critical: true }),
    hears(EntityDeleted, [WebhookPublisher, "changed"], { critical: true }),
    hears(RecordsImported, [WebhookPublisher, "imported"], { critical: true }),
  ],
  schedule: [
    {
      name: "sweep webhooks",
      when: every.hour({ minute: 55 }),
      run: withService(WebhookSender, (sender) => sender.sweep()),
    },
  ],
  audited: [{ ...audited(WebhookEndpoint, phrase("webhook to"), hostOf), permission: "webhooks.manage" }],
  sections: { settings: [webhooksSection] },
});
