import { Membership, TenantDeleted } from "#framework/accounts";
import { defineFeature, handles, hears, withService } from "#framework/features";
import { phrase } from "#framework/i18n";
import { type Entity, EntityCreated, EntityDeleted, EntityUpdated } from "#framework/orm";
import { Quotas } from "#framework/quotas";
import { RoomAsked } from "#framework/records";
import { every } from "#framework/schedule";
import { BillingAccount } from "./account.ts";
import { ReconcileBillingCommand, SetPlanCommand } from "./commands.ts";
import { CancelOrphans, SyncSeats } from "./jobs.ts";
import { texts } from "./lang/index.ts";
import { createBillingAccounts } from "./migrations/20261220070000-create-billing-accounts.ts";
import { billingRoutes } from "./routes.ts";
import { BillingSettings } from "./settings.ts";
import { StripeBilling } from "./stripe-billing.ts";
import { billingSection } from "./views.ts";

const ofMembers = { critical: true, when: ({ model }: Entity) => model === Membership };

export const billing = defineFeature({
  name: "billing",
  models: [BillingAccount],
  migrations: [createBillingAccounts],
  texts,
  permissions: {
    "billing.read": { label: phrase("See the plan and its usage"), from: "admin" },
    "billing.manage": { label: phrase("Subscribe, pay and cancel"), from: "owner" },
  },
  routes: withService(BillingSettings, billingRoutes),
  jobs: [handles(SyncSeats, [StripeBilling, "sync"]), handles(CancelOrphans, [StripeBilling, "cancelOrphans"])],
  listeners: [
    hears(EntityCreated, [Quotas, "check"], { critical: true }),
    hears(EntityUpdated, [Quotas, "check"], { critical: true }),
    hears(RoomAsked, [Quotas, "answer"], { critical: true }),
    hears(EntityCreated, [StripeBilling, "membersChanged"], ofMembers),
    hears(EntityDeleted, [StripeBilling, "membersChanged"], ofMembers),
    hears(TenantDeleted, [StripeBilling, "workspaceDeleted"], { critical: true }),
  ],
  schedule: [
    {
      name: "reconcile billing",
      when: every.day("04:15"),
      run: withService(StripeBilling, (stripe, { signal }) => stripe.reconcileAll(signal)),
    },
  ],
  commands: [SetPlanCommand, ReconcileBillingCommand],
  sections: { settings: [withService(BillingSettings, billingSection)] },
});
