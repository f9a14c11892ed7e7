import { expect, test } from "vitest";
import { Membership, Team, Tenant, TenantDeleted, Workspaces } from "#framework/accounts";
import { ApiKeys } from "#framework/auth";
import { column, Database, defineMigration } from "#framework/database";
import { ConflictError } from "#framework/errors";
import { Events } from "#framework/events";
import { defineFeature, Features } from "#framework/features";
import { defineModel, EntityDeleted, Repository, TenantRepository } from "#framework/orm";
import { AccountDeletion } from "#framework/privacy";
import { Sessions } from "#framework/session";
import { startTeam } from "../small-app/start.ts";

const Folder = defineModel({
  table: "big_folders",
  tenant: true,
  columns: { id: column.id(), parent_id: column.references("big_folders", { onDelete: "restrict" }).nullable() },
});
const Sheet = defineModel({
  table: "big_sheets",
  tenant: true,
  softDeletes: true,
  columns: { id: column.id(), folder_id: column.references(Folder, { onDelete: "restrict" }) },
});
const Contract = defineModel({
  table: "big_contracts",
  columns: {
    id: column.id(),
    holder_id: column.references(Tenant, { onDelete: "restrict" }).nullable(),
    payer_id: column.references(Tenant, { onDelete: "set null" }).nullable(),
    folder_id: column.references(Folder, { onDelete: "restrict" }).nullable(),
  },
});

/** A workspace of over 5,000 rows, among them a tree whose parents are newer than their children, and a neighbour. */
async function startLarge() {
  const own = [Folder, Sheet, Contract];
  const up = (schema) => own.map(({ table, columns }) => schema.createTable(table, columns));
  const big = defineFeature({ name: "big", models: own, migrations: [defineMigration("20300103000000_big", { up })] });
  const team = await startTeam({ features: [big] });
  const db = team.app.make(Database);
  const rows = (model, tenant = team.tenant) => new TenantRepository(db, model).forTenant(tenant).query();
  const neighbour = await team.app.createWorkspace();
  for (const [tenant, count] of [
    [team.tenant, 1200],
    [neighbour.tenant, 2],
  ]) {
    await rows(Folder, tenant).insertMany(Array(count).fill({ parent_id: null }));
    const ids = await rows(Folder, tenant).orderBy("id").pluck("id");
    await rows(Folder, tenant)
      .whereIn("id", ids.slice(0, count / 2))
      .update({ parent_id: ids.at(-1) });
    await rows(Sheet, tenant).insertMany([...ids, ...ids, ...ids, ...ids].map((folder_id) => ({ folder_id })));
  }
  await rows(Sheet).where("id", "<", 100).delete();
  const counts = (tenant) =>
    Array.fromAsync([rows(Folder, tenant), rows(Sheet, tenant).withTrashed()], (all) => all.count());
  const isStored = () => new Repository(db, Tenant).query().where("id", team.tenant.id).exists();
  return { ...team, db, rows, neighbour, counts, isStored, contracts: new Repository(db, Contract) };
}

test("a large workspace closes at once for everyone, and a job removes its rows and no one else's", async () => {
  const { app, db, tenant, base, owner, join, neighbour, counts, isStored, contracts } = await startLarge();
  const [member, workspaces] = [await join("member"), app.make(Workspaces)];
  const key = await app.make(ApiKeys).create(tenant, owner.user, { name: "All", scopes: ["*"] });
  const contract = await contracts.create({ payer_id: tenant.id });
  expect((await member.client.get(base)).status).toBe(200);
  const heard = [app.record(TenantDeleted), app.record(EntityDeleted)];

  await app.make(Team).delete(tenant, owner.user);
  expect([
    await counts(),
    (await member.client.get(base)).status,
    await app
      .make(ApiKeys)
      .verify(key)
      .catch(({ status }) => status),
    await workspaces.of(owner.user),
    await workspaces.tenant(tenant.id),
    (await contracts.find(contract.id)).payer_id,
    await new TenantRepository(db, Membership).forTenant(tenant).query().count(),
  ]).toEqual([[1200, 4800], 404, 401, [], undefined, null, 0]);
  await expect(workspaces.setStanding(tenant, { suspension: undefined })).rejects.toMatchObject({ status: 404 });
  await expect(workspaces.addMember(tenant, neighbour.user, "owner")).rejects.toMatchObject({ status: 404 });

  await app.drainQueue();
  expect([await counts(), await isStored(), await counts(neighbour.tenant)]).toEqual([[0, 0], false, [2, 8]]);
  expect(heard.map((events) => events.map(({ data }) => data.tenantId ?? data.id))).toEqual([[tenant.id], [tenant.id]]);
});

test("a removal that is cut short after any batch goes on with what is left, and takes rows that came late", async () => {
  const { app, tenant, owner, rows, counts, isStored } = await startLarge();
  const team = app.make(Team);
  await team.delete(tenant, owner.user);
  const left = [6000];
  while (!(await team.removeRows(tenant.id, () => true))) {
    if (left.length === 11) await rows(Sheet).insert({ folder_id: await rows(Folder).insert({ parent_id: null }) });
    left.push((await counts()).reduce((sum, count) => sum + count));
  }
  expect([Math.max(...left.slice(1).map((count, step) => left[step] - count)), await isStored()]).toEqual([500, false]);
});

test("the app's own refusal, by a listener or a key, leaves a large workspace open and whole", async () => {
  const { app, tenant, base, owner, rows, counts, contracts } = await startLarge();
  const refused = (message) => expect(app.make(Team).delete(tenant, owner.user)).rejects.toThrow(message);
  const paid = await contracts.create({ payer_id: tenant.id });
  for (const values of [{ holder_id: tenant.id }, { folder_id: (await rows(Folder).first()).id }]) {
    const { id } = await contracts.create(values);
    await refused("others still refer to it");
    await contracts.delete(id);
  }
  let refusing = null;
  for (const type of [TenantDeleted, EntityDeleted]) {
    const refuse = () => type === refusing && Promise.reject(new ConflictError("Pay first."));
    app.make(Events).listen(type, refuse, { critical: true });
    refusing = type;
    await refused("Pay first.");
  }
  expect([
    await app.drainQueue(),
    await app.make(Team).removeRows(tenant.id, () => false),
    await counts(),
    (await owner.client.get(base)).status,
    (await contracts.find(paid.id)).payer_id,
  ]).toEqual([0, true, [1200, 4800], 200, tenant.id]);
});

test("deleting the account of a large workspace's only member closes it too", async () => {
  const { app, owner, counts, isStored } = await startLarge();
  const [db, features, workspaces, team, sessions] = [Database, Features, Workspaces, Team, Sessions].map(app.make);
  await new AccountDeletion({ db, features, workspaces, team, sessions }).delete(owner.user);
  expect(await counts()).toEqual([1200, 4800]);
  await app.drainQueue();
  expect(await isStored()).toBe(false);
});
