import type { Standing, Workspaces } from "#framework/accounts";
import type { TenantRef } from "#framework/orm";

/** What billing needs to know of one of the app's plans. */
export interface PlanPrice {
  /** The lookup key of a recurring price in Stripe, for one member. A plan with none can't be bought. */
  readonly price?: string;
  /** For a workspace's first subscription. */
  readonly trialDays?: number;
}

/** The app's plans, by name. */
export type Plans = Readonly<Record<string, PlanPrice>>;

/** Writes `plan` in a workspace's standing, where the app's `AllowanceOf` reads it. */
export async function setPlan(
  workspaces: Workspaces,
  tenant: TenantRef,
  plan: { name: string; untilMs?: number } | undefined,
): Promise<void> {
  // The app declares this key of `Standing`, so that one without billing may use the name for something else.
  await workspaces.setStanding(tenant, { plan } as unknown as Standing);
}
