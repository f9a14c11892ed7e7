import { expect, test } from "vitest";
import { Team, WorkspaceLocks } from "#framework/accounts";
import { Database } from "#framework/database";
import { NotFoundError } from "#framework/errors";
import { TenantRepository } from "#framework/orm";
import { atOnce } from "#framework/testing";
import { Memo } from "../small-app/memo.ts";
import { startTeam } from "../small-app/start.ts";

async function start() {
  const team = await startTeam();
  const db = team.app.make(Database);
  const memos = new TenantRepository(db, Memo).forTenant(team.tenant);
  const addOnce = async (title) => {
    if (!(await memos.query().where({ title }).exists())) await memos.create({ title, body: "" });
  };
  return { ...team, db, memos, addOnce, locks: new WorkspaceLocks(db), team: team.app.make(Team) };
}

test.for(["by themselves", "in open transactions"])(
  "taken %s, from their first use, the workspace's lock and a member's keep a rule without a deadlock",
  async (where) => {
    const { db, locks, tenant, memos, addOnce } = await start();
    // This transaction isn't retried, and a retry of the lock's own would run its task again.
    const around = (task) => (where === "by themselves" ? task() : db.transaction(task));
    let runs = 0;
    const { refusals } = await atOnce(9, (index) => {
      const userId = (index % 2) + 1;
      const again = () => {
        runs++;
        return locks.forMember(tenant, userId, () => addOnce(`of ${userId}`));
      };
      return around(() =>
        index % 3 === 2 ? locks.forWorkspace(tenant, again) : locks.forMember(tenant, userId, again),
      );
    });
    expect([refusals, runs]).toEqual([[], 9]);
    expect(await memos.query().orderBy("title").pluck("title")).toEqual(["of 1", "of 2"]);
  },
);

test("members don't wait for each other, even the first time, and the workspace's lock waits for them", async ({
  skip,
}) => {
  const { db, locks, tenant, addOnce } = await start();
  if (db.settings.driver === "sqlite") skip("SQLite has one writer at a time");
  const order = [];
  let workspace = null;
  await locks.forMember(tenant, 1, async () => {
    await db.outsideTransaction(() => locks.forMember(tenant, 2, async () => order.push("other member")));
    workspace = db.outsideTransaction(() => locks.forWorkspace(tenant, async () => order.push("workspace")));
    for (const title of "abcdef") await addOnce(title);
    order.push("first member");
  });
  await workspace;
  expect(order).toEqual(["other member", "first member", "workspace"]);
});

test("holders that insert rows don't deadlock with changes to the team, or with deleting the workspace", async () => {
  const { db, locks, team, tenant, owner, join, memos, addOnce } = await start();
  const { user } = await join("member");
  let runs = 0;
  const write = (title) => () => {
    runs++;
    return addOnce(title);
  };
  const changes = [
    (title) => locks.forWorkspace(tenant, write(title)),
    (title) => locks.forMember(tenant, user.id, write(title)),
    (title) => db.transaction(() => team.rename(tenant, owner.user, title)),
    () => db.transaction(() => team.changeRole(tenant, owner.user, user.id, "admin")),
    (title) => db.transaction(() => memos.create({ title, body: "" })),
  ];
  expect((await atOnce(10, (index) => changes[index % 5](`${index}`))).refusals).toEqual([]);
  let deleted = null;
  await locks.forMember(tenant, user.id, async () => {
    deleted = db.outsideTransaction(() => db.transaction(() => team.delete(tenant, owner.user)));
    for (let read = 0; read < 20; read++) await memos.query().count();
    await write("last")();
  });
  await deleted;
  expect(runs).toBe(5);
  await expect(locks.forWorkspace(tenant, write("late"))).rejects.toThrow(NotFoundError);
});

test("a task that fails is undone, and a snapshot's transaction is refused", async () => {
  const { db, locks, tenant, memos, addOnce } = await start();
  const failing = () => locks.forWorkspace(tenant, () => addOnce("a").then(() => Promise.reject(new Error("No"))));
  await locks.forWorkspace(tenant, () => expect(failing()).rejects.toThrow("No"));
  expect(await memos.query().count()).toBe(0);
  await expect(db.transaction(failing, { isolation: "repeatable read" })).rejects.toThrow("could miss");
});
