import { expect, test } from "vitest";
import { Invitations, ROLES, RoleOverride, Roles, Team, Workspaces } from "#framework/accounts";
import { Database } from "#framework/database";
import { TenantRepository } from "#framework/orm";
import { startTeam } from "../small-app/start.ts";

const heldBy = async ({ app, tenant }, { user }) =>
  [...(await app.make(Workspaces).find(tenant, user)).permissions].sort();
const overridesOf = ({ app, tenant }) =>
  new TenantRepository(app.make(Database), RoleOverride).forTenant(tenant).query();

test("an app that names no roles has the three, and a wrong list of its own stops the start", () => {
  const [permissions, none] = [{ "a.read": "Read" }, { permissions: [] }];
  const usual = new Roles({ permissions, admin: { inherits: "member", ...none }, member: { permissions: ["a.*"] } });
  expect([usual.names, usual.of("admin"), usual.of("viewer")]).toEqual([ROLES, ["a.read"], []]);
  for (const roles of [{}, { owner: none }, { "Big boss": none }, { high: none, low: { inherits: "high", ...none } }])
    expect(() => new Roles({ permissions, roles })).toThrow(/The role/);
});

test("roles of an app's own are given, handed down to and refused by their rank and names", async () => {
  const roles = { editor: { inherits: "guest", permissions: ["memos.write"] }, guest: { permissions: ["memos.read"] } };
  const swap = (container) =>
    container.instance(
      Roles,
      new Roles({
        permissions: { "memos.read": "", "memos.write": "", "activity.read": "", "members.read": "" },
        roles,
      }),
    );
  const team = await startTeam({ swap });
  const { app, tenant, owner, join, roleOf } = team;
  await expect(join("member")).rejects.toThrow('There is no role "member"');
  const guest = await join("guest");
  await app.make(Team).transferOwnership(tenant, owner.user, guest.user.id);
  expect([await roleOf(owner), await heldBy(team, owner)]).toEqual(["editor", ["memos.read", "memos.write"]]);
});

test("a viewer is offered wherever a member is, and an invitation is for a member unless it says otherwise", async () => {
  const { owner, base, join, roleOf } = await startTeam();
  const colleague = await join("member");
  const page = await owner.client.get(`${base}/members`);
  expect(page.body.match(/<option value="viewer"/g)).toHaveLength(3);
  expect((await page.submit("Send invitation", { email: "a@example.test" })).text).toMatch(/a@example.test Member/);
  await owner.client.post(`${base}/members/${colleague.user.id}`, { _method: "PUT", role: "viewer" });
  expect([await roleOf(colleague), (await colleague.client.get(`${base}/members`)).text]).toEqual([
    "viewer",
    expect.stringContaining("Viewer"),
  ]);
});

test("a saved list gains what is new at its default, and never what its owner took away", async () => {
  const team = await startTeam();
  const { owner, base, join } = team;
  const [member, viewer] = [await join("member"), await join("viewer")];
  // As the first release's form sends it.
  await owner.client.post(`${base}/settings/roles`, { _method: "PUT", "admin[]": ["activity.read"] });
  expect([await heldBy(team, member), await overridesOf(team).pluck("role")]).toEqual([
    ["members.read"],
    ["admin", "member"],
  ]);
  await team.app.make(Team).setPermissions(team.tenant, owner.user, { member: [] });
  const savedWhen = (known) =>
    overridesOf(team)
      .everyRow()
      .update({ known })
      .then(() => heldBy(team, member));
  expect(await savedWhen({ permissions: ["memos.write", "activity.read"] })).toEqual(["members.read", "memos.read"]);
  expect(await savedWhen({ tables: ["memos"] })).toEqual(["members.read"]);
  expect(await savedWhen({ tables: [] })).toEqual(["members.read", "memos.read", "memos.write"]);
  // No table is called members, so this may be one that the owner refused.
  expect(await heldBy(team, await join("admin"))).not.toContain("members.manage");

  await (await owner.client.get(`${base}/settings`)).submit("Save permissions", {
    "viewer[]": ["activity.read"],
    "member[]": [],
  });
  expect([await heldBy(team, viewer), await heldBy(team, member)]).toEqual([["activity.read"], []]);
});

test("a role that holds nothing learns of no member and meets no dead link, and a manager always sees them", async () => {
  const { app, tenant, owner, base, join } = await startTeam({}, { name: "Olivia" });
  const [admin, member] = [await join("admin"), await join("member")];
  const settings = await owner.client.get(`${base}/settings`);
  const saved = await settings.submit("Save permissions", { "viewer[]": [], "member[]": ["members.manage"] });
  expect(saved.text).toContain("Member sees the members all the same");
  expect((await member.client.get(`${base}/members`)).text).toContain("Olivia");

  const home = await admin.client.post(`${base}/members/${admin.user.id}`, { _method: "PUT", role: "viewer" });
  expect([home.url, home.text]).toEqual([`${base}/dashboard`, expect.stringContaining("Role changed.")]);
  for (const path of new Set(home.body.match(new RegExp(`(?<=href=")${base}/[^"]*`, "g")))) {
    const { status, text } = await admin.client.get(path);
    expect([path, status, text]).toEqual([path, 200, expect.not.stringMatching(/Olivia|Members/)]);
  }
  expect((await admin.client.get(`${base}/members`)).status).toBe(403);

  await app.make(Team).transferOwnership(tenant, owner.user, member.user.id);
  await app.make(Team).setPermissions(tenant, member.user, { viewer: ["activity.read"] });
  expect((await admin.client.get(`${base}/activity`)).text).not.toMatch(/membership|ownership|Members/);
});

test("a demotion revokes the invitations that its subject could no longer send", async () => {
  const { app, tenant, owner, join } = await startTeam();
  const [second, invitations] = [await join("owner"), app.make(Invitations)];
  for (const role of ["owner", "admin"])
    await invitations.invite(tenant, second.user, { email: `${role}@example.test`, role });
  const open = async () => (await invitations.list(tenant)).map(({ role }) => role);
  await app.make(Team).changeRole(tenant, owner.user, second.user.id, "admin");
  expect(await open()).toEqual(["admin"]);
  await app.make(Team).setPermissions(tenant, owner.user, { admin: [] });
  expect(await open()).toEqual([]);
});
