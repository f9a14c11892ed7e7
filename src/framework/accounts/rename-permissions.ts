import { randomUUID } from "node:crypto";
import { type Database, rowsInBatches, sql } from "#framework/database";
import { UsageError } from "#framework/errors";
import type { KnownPermissions } from "./models.ts";
import { isNewer, tablesIn } from "./role-overrides.ts";
import { matches } from "./roles.ts";

type Renames = ReadonlyMap<string, string>;

const LISTS = [
  ["role_overrides", "permissions"],
  ["api_keys", "scopes"],
  ["webhook_endpoints", "scopes"],
] as const;

/**
 * For a migration's `run` step: gives permissions their new names in workspaces' own roles, API keys and webhooks, so
 * that what an owner gave or took away stays so. `renamePermissions(db, { "customers.read": "crm.read" })`
 */
export async function renamePermissions(db: Database, names: Readonly<Record<string, string>>): Promise<void> {
  const renames = checked(names);
  await db.transaction(async () => {
    const tables = await tablesIn(db);
    for (const [table, column] of LISTS)
      if (tables.includes(table)) await rewrite(db, table, column, (list: string[]) => renamedList(list, renames));
    await rewrite(db, "role_overrides", "known", (known: KnownPermissions) => renamedKnown(known, renames, tables));
    // Everyone's cached access has the old names.
    await db.execute(sql`update users set access_stamp = ${randomUUID()}`);
  });
}

function checked(names: Readonly<Record<string, string>>): Renames {
  const pairs = Object.entries(names);
  const unfit = pairs.flat().find((name) => !name || name.includes("*"));
  if (unfit !== undefined) {
    const fix = 'List each permission by its whole name, as in { "customers.read": "crm.read" }.';
    throw new UsageError("BAD_PERMISSION", `"${unfit}" is not the name of one permission.`, fix);
  }
  const twice = Object.values(names).find((name, index, all) => all.indexOf(name) < index);
  if (twice) {
    const fix = "A role that was refused one of them would get it back. Rename only the one that should decide.";
    throw new UsageError("BAD_PERMISSION", `Two permissions would both be named "${twice}".`, fix);
  }
  return new Map(pairs);
}

// `customers.*` stays, for any that keep their names, and is joined by `crm.read`. `crm.*` might allow more than it did.
function renamedList(list: readonly string[], renames: Renames): string[] {
  const renamed = list.flatMap((entry) => {
    if (!entry.endsWith("*")) return [renames.get(entry) ?? entry];
    const leaving = [...renames].filter(([from, to]) => matches(entry, from) && !matches(entry, to));
    return [entry, ...leaving.map(([, to]) => to)];
  });
  return [...new Set(renamed)];
}

async function renamedKnown(known: KnownPermissions, renames: Renames, tables: string[]): Promise<KnownPermissions> {
  if ("permissions" in known) return { permissions: renamedList(known.permissions, renames) };
  const answers = Object.entries(known.isNewer ?? {}).filter(([name]) => !renames.has(name));
  for (const [from, to] of renames) answers.push([to, await isNewer(from, known, async () => tables)]);
  return { tables: known.tables, isNewer: Object.fromEntries(answers) };
}

/** Changes each value of a JSON column. Raw SQL, since the models may have changed by the time a migration runs. */
async function rewrite<T>(
  db: Database,
  table: string,
  column: string,
  change: (value: T) => T | Promise<T>,
): Promise<void> {
  const [from, json] = [sql.id(table), sql.id(column)];
  const rows = sql`select id, ${json} as ${sql.id("stored")} from ${from} where ${json} is not null`;
  for await (const { id, stored } of rowsInBatches<{ id: number; stored: string }>(db, rows)) {
    const value: T = JSON.parse(stored);
    const changed = JSON.stringify(await change(value));
    if (changed !== JSON.stringify(value))
      await db.execute(sql`update ${from} set ${json} = ${changed} where id = ${id}`, { batched: true });
  }
}
