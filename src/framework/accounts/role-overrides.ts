import { type Database, sql } from "#framework/database";
import { type TenantRef, TenantRepository } from "#framework/orm";
import { type KnownPermissions, RoleOverride } from "./models.ts";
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

/** Whether the app has gained a permission since a list was saved. `tables` gives the database's tables. */
export async function isNewer(
  name: string,
  known: KnownPermissions,
  tables: () => Promise<string[]>,
): Promise<boolean> {
  if ("permissions" in known) return !known.permissions.includes(name);
  if (known.isNewer && Object.hasOwn(known.isNewer, name)) return known.isNewer[name] === true;
  // An older list doesn't say what its owner refused. Only a permission that is named for a newer table can't be that.
  // Nor can the list of members, which everyone saw then.
  if (name === MEMBERS_READ) return true;
  const table = name.replace(/\..*/, "");
  return !known.tables.includes(table) && (await tables()).includes(table);
}

/** A tenant's own lists, each with the role's default for every permission that the app has gained since it was saved. */
export async function readOverrides(db: Database, roles: Roles, tenant: TenantRef): Promise<RoleOverrides> {
  const overrides: RoleOverrides = {};
  let read: Promise<string[]> | undefined;
  const tables = (): Promise<string[]> => (read ??= tablesIn(db));
  const saved = await new TenantRepository(db, RoleOverride).forTenant(tenant).query().get();
  for (const { role, permissions, known } of saved) {
    const gained: string[] = [];
    for (const name of roles.defaultsOf(role))
      if (known && !permissions.includes(name) && (await isNewer(name, known, tables))) gained.push(name);
    overrides[role] = [...permissions, ...gained];
  }
  return overrides;
}
