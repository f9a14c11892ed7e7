import type { Database } from "#framework/database";
import { UsageError } from "#framework/errors";
import { Repository } from "#framework/orm";
import { Tenant, type TenantRow } from "./models.ts";

/** The workspace whose id was typed as a command's argument. @internal */
export async function tenantFromArgument(db: Database, id: string): Promise<TenantRow> {
  const tenant = /^\d{1,9}$/.test(id) && (await new Repository(db, Tenant).find(Number(id)));
  if (tenant) return tenant;
  const fix = "Give the number after /tenant/ in its address.";
  throw new UsageError("UNKNOWN_TENANT", `There is no workspace ${id}.`, fix);
}
