import { expect, test } from "vitest";
import { RoleOverride, renamePermissions, User, Workspaces } from "#framework/accounts";
import { ApiKeys } from "#framework/auth";
import { column, Database, defineMigration, sql } from "#framework/database";
import { defineFeature } from "#framework/features";
import { Repository, TenantRepository } from "#framework/orm";
import { startTeam } from "../small-app/start.ts";

// The app has the new names, and its rows the old.
const RENAMES = { "letters.read": "memos.read", "letters.write": "memos.write" };

test("what an owner took away stays so after a rename, however old the saved list", async () => {
  const { app, tenant, join } = await startTeam();
  const [db, { user }] = [app.make(Database), await join("member")];
  const lists = new TenantRepository(db, RoleOverride).forTenant(tenant);
  await lists.createMany(["member", "viewer"].map((role) => ({ role, permissions: [] })));
  const held = async () => {
    const current = await new Repository(db, User).findOrFail(user.id);
    const { permissions } = await app.make(Workspaces).findCached(tenant, current);
    // Every list from before that permission gains it.
    return [...permissions].filter((name) => name !== "members.read").sort();
  };
  async function heldAfter(permissions, known, ...renames) {
    await lists.query().everyRow().update({ permissions, known });
    await held();
    for (const each of renames) await renamePermissions(db, each);
    return held();
  }
  const knewBoth = { permissions: ["letters.read", "letters.write", "activity.read"] };
  expect(await heldAfter(["letters.read"], knewBoth, RENAMES)).toEqual(["memos.read"]);
  expect(await heldAfter(["letters.write"], null, RENAMES)).toEqual(["memos.write"]);
  expect(await heldAfter([], { permissions: ["letters.read", "activity.read"] }, RENAMES)).toEqual(["memos.write"]);
  // The table memos is newer than this list, which alone would give the defaults.
  expect(await heldAfter([], { tables: ["letters"] }, RENAMES)).toEqual([]);
  // These two were named for a newer table, so they keep their defaults through any number of renames.
  const away = { "memos.read": "letters.read", "memos.write": "letters.write" };
  expect(await heldAfter([], { tables: [] }, away, RENAMES)).toEqual(["memos.read", "memos.write"]);
  const swap = { "memos.read": "memos.write", "memos.write": "memos.read" };
  expect(await heldAfter(["memos.read"], null, swap)).toEqual(["memos.write"]);
});

test("API keys and webhook endpoints keep what their scopes allowed, and gain nothing", async () => {
  const up = (schema) => schema.createTable("webhook_endpoints", { id: column.id(), scopes: column.json().nullable() });
  const hooks = defineFeature({ name: "hooks", migrations: [defineMigration("20300101000000_hooks", { up })] });
  const { app, tenant, owner } = await startTeam({ features: [hooks] });
  const [db, keys] = [app.make(Database), app.make(ApiKeys)];
  for (const scope of ["memos.read", "memos.*", "*", "activity.read"])
    await keys.create(tenant, owner.user, { name: scope, scopes: [scope] });
  const many = Array(501).fill(sql`(${'["memos.read"]'})`);
  await db.execute(sql`insert into webhook_endpoints (scopes) values (null), ${sql.join(many)}`);

  await renamePermissions(db, { "memos.read": "crm.read" });
  const scopes = (await keys.list(tenant)).map((key) => key.scopes);
  expect(scopes).toEqual([["crm.read"], ["memos.*", "crm.read"], ["*"], ["activity.read"]]);
  const endpoints = await db.query(sql`select scopes from webhook_endpoints order by id`);
  expect(endpoints.map((row) => JSON.parse(row.scopes))).toEqual([null, ...Array(501).fill(["crm.read"])]);
  await expect(renamePermissions(db, { "memos.*": "crm.*" })).rejects.toThrow("not the name of one permission");
  await expect(renamePermissions(db, { a: "c", b: "c" })).rejects.toThrow('both be named "c"');
});
