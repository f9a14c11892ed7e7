import { expect, test } from "vitest";
import { Workspaces } from "#framework/accounts";
import { CacheMiss } from "#framework/cache";
import { NoteService } from "../../../src/app/notes/note-service.ts";
import { startApp } from "../../support/app.ts";

async function workspace(existingApp) {
  const app = existingApp ?? (await startApp());
  const { user, tenant } = await app.createWorkspace();
  const add = (title, { body = "", tags = [] } = {}) => {
    app.clock.advance({ seconds: 1 });
    return app.make(NoteService).create({ tenant, user, permissions: new Set(["notes.write"]) }, { title, body, tags });
  };
  return { app, tenant, add, client: await app.signInAs(user), notes: `/tenant/${tenant.id}/notes` };
}

const titlesOn = (page) => Array.from(page.body.matchAll(/<h2><a [^>]*>(.*?)<\/a>/g), ([, title]) => title);

test("a note is created, edited, deleted and brought back", async () => {
  const { client, notes } = await workspace();
  expect((await client.get(notes)).text).toContain("No notes yet");

  const created = await (await client.get(`${notes}/new`)).submit("Save note", {
    title: "Plan",
    body: "\nFirst 🎉",
    tags: "Work",
  });
  expect(created.text).toMatch(/Note created\. Plan.*Owner 1 · Jan 1, 2030.* Body First 🎉 Tags work .*Files/);

  const editor = await client.get(`${created.url}/edit`);
  expect(editor.forms.at(-1).fields).toMatchObject({ title: "Plan", body: "\nFirst 🎉", tags: "work" });
  const saved = await editor.submit("Save note", { title: "Better plan" });
  expect(saved.text).toMatch(/Note saved\. Better plan/);

  const list = await saved.submit("Delete");
  expect([titlesOn(list), (await client.get(created.url)).status]).toEqual([[], 404]);
  expect((await list.submit("Undo")).text).toMatch(/Note restored\. Better plan.*work/);
});

test.each([
  [{ title: " " }, "Enter a title."],
  [{ title: "x".repeat(201) }, "Use at most 200 characters."],
  [{ body: "x".repeat(50_001) }, "Use at most 50,000 characters."],
  [{ title: "\u200b" }, "Enter a title."],
  [{ tags: `a${"\u0301\u0316".repeat(500)}` }, "Use at most 1,000 characters."],
  [{ tags: "x".repeat(31) }, "Use at most 30 characters."],
  [{ tags: [..."abcdefghijk"].join() }, "Use at most 10 tags."],
])("a refused note keeps all that was typed (%#)", async (wrong, message) => {
  const { client, notes, add } = await workspace();
  const { id } = await add("Before");
  const typed = { title: "Title", body: "</textarea>Long text", tags: "a, b", ...wrong };
  for (const page of [`${notes}/new`, `${notes}/${id}/edit`]) {
    const refused = await (await client.get(page)).submit("Save note", typed);
    expect([refused.status, refused.text]).toEqual([422, expect.stringContaining(message)]);
    expect(refused.forms.at(-1).fields).toMatchObject(typed);
  }
  expect(titlesOn(await client.get(notes))).toEqual(["Before"]);
});

test("what people write stays text on every page", async () => {
  const { client, notes, add } = await workspace();
  const markup = '"><img src=x>';
  const { id } = await add(markup, { body: markup, tags: [markup] });
  const query = encodeURIComponent(markup);
  for (const path of ["/", `${notes}?q=${query}&tag=${query}`, `${notes}/${id}`, `${notes}/${id}/edit`]) {
    const { body } = await client.get(path);
    expect([body.includes("&lt;img src=x&gt;"), body.includes("<img src=x")], path).toEqual([true, false]);
  }
});

test("search looks in titles and bodies, in any case, and takes % and _ literally", async () => {
  const { client, notes, add } = await workspace();
  for (const title of ["50% off", "500 off", "a_b", "axb", "École"]) await add(title);
  await add("Other", { body: "about the école" });
  const search = async (q) => titlesOn(await (await client.get(notes)).submit("Search", { q }));
  expect([await search("50%"), await search("a_b"), await search(" ÉCOLE ")]).toEqual([
    ["50% off"],
    ["a_b"],
    ["Other", "École"],
  ]);
  expect((await client.get(`${notes}?q=zzz`)).text).toContain("No notes match");
});

test("pages hold 20 notes, last changed first, and their links keep the search", async () => {
  const { client, notes, add } = await workspace();
  for (let number = 1; number <= 21; number++) await add(`Note ${number}`);
  const first = await client.get(`${notes}?q=note`);
  expect([titlesOn(first).length, titlesOn(first)[0]]).toEqual([20, "Note 21"]);
  expect(first.body).toContain(`rel="next" href="${notes}?q=note&amp;page=2"`);
  expect(titlesOn(await client.get(`${notes}?page=999999999999999`))).toEqual(["Note 1"]);
  expect((await client.get(`${notes}?page=0`)).status).toBe(422);
});

