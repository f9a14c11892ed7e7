// What the pages about members, keys and two-factor say is true, and warns before something is lost.
import { expect } from "vitest";
import { Team } from "#framework/accounts";
import { ApiKeys } from "#framework/auth";
import { totp } from "../../../src/framework/auth/totp.ts";
import { lastLink } from "../../support/app.ts";
import { apiOf, bearer, PASSWORD, startTeam } from "../../support/team.ts";
import { secretOf, turnOnTwoFactor } from "../../support/two-factor.ts";
import { shippedTest as test } from "../as-shipped.ts";

const start = () => startTeam({}, { password: PASSWORD });
const follow = (client, { body }, label) =>
  client.get(new RegExp(`href="([^"]*)">${label}`).exec(body)[1].replaceAll("&amp;", "&"));

async function requiringTwoFactor() {
  const team = await start();
  const member = await team.join("member");
  await turnOnTwoFactor(team.app, team.owner.client);
  const settings = await team.owner.client.get(`${team.base}/settings`);
  expect(settings.text).toContain("1 member has it off.");
  await settings.submit("Save rule", { required: "1" });
  return { ...team, member };
}

test("unticking a permission that a role inherits says that the role still has it", async () => {
  const { base, owner } = await start();
  const page = await owner.client.get(`${base}/settings`);
  const held = page.forms.find(({ action }) => action.endsWith("/roles")).fields["admin[]"];
  const save = async (without) =>
    (await page.submit("Save permissions", { "admin[]": held.filter((name) => name !== without) })).text;
  const inherited = await save("notes.read");
  expect(inherited).toContain("Admin has “Notes: read and export” all the same");
  expect([
    inherited.includes("Permissions saved."),
    (await save("notes.moderate")).includes("Permissions saved."),
  ]).toEqual([false, true]);
});

test("a member who declines two-factor can leave, and reaches nothing else", async () => {
  const { base, member, roleOf } = await requiringTwoFactor();
  const { client } = member;
  const closed = await follow(client, await client.get(`${base}/settings`), "Leave Acme instead");
  expect(closed.text).not.toContain("Notes");
  expect([(await closed.submit("Leave Acme")).text, await roleOf(member)]).toEqual([
    expect.stringContaining("You have left Acme."),
    undefined,
  ]);
});

test("a member who sets two-factor up goes on to the page that they wanted", async () => {
  const { app, base, member } = await requiringTwoFactor();
  const setUp = await (await member.client.get(`${base}/notes?q=plan&page=1`)).submit("Continue");
  const code = totp(secretOf(/key: ([A-Z2-7]{32})/.exec(setUp.text)[1]), app.clock.nowMs());
  const wanted = await follow(member.client, await setUp.submit("Turn on", { code }), "Continue");
  expect([wanted.status, wanted.url]).toEqual([200, `${base}/notes?q=plan&page=1`]);
});

test("an owner is warned before turning off what their workspace requires, and managers see who has it", async () => {
  const { app, base, tenant, owner, member } = await requiringTwoFactor();
  expect((await owner.client.get("/account/two-factor")).text).toMatch(
    /required in Acme. With it off, you .* are shut out.*Turn off/,
  );
  const { text } = await owner.client.get(`${base}/members`);
  for (const words of [`${owner.user.email} Two-factor on`, `${member.user.email} No two-factor`])
    expect(text).toContain(words);
  await app.make(Team).requireTwoFactor(tenant, owner.user, false);
  expect((await member.client.get(`${base}/members`)).text).not.toMatch(/two-factor/i);
});

test("keys show who made them, their last use and their expiry, and removing their maker warns of them", async () => {
  const { app, base, tenant, owner, join } = await start();
  const admin = await join("admin");
  app.clock.set(new Date("2030-01-01T12:00:00Z"));
  const make = (name, expiresAt) =>
    app.make(ApiKeys).create(tenant, admin.user, { name, scopes: ["notes.read"], expiresAt });
  const [used] = [await make("Used"), await make("Brief", app.clock.after(3600))];
  const [ownersTab, adminsTab] = [await app.signInAs(owner.user), await app.signInAs(admin.user)];
  await adminsTab.post(`${base}/invitations`, { email: "new@example.test" });
  app.clock.advance({ days: 1 });
  await apiOf(app, bearer(used))("GET", `${base}/notes`);
  const { text } = await ownersTab.get(`${base}/settings/api-keys`);
  expect(text).toMatch(
    new RegExp(`Used key_\\S+ notes.read ${admin.user.name} Jan 1, 2030 Jan 2, 2030, 12:00.PM never expires`),
  );
  expect(text).toMatch(/Brief .* never expired on Jan 1, 2030/);
  expect((await ownersTab.get(`${base}/members`)).text).toContain(
    `deletes their 2 API keys. Removing them revokes the invitation that they sent. Remove ${admin.user.name}`,
  );
});

test("changing an address and changing it back revives no link", async () => {
  const { app, owner } = await start();
  const { client, user } = owner;
  const ask = async (email) =>
    [await client.post("/account/email", { email, password: PASSWORD }), await lastLink(app)][1];
  await app.client().post("/forgot-password", { email: user.email });
  const [reset, unused] = [await lastLink(app), await ask("c@example.test")];
  for (const email of ["b@example.test", user.email])
    expect((await (await client.get(await ask(email))).submit("Use this address")).text).toContain(`now ${email}`);
  expect([(await app.client().get(reset)).status, (await client.get(unused)).status]).toEqual([410, 410]);
});

test("opened while signed out, the change's link says which address to sign in with, without giving it away", async () => {
  const { app, owner } = await start();
  await owner.client.post("/account/email", { email: "b@example.test", password: PASSWORD });
  const signIn = await app.client().get(await lastLink(app));
  expect([signIn.text, signIn.body.includes(owner.user.email)]).toEqual([
    expect.stringContaining("your old address, not with b@example.test"),
    false,
  ]);
  const back = await signIn.submit("Sign in", { email: owner.user.email, password: PASSWORD });
  expect((await back.submit("Use this address")).text).toContain("Your address is now b@example.test.");
});
