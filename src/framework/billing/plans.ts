import type { Standing, Workspaces } from "#framework/accounts";
import type { TenantRef } from "#framework/orm";

/** How long one payment may be for. */
export const INTERVALS = ["month", "year"] as const;

/** How long one payment is for. */
export type Interval = (typeof INTERVALS)[number];

/** What billing needs to know of one of the app's plans. */
export interface PlanPrice {
  /** The lookup key of a monthly price in Stripe, for one member. */
  readonly price?: string;
  /** The same for a yearly price. A plan with neither can't be bought. */
  readonly yearlyPrice?: string;
  /** What the app's pages say that one member costs, as decimals. */
  readonly amounts?: Readonly<Partial<Record<Interval, string>>>;
  /** For a workspace's first subscription. */
  readonly trialDays?: number;
}

/** The app's plans, by name. */
export type Plans = Readonly<Record<string, PlanPrice>>;

/** The name of the plan in a workspace's standing, even if its time is up. */
export const planIn = (standing: Standing | null): string | undefined => Object(standing).plan?.name;

/** Writes `plan` in a workspace's standing, where the app's `AllowanceOf` reads it. */
export async function setPlan(
  workspaces: Workspaces,
  tenant: TenantRef,
  plan: { name: string; untilMs?: number } | undefined,
): Promise<void> {
  // The app declares this key of `Standing`, so that one without billing may use the name for something else.
  await workspaces.setStanding(tenant, { plan } as unknown as Standing);
}