test("tags have one spelling, filter the list, and are offered only while in use", async () => {
  const { client, notes, add } = await workspace();
  await add("Chores", { tags: ["home"] });
  const plan = await client.post(notes, { title: "Plan", tags: "To  Do, to do,, Work" });
  await client.post(notes, { title: "Report", tags: "WORK" });
  expect((await client.get(notes)).text).toContain("All home to do work");
  expect(titlesOn(await client.get(`${notes}?tag=Work`))).toEqual(["Report", "Plan"]);
  expect(titlesOn(await client.get(`${notes}?tag=work&q=plan`))).toEqual(["Plan"]);

  await client.post(plan.url, { _method: "PUT", title: "Plan", tags: "" });
  expect((await client.get(notes)).text).toContain("All home work");
});

test("notes saved at once can share a new tag", async () => {
  const { client, notes, add } = await workspace();
  await Promise.all(Array.from({ length: 8 }, (_, n) => add(`Note ${n}`, { tags: n % 2 ? ["a", "b"] : ["b", "a"] })));
  expect(titlesOn(await client.get(`${notes}?tag=a`))).toHaveLength(8);
});

test("another workspace can reach none of it, by either address", async () => {
  const ours = await workspace();
  const theirs = await workspace(ours.app);
  const { id } = await ours.add("Secret", { tags: ["hidden"] });
  const binned = await ours.add("Binned");
  await ours.client.post(`${ours.notes}/${binned.id}`, { _method: "DELETE" });

  const absent = await theirs.client.get(`${theirs.notes}/999`);
  const attempts = [
    theirs.client.get(ours.notes),
    theirs.client.post(ours.notes, { title: "In" }),
    theirs.client.get("/tenant/1/dashboard"),
  ];
  for (const notes of [ours.notes, theirs.notes]) {
    attempts.push(
      theirs.client.get(`${notes}/${id}`),
      theirs.client.get(`${notes}/${id}/edit`),
      theirs.client.post(`${notes}/${id}`, { _method: "PUT", title: "Mine" }),
      theirs.client.post(`${notes}/${id}`, { _method: "DELETE" }),
      theirs.client.post(`${notes}/${binned.id}/restore`),
    );
  }
  for (const { status, body, url } of await Promise.all(attempts))
    expect([status, body], url).toEqual([404, absent.body]);

  await theirs.client.post(theirs.notes, { title: "Planted", tenant_id: String(ours.tenant.id) });
  expect((await theirs.client.get(theirs.notes)).text).not.toMatch(/Secret|hidden/);
  expect(titlesOn(await ours.client.get(ours.notes))).toEqual(["Secret"]);
});

test("owners and admins see who changed what, in their own workspace only", async () => {
  const { app, client, notes, tenant } = await workspace();
  const other = await workspace(app);
  const activity = `/tenant/${tenant.id}/activity`;

  await other.add("Theirs");
  const { url } = await client.post(notes, { title: "<Plan>", body: "private words" });
  await client.post(url, { _method: "PUT", title: "Plan B", body: "private words" });
  await (await client.post(url, { _method: "DELETE" })).submit("Undo");

  const listed = await client.get(activity);
  expect(listed.text).toMatch(
    /Owner 1 restored the note Plan B .*Owner 1 deleted the note Plan B .*Owner 1 updated the note Plan B Changed: title .*Owner 1 created the note <Plan> Jan 1, 2030, 12:00 PM \(UTC\) Owner 1 created the membership/,
  );
  expect(listed.body).not.toMatch(/Theirs|private words|<Plan>/);

  const seenBy = async (role) => {
    const { user } = await app.createWorkspace();
    if (role) await app.make(Workspaces).addMember(tenant, user, role);
    const visitor = await app.signInAs(user);
    return [(await visitor.get(activity)).status, (await visitor.get(notes)).body.includes(activity)];
  };
  expect([await seenBy("admin"), await seenBy("member"), await seenBy()]).toEqual([
    [200, true],
    [403, false],
    [404, false],
  ]);
});

test("the dashboard's figures are cached for each workspace, and dropped when a note or a member comes or goes", async () => {
  const { app, client, notes, add, tenant } = await workspace();
  const other = await workspace(app);
  const all = app.record(CacheMiss);
  const misses = () => all.filter(({ data }) => data.key === "figures").length;
  const figures = async (visitor = client) => (await visitor.get("/")).text.match(/(Notes|Members) \d+/g).join(" ");
  expect([await figures(), await figures(), await figures(other.client), misses()]).toEqual([
    ...Array(3).fill("Notes 0 Members 1"),
    2,
  ]);

  const { id } = await add("Plan");
  expect([await figures(), await figures(other.client), misses()]).toEqual([
    "Notes 1 Members 1",
    "Notes 0 Members 1",
    3,
  ]);
  await client.post(`${notes}/${id}`, { _method: "DELETE" });
  expect(await figures()).toBe("Notes 0 Members 1");
  await client.post(`${notes}/${id}/restore`);
  expect(await figures()).toBe("Notes 1 Members 1");
  await app.make(Workspaces).addMember(tenant, (await app.createWorkspace()).user, "member");
  expect(await figures()).toBe("Notes 1 Members 2");
});

test("an id too large for its column is a 404", async () => {
  const { client, notes } = await workspace();
  for (const id of [2 ** 31, 2 ** 53 - 1, "9".repeat(25)]) {
    expect([(await client.get(`${notes}/${id}`)).status, (await client.get(`/tenant/${id}/notes`)).status]).toEqual([
      404, 404,
    ]);
  }
});
