import { expect, test } from "vitest";
import { hashPassword, UserRepository } from "#framework/accounts";
import { PASSWORD } from "../../support/team.ts";
import { fieldsOn, startRepairs } from "../ui/repairs.ts";

const password_hash = await hashPassword(PASSWORD);

/** Tabs on the new form, each sent with one of these names after the session has ended. */
async function start(...names) {
  const team = await startRepairs();
  const { app, owner, open } = team;
  await app.make(UserRepository).update(owner.user.id, { password_hash });
  const tabs = await Promise.all(names.map(() => open("/new")));
  await owner.client.post("/logout");
  const logins = [];
  for (const [index, name] of names.entries()) logins.push(await tabs[index].submit("Save", { name }));
  return {
    ...team,
    tabs,
    logins,
    signIn: (login) => login.submit("Sign in", { email: owner.user.email, password: PASSWORD }),
    held: () => [...owner.client.cookies.keys()].filter((name) => name.includes("draft")).length,
  };
}

test.each([
  [0, 1],
  [1, 0],
])("two tabs on one form each get their own draft, when tab %i signs in first", async (first, second) => {
  const names = ["Pump", "Valve"];
  const { owner, logins, signIn, open, held } = await start(...names);
  const pages = [await signIn(logins[first]), await signIn(logins[second])];
  for (const [index, page] of pages.entries()) {
    const name = names[[first, second][index]];
    expect([fieldsOn(page).name, fieldsOn(await owner.client.get(page.url)).name]).toEqual([name, name]);
    expect(page.text).toContain("Other draft 1");
  }
  await pages[0].submit("Save");
  expect(fieldsOn(await open("/new")).name).toBe(names[second]);
  await pages[1].submit("Save");
  expect([fieldsOn(await open("/new")).name, held()]).toEqual(["", 0]);
});

test("a draft outlasts a wait, a refusal and another tab's save, and ends with its half hour", async () => {
  const { app, logins, signIn, open, owner, list } = await start("Pump");
  const restored = await signIn(logins[0]);
  app.clock.advance({ minutes: 20 });
  expect((await restored.submit("Save", { email: "nobody" })).status).toBe(422);
  const { _csrf, _form, _page } = fieldsOn(restored);
  const other = await owner.client.send("POST", list, { form: { _csrf, _form, _page, name: "Other", level: "low" } });
  expect([other.status, fieldsOn(await open("/new")).name]).toEqual([303, "Pump"]);
  app.clock.advance({ minutes: 10 });
  expect(fieldsOn(await open("/new")).name).toBe("");
});

test("a draft that is sent after a refusal is gone", async () => {
  const { logins, signIn, held } = await start("Pump");
  const refused = await (await signIn(logins[0])).submit("Save", { email: "nobody" });
  await refused.submit("Save", { email: "" });
  expect(held()).toBe(0);
});

test("discarding a draft saves nothing, and takes the session's token", async () => {
  const { logins, signIn, held, api, open } = await start("Pump");
  const restored = await signIn(logins[0]);
  const forged = await restored.submit("Discard this draft", { _csrf: "wrong" });
  expect([forged.status, forged.text, held()]).toEqual([409, expect.stringContaining("nothing was changed"), 1]);
  const blank = await restored.submit("Discard this draft");
  expect([blank.status, fieldsOn(blank).name, fieldsOn(await open("/new")).name, held()]).toEqual([200, "", "", 0]);
  expect((await api("GET", "/1")).status).toBe(404);
});

test("a second click adds no draft, and a restored draft that is kept again replaces itself", async () => {
  const { tabs, logins, signIn, held, owner } = await start("Pump");
  await tabs[0].submit("Save", { name: "Pump" });
  expect(held()).toBe(1);
  const restored = await signIn(logins[0]);
  await owner.client.post("/logout");
  const again = await signIn(await restored.submit("Save", { name: "Pump two" }));
  expect([fieldsOn(again).name, held()]).toEqual(["Pump two", 1]);
});

test("a draft keeps a long version whole, and counts it toward its size", async () => {
  const { add, open, owner, logins, signIn } = await start("Pump");
  await signIn(logins[0]);
  await add();
  const editing = await open("/1/edit");
  await owner.client.post("/logout");
  const tooLong = await editing.submit("Save", { _version: "v".repeat(256 * 1024) });
  expect([tooLong.status, tooLong.text]).toEqual([401, expect.stringContaining("Copy it if you need it")]);
  const _version = "v".repeat(5000);
  expect(fieldsOn(await signIn(await editing.submit("Save", { _version })))._version).toBe(_version);
});
