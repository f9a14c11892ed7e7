import { BillingSettings, billingParts, StripeBilling } from "#framework/billing";
import { defineFeature, withService } from "#framework/features";
import { phrase } from "#framework/i18n";
import { texts } from "./lang/index.ts";
import { problemsSection } from "./operator-section.ts";
import { pricingLink } from "./pricing-views.ts";
import { billingRoutes } from "./routes.ts";
import { billingSection } from "./views.ts";

export const billing = defineFeature({
  name: "billing",
  includes: [billingParts],
  texts,
  permissions: {
    "billing.read": { label: phrase("See the plan and its usage"), from: "admin" },
    "billing.manage": { label: phrase("Subscribe, pay and cancel"), from: "owner" },
  },
  routes: withService(BillingSettings, billingRoutes),
  sections: {
    settings: [withService(BillingSettings, billingSection)],
    suspended: [withService(BillingSettings, billingSection)],
    landing: [withService(BillingSettings, pricingLink)],
    operator: [withService(StripeBilling, problemsSection)],
  },
});
