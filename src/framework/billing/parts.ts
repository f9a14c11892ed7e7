import { TenantDeleted } from "#framework/accounts";
import { type FeatureParts, handles, hears, withService } from "#framework/features";
import { EntityCreated, EntityDeleted, EntityUpdated } from "#framework/orm";
import { Quotas } from "#framework/quotas";
import { RoomAsked } from "#framework/records";
import { every } from "#framework/schedule";
import { BillingAccount } from "./account.ts";
import { BillingCommands } from "./commands.ts";
import { CancelOrphans, SyncSeats } from "./jobs.ts";
import { createBillingAccounts } from "./migrations/20261220070000-create-billing-accounts.ts";
import { trackBillingProblems } from "./migrations/20261220070400-track-billing-problems.ts";
import { concernsBilling, StripeBilling } from "./stripe-billing.ts";

const ofMembers = { critical: true, when: concernsBilling };

/** For the billing feature's `includes`: its table, the checks of limits, and all that keeps it in step with Stripe. */
export const billingParts: FeatureParts = {
  models: [BillingAccount],
  migrations: [createBillingAccounts, trackBillingProblems],
  jobs: [handles(SyncSeats, [StripeBilling, "sync"]), handles(CancelOrphans, [StripeBilling, "cancelOrphans"])],
  listeners: [
    hears(EntityCreated, [Quotas, "check"], { critical: true }),
    hears(EntityUpdated, [Quotas, "check"], { critical: true }),
    hears(RoomAsked, [Quotas, "answer"], { critical: true }),
    hears(EntityCreated, [StripeBilling, "membersChanged"], ofMembers),
    hears(EntityUpdated, [StripeBilling, "membersChanged"], ofMembers),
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
  commands: [BillingCommands],
};
