import type { WorkspaceLocks } from "#framework/accounts";
import type { Database } from "#framework/database";
import { TenantRepository } from "#framework/orm";
import { Sequence } from "#framework/records/tables";

/** For an app whose `bootstrap.ts` gives `Quotas` no `locks`, and so has no table of them: it locks an unused counter. */
export const counterLocks = (db: Database): Pick<WorkspaceLocks, "take"> => ({
  async take(tenant, name) {
    const rows = new TenantRepository(db, Sequence).forTenant(tenant).query();
    if (await rows.where("name", name).lock().first()) return;
    await rows.upsert([{ name, last: 0 }], { by: ["name"], update: ["name"] });
  },
});
