import { type Database, sql } from "#framework/database";
import { type TenantRef, TenantRepository } from "#framework/orm";
import { RoleOverride } from "./models.ts";
import { MEMBERS_READ, type RoleOverrides, type Roles } from "./roles.ts";

/** The names of the database's tables. */
export async function tablesIn(db: Database): Promise<string[]> {
  const own = db.settings.driver === "mysql" ? sql`database()` : sql`current_schema()`;
  const rows = await db.query<{ name: string }>(
    db.settings.driver === "sqlite"
      ? sql`select name from sqlite_master where type = 'table'`
      : sql`select table_name as name from information_schema.tables where table_schema = ${own}`,
  );
  return rows.map(({ name }) => name);
}

/** A tenant's own lists, each with the role's default for every permission that the app has gained since it was saved. */
export async function readOverrides(db: Database, roles: Roles, tenant: TenantRef): Promise<RoleOverrides> {
  const overrides: RoleOverrides = {};
  const tableOf = (permission: string): string => permission.replace(/\..*/, "");
  for (const { role, permissions, known } of await new TenantRepository(db, RoleOverride)
    .forTenant(tenant)
    .query()
    .get()) {
    const unticked = known ? roles.defaultsOf(role).filter((name) => !permissions.includes(name)) : [];
    let gained = unticked.filter((name) =>
      known && "tables" in known ? !known.tables.includes(tableOf(name)) : !known?.permissions.includes(name),
    );
    // An older list doesn't say what its owner refused. Only a permission that is named for a newer table can't be that.
    // Nor can the list of members, which everyone saw then.
    if (known && "tables" in known && gained.some((name) => name !== MEMBERS_READ)) {
      const tables = await tablesIn(db);
      gained = gained.filter((name) => name === MEMBERS_READ || tables.includes(tableOf(name)));
    }
    overrides[role] = [...permissions, ...gained];
  }
  return overrides;
}
