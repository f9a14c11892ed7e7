import { User, type Workspaces } from "#framework/accounts";
import { ApiKey, hasTwoFactor } from "#framework/auth";
import type { Database } from "#framework/database";
import { Repository, TenantRepository } from "#framework/orm";
import type { AnyActor } from "./actor.ts";

/** Who asked for something that happens later, as in a job or by a link. */
export interface ActorRef {
  userId: number;
  /** None for a user's own rows. */
  tenantId: number | null;
  apiKeyId: number | null;
}

/** That person with the rights that they have now, or nothing if the guards would turn them away. */
export async function actorOf(
  { db, workspaces }: { db: Database; workspaces: Workspaces },
  { userId, tenantId, apiKeyId }: ActorRef,
): Promise<AnyActor | undefined> {
  const user = await new Repository(db, User).find(userId);
  if (!user || user.disabled_since) return undefined;
  if (tenantId === null) return { user };
  const workspace = await workspaces.findCached({ id: tenantId }, user);
  if (!workspace || workspace.tenant.standing?.suspension) return undefined;
  const { tenant, permissions } = workspace;
  if (tenant.requires_two_factor && !(await hasTwoFactor(db, user))) return undefined;
  if (apiKeyId === null) return { user, tenant, permissions };
  const apiKey = await new TenantRepository(db, ApiKey).forTenant(tenant).find(apiKeyId);
  if (!apiKey || (apiKey.expires_at && apiKey.expires_at <= db.clock.now())) return undefined;
  return {
    user,
    tenant,
    apiKey,
    permissions: permissions.intersection(new Set(workspaces.roles.expand(apiKey.scopes))),
  };
}
