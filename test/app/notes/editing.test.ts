import { expect, test } from "vitest";
import { UserRepository } from "#framework/accounts";
import { startTeam } from "../../support/team.ts";

async function start() {
  const team = await startTeam();
  const { app, base, owner } = team;
  const note = `${base}/notes/1`;
  await owner.client.post(`${base}/notes`, { title: "Plan", body: "One\nTwo", tags: "a" });
  const api = async (method, headers = {}, json = undefined) =>
    app
      .client()
      .send(method, `/api/v1${note}`, { headers: { ...(await app.bearerFor(owner.user)), ...headers }, json });
  const stored = async () => (await api("GET")).json().data;
  const open = (person) => person.client.get(`${note}/edit`);
  return { ...team, note, api, stored, open, colleague: await team.join("member") };
}

test("two editors' changes to different fields are both kept", async () => {
  const { owner, colleague, open, stored } = await start();
  const [first, second] = [await open(owner), await open(colleague)];
  await first.submit("Save note", { title: "First's title", tags: "b, a" });
  expect((await second.submit("Save note", { body: "Second's text" })).text).toContain("Note saved.");
  expect(await stored()).toMatchObject({ title: "First's title", body: "Second's text", tags: ["a", "b"] });
});

test("the second of two editors is asked only about a field that both changed", async () => {
  const { owner, colleague, open, stored } = await start();
  const [first, second] = [await open(owner), await open(colleague)];
  await first.submit("Save note", { title: "First's title", body: "First's text" });
  const compared = await second.submit("Save note", { body: "Second's text" });
  expect(compared.status).toBe(409);
  expect(compared.text).toMatch(/Someone else changed this.*Second's text The newer version First's text/);
  expect(compared.text.match(/The newer version/g)).toHaveLength(1);
  expect(await stored()).toMatchObject({ body: "First's text" });

  await compared.submit("Save note");
  expect(await stored()).toMatchObject({ title: "First's title", body: "Second's text" });
});

test("a change of tags alone is noticed, also after the form has been refused for something else", async () => {
  const { owner, api, open, stored } = await start();
  const form = await open(owner);
  await api("PATCH", {}, { tags: ["b"] });
  const refused = await form.submit("Save note", { title: "" });
  const compared = await refused.submit("Save note", { title: "Mine", tags: "c" });
  expect([refused.status, compared.status]).toEqual([422, 409]);
  await compared.submit("Save note", { "_use.tags": "b" });
  expect(await stored()).toMatchObject({ title: "Mine", tags: ["b"] });
});

test("of several saves at once, one wins", async () => {
  const { owner, api, open, stored } = await start();
  const forms = await Promise.all([1, 2, 3, 4].map(() => open(owner)));
  const saves = await Promise.all(forms.map((form, index) => form.submit("Save note", { title: `Form ${index}` })));
  expect(saves.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
  expect((await stored()).title).toBe(`Form ${saves.findIndex(({ status }) => status === 200)}`);

  const condition = { "if-match": (await api("GET")).headers.get("etag") };
  const calls = await Promise.all([1, 2, 3, 4].map((index) => api("PATCH", condition, { title: `Call ${index}` })));
  expect(calls.map(({ status }) => status).sort()).toEqual([200, 412, 412, 412]);
});

test("the API tags a note, and refuses a change or a delete on a stale If-Match", async () => {
  const { api } = await start();
  const tagOf = (answer) => answer.headers.get("etag");
  const old = tagOf(await api("GET"));
  const current = tagOf(await api("PATCH", {}, { title: "New" }));
  expect([current === old, tagOf(await api("GET"))]).toEqual([false, current]);
  const statusOf = async (method, tag) =>
    (await api(method, { "if-match": tag }, method === "PATCH" ? {} : undefined)).status;
  for (const stale of [old, '"other"', '""'])
    expect([await statusOf("PATCH", stale), await statusOf("DELETE", stale)]).toEqual([412, 412]);
  expect([await statusOf("PATCH", "*"), await statusOf("DELETE", `${old}, W/${current}`)]).toEqual([200, 204]);
});

test("a second click on Delete gets the list with Undo, and an editor of that note keeps their text", async () => {
  const { base, owner, colleague, note, open } = await start();
  const [shown, editing] = [await owner.client.get(note), await open(colleague)];
  for (const _click of [1, 2]) {
    const list = await shown.submit("Delete");
    expect([list.url, list.text.match(/Undo/g)]).toEqual([`${base}/notes`, ["Undo"]]);
  }
  expect(await editing.submit("Save note", { body: "An hour's work" })).toMatchObject({
    status: 404,
    text: expect.stringContaining("An hour's work"),
  });
});

test("the dashboard counts notes by the reader's week", async () => {
  const { app, base, owner } = await start();
  await app.make(UserRepository).update(owner.user.id, { time_zone: "Europe/Madrid" });
  // The last minute of Sunday in Madrid, and the first two of Monday.
  for (const at of ["2030-01-06T22:59Z", "2030-01-06T23:00Z", "2030-01-06T23:01Z"]) {
    app.clock.set(new Date(at));
    await owner.client.post(`${base}/notes`, { title: at });
  }
  await owner.client.post(`${base}/notes/4`, { _method: "DELETE" });
  expect((await owner.client.get(`${base}/dashboard`)).text).toMatch(
    /Show the figures Oct 22 0 .* Dec 24 0 Dec 31 2 Jan 7 1 Recent/,
  );
});
