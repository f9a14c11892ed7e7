// A form's text comes back into that form alone, and a form is carried out only when someone means it to be.
import { expect } from "vitest";
import { TwoFactor } from "#framework/auth";
import { WebhookEndpoints } from "#framework/webhooks";
import { PASSWORD, startTeam } from "../../support/team.ts";
import { turnOnTwoFactor } from "../../support/two-factor.ts";
import { shippedTest as test } from "../as-shipped.ts";

const start = (options = {}) => startTeam(options, { password: PASSWORD });
const formAt = ({ forms }, action, method = undefined) =>
  forms.find((form) => form.action === action && form.fields._method === method);
const send = (client, form, fields = {}) => client.post(form.action, { ...form.fields, ...fields });
const confirm = (page) => page.submit("Confirm", { password: PASSWORD });

async function choosingOwner() {
  const team = await start();
  const [bob, carol] = [await team.join("member"), await team.join("member")];
  const { client } = team.owner;
  const roleForm = (page, { user }) => formAt(page, `${team.base}/members/${user.id}`, "PUT");
  team.app.clock.advance({ minutes: 16 });
  const members = await client.get(`${team.base}/members`);
  const asked = await send(client, roleForm(members, bob), { role: "owner" });
  return { ...team, bob, carol, client, roleForm, members, asked };
}

test("after a confirmation, the form that was sent holds the choice, and no other does", async () => {
  const { base, bob, carol, client, roleForm, roleOf, asked } = await choosingOwner();
  const back = await confirm(asked);
  const forms = [roleForm(back, bob), roleForm(back, carol), formAt(back, `${base}/invitations`)];
  expect(forms.map(({ fields }) => fields.role)).toEqual(["owner", "member", "member"]);
  const done = await send(client, forms[0]);
  expect([await roleOf(bob), await roleOf(carol)]).toEqual(["owner", "member"]);
  expect([done.text.includes("Role changed."), done.text.includes("not done yet")]).toEqual([true, false]);
  expect((await send(client, roleForm(done, bob))).text).toContain("nothing was changed");
});

test("an action that was left for another is not brought up again", async () => {
  const { bob, client, asked } = await choosingOwner();
  const done = await (await confirm(asked)).submit(`Transfer ownership to ${bob.user.name}`);
  expect(done.text).toContain("Ownership transferred.");
  expect([done.text, (await client.get(done.url)).text].join()).not.toMatch(/not done yet|not saved/);
});

test("a button that waited for a confirmation is shown, open, in place of an earlier attempt", async () => {
  const { carol, roleOf, members } = await choosingOwner();
  const label = `Transfer ownership to ${carol.user.name}`;
  const back = await confirm(await members.submit(label));
  expect([back.body.match(/<details class="confirm" open/g).length, back.text.match(/not done yet/g).length]).toEqual([
    1, 1,
  ]);
  expect(back.text).toMatch(new RegExp(`not done yet. Check it, and send it again. ${label}`));
  expect((await back.submit(label)).text).not.toContain("not done yet");
  expect(await roleOf(carol)).toBe("owner");
});

test("a wrong password is said in the form that it was typed in", async () => {
  const { owner } = await start();
  const page = await owner.client.get("/account");
  for (const [button, fields, next] of [
    ["Delete my account", {}, "Delete my account"],
    ["Change email", { email: "new@example.test" }, "Change email"],
  ]) {
    const { status, text, body } = await page.submit(button, { ...fields, password: "wrong" });
    expect([
      status,
      text.match(/not your current password\. \w+ \w+( account)?/g),
      body.match(/ autofocus/g).length,
    ]).toEqual([422, [`not your current password. ${next}`], 1]);
  }
});

test("reloading a page with a secret does nothing again, however late, and sending its form anew does", async () => {
  const { app, base, tenant, owner } = await start();
  const { client, user } = owner;
  await turnOnTwoFactor(app, client);
  const secrets = async () => (await app.make(WebhookEndpoints).list(tenant)).map(({ secret }) => secret);
  const pages = [
    [await client.get(`${base}/settings/webhooks`), "Add endpoint", { url: "https://example.test/" }],
    [await client.get("/account/two-factor"), "Replace recovery codes"],
    [await client.get(`${base}/settings/api-keys`), "Create key", { name: "Robot", "scopes[]": ["notes.read"] }],
  ];
  const sendAll = () => Array.fromAsync(pages, ([page, button, fields]) => page.submit(button, fields));
  const first = await sendAll();
  pages.push([await client.get(`${base}/settings/webhooks/1`), "Make a new secret"]);
  await pages[3][0].submit(pages[3][1]);
  const before = await secrets();

  for (const later of [{ seconds: 61 }, { days: 10 }]) {
    app.clock.advance(later);
    for (const { status, text } of await sendAll())
      expect([status, text]).toEqual([409, expect.stringContaining("Reloading the page has not done it again.")]);
  }
  const [code] = first[1].text.match(/\w{4}(-\w{4}){3}/);
  expect([await secrets(), await app.make(TwoFactor).verify(user, code)]).toEqual([before, true]);
  await (await sendAll())[0].submit("Add endpoint");
  expect(await secrets()).toHaveLength(2);
});

test("dropping one's changes after a conflict drops the draft that they came from", async () => {
  const { app, base, owner, join } = await start();
  const [{ client, user }, colleague] = [owner, await join("member")];
  const note = (await client.post(`${base}/notes`, { title: "Plan" })).url;
  const form = formAt(await client.get(`${note}/edit`), note, "PUT");
  await client.post("/logout");
  const signIn = await client.send("POST", note, {
    headers: { origin: app.url },
    form: { ...form.fields, title: "Mine" },
  });
  await (await colleague.client.get(`${note}/edit`)).submit("Save note", { title: "Theirs" });
  const restored = await (await client.get(signIn.headers.get("location"))).submit("Sign in", {
    email: user.email,
    password: PASSWORD,
  });
  const conflict = await restored.submit("Save note");
  const [, link] = /href="([^"]*)">Drop my changes/.exec(conflict.body);
  for (const address of [link, `${note}/edit`])
    expect(formAt(await client.get(address), note, "PUT").fields.title).toBe("Theirs");
});

test("an Undo that is refused stays, and the note can be found in the trash by those who may restore it", async () => {
  const { app, base, tenant, owner, join } = await start({ env: { BILLING_DRIVER: "manual" } });
  const [author, other] = [await join("member"), await join("member")];
  const note = await author.client.post(`${base}/notes`, { title: "Plan" });
  const deleted = await note.submit("Delete");
  for (let count = 0; count < 50; count++) await owner.client.post(`${base}/notes`, { title: "Filler" });
  const refused = await deleted.submit("Undo");
  expect([refused.status, refused.text]).toEqual([
    402,
    expect.stringMatching(/Note deleted. This would go over a limit.*Undo/),
  ]);
  const trash = ({ client }, search = "") => client.get(`${base}/notes/trash${search}`);
  const seen = [
    await trash(author),
    await trash(owner, "?q=plan"),
    await trash(owner, "?q=filler"),
    await trash(other),
  ];
  const offersRestore = ({ text, forms }) =>
    text.includes("Plan") && forms.some(({ action }) => action === `${note.url}/restore`);
  expect(seen.map(offersRestore)).toEqual([true, true, false, false]);
  expect(seen.slice(2).filter(({ text }) => text.includes("Plan"))).toEqual([]);
  await app.run("plan:set", String(tenant.id), "pro");
  expect((await refused.submit("Undo")).text).toContain("Note restored.");
});
