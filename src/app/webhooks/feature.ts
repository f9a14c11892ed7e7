import { audited } from "#framework/accounts";
import { defineFeature } from "#framework/features";
import { phrase } from "#framework/i18n";
import { hostOf, WebhookEndpoint, webhookParts } from "#framework/webhooks";
import { texts } from "./lang/index.ts";
import { webhookRoutes } from "./routes.ts";
import { webhooksSection } from "./views.ts";

export const webhooks = defineFeature({
  name: "webhooks",
  includes: [webhookParts],
  texts,
  permissions: {
    "webhooks.manage": { label: phrase("Add and remove webhooks, and see their deliveries"), from: "admin" },
  },
  routes: webhookRoutes,
  audited: [
    {
      ...audited(WebhookEndpoint, phrase("webhook to"), hostOf),
      permission: "webhooks.manage",
      many: phrase("Webhooks"),
      columns: {
        secret: phrase("signing secret"),
        off: phrase("whether it is on"),
        creator_id: phrase("whose access it has"),
      },
    },
  ],
  sections: { settings: [webhooksSection] },
});
