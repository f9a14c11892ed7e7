import { tenantFromArgument, type Workspaces } from "#framework/accounts";
import { type Command, defineCommand } from "#framework/console";
import { token } from "#framework/container";
import type { Database } from "#framework/database";
import { UsageError } from "#framework/errors";
import type { Terminal } from "#framework/log";
import type { Quotas } from "#framework/quotas";
import { PROBLEMS } from "./account.ts";
import { type Plans, setPlan } from "./plans.ts";
import type { BillingSettings } from "./settings.ts";
import type { StripeBilling } from "./stripe-billing.ts";

/** What `bootstrap.ts` binds to `billingCommands`. */
export const BillingCommands = token<Command[]>("BillingCommands");

interface Parts {
  settings: BillingSettings;
  plans: Plans;
  db: Database;
  workspaces: Workspaces;
  quotas: Quotas;
  billing: () => StripeBilling;
  terminal: Terminal;
}

/** `plan:set` and `billing:reconcile`. */
export const billingCommands = (parts: Parts): Command[] => [setPlanCommand(parts), reconcileCommand(parts)];

function needs({ driver }: BillingSettings, wanted: BillingSettings["driver"]): void {
  if (driver !== wanted)
    throw new UsageError(
      "WRONG_BILLING_DRIVER",
      `BILLING_DRIVER is ${driver}.`,
      `This command is for BILLING_DRIVER=${wanted}.`,
    );
}

const setPlanCommand = ({ settings, plans, db, workspaces, quotas, terminal }: Parts): Command =>
  defineCommand({
    name: "plan:set",
    description: "Move a workspace to a plan",
    arguments: {
      tenant_id: { description: "The workspace's id" },
      plan: { description: Object.keys(plans).join(", ") },
    },
    async run({ tenant_id, plan }) {
      needs(settings, "manual");
      if (!Object.hasOwn(plans, plan))
        throw new UsageError(
          "UNKNOWN_PLAN",
          `There is no plan "${plan}".`,
          `There are: ${Object.keys(plans).join(", ")}.`,
        );
      const tenant = await tenantFromArgument(db, tenant_id);
      await setPlan(workspaces, tenant, { name: plan });
      terminal.line(`${tenant.name} is on the ${plan} plan.`);
      for (const { name, used, limit = used } of await quotas.usage(tenant))
        if (used > limit)
          terminal.line(`It is over its limit of ${name}, with ${used} of ${limit}. It keeps them, and can add none.`);
    },
  });

const reconcileCommand = ({ settings, billing, terminal }: Parts): Command =>
  defineCommand({
    name: "billing:reconcile",
    description:
      "Read every workspace's subscription from Stripe, and correct its plan and seats. Lists what needs a person",
    async run() {
      needs(settings, "stripe");
      const { read, failed } = await billing().reconcileAll();
      terminal.line(`Reconciled: ${read}. Failed: ${failed}.`);
      for (const { workspace, customer, problem } of await billing().problems()) {
        const who = workspace
          ? `${workspace.name} (${workspace.id}, ${customer})`
          : `A deleted workspace (${customer})`;
        terminal.line(`${who}: ${PROBLEMS[problem]}`);
      }
      if (failed > 0) return 1;
      for (const problem of await billing().priceProblems()) terminal.line(problem);
      return 0;
    },
  });
