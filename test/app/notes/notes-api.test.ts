import { expect, test } from "vitest";
import { noteFields } from "../../../src/app/notes/note.ts";
import { apiOf, startTeam } from "../../support/team.ts";

async function start() {
  const team = await startTeam();
  return { ...team, api: apiOf(team.app, await team.app.bearerFor(team.owner.user)), notes: `${team.base}/notes` };
}

test("a note is created, read, changed in part and deleted", async () => {
  const { api, notes, owner } = await start();
  const created = await api("POST", notes, { title: "Plan", body: "Text", tags: ["Work"], tenant_id: 9 });
  const at = "2030-01-01T12:00:00.000Z";
  expect([created.status, created.headers.get("location"), created.data]).toMatchObject([
    201,
    `/api/v1${notes}/1`,
    { id: 1, title: "Plan", body: "Text", tags: ["work"], author_id: owner.user.id, created_at: at, updated_at: at },
  ]);
  const shown = ["id", ...Object.keys(noteFields), "author_id", "created_at", "updated_at"];
  expect(Object.keys(created.data).sort()).toEqual(shown.sort());
  expect((await api("PATCH", `${notes}/1`, { title: "Plan B" })).data).toEqual({ ...created.data, title: "Plan B" });
  expect((await api("GET", `${notes}/1?format=jsonapi`)).data).toMatchObject({
    id: "1",
    type: "note",
    attributes: { title: "Plan B" },
  });
  expect((await api("POST", notes, { body: 1 })).error.details).toEqual({
    title: ["Enter a title."],
    body: ["Enter text."],
  });
  expect([(await api("DELETE", `${notes}/1`)).status, (await api("GET", `${notes}/1`)).status]).toEqual([204, 404]);
});

test("a list has meta, and per_page is capped", async () => {
  const { api, notes } = await start();
  for (const title of ["a", "b", "c"]) await api("POST", notes, { title });
  expect(await api("GET", `${notes}?per_page=2&page=2`)).toMatchObject({
    data: [{ title: "a" }],
    meta: { page: 2, per_page: 2, total: 3, last_page: 2 },
  });
  expect([
    (await api("GET", `${notes}?per_page=5000`)).meta.per_page,
    (await api("GET", `${notes}?per_page=0`)).status,
  ]).toEqual([100, 422]);
});

test("the pages and the API let a member delete only their own notes", async () => {
  const { app, api, notes, join } = await start();
  const member = await join("member");
  const theirs = apiOf(app, await app.bearerFor(member.user));
  for (const caller of [api, theirs, theirs]) await caller("POST", notes, { title: "a" });
  expect((await member.client.get(`${notes}/1`)).text).not.toContain("Delete");
  const answers = [
    await member.client.post(`${notes}/1`, { _method: "DELETE" }),
    await theirs("DELETE", `${notes}/1`),
    await theirs("DELETE", `${notes}/2`),
    await api("DELETE", `${notes}/3`),
  ];
  expect(answers.map(({ status }) => status)).toEqual([403, 403, 204, 204]);
});

test("a note that hasn't changed since its ETag was read answers 304", async () => {
  const { app, base, owner } = await startTeam();
  const headers = await app.bearerFor(owner.user);
  const { data } = await apiOf(app, headers)("POST", `${base}/notes`, { title: "Plan" });
  const read = (known) => apiOf(app, { ...headers, "if-none-match": known })("GET", `${base}/notes/${data.id}`);
  const tag = (await read('"other"')).headers.get("etag");
  const same = await read(`"other", W/${tag}`);
  expect([same.status, same.headers.get("etag"), same.data]).toEqual([304, tag, undefined]);
  const unquoted = apiOf(app, { ...headers, "if-match": tag.replaceAll('"', "") });
  expect((await unquoted("PATCH", `${base}/notes/${data.id}`, { tags: ["new"] })).status).toBe(200);
  expect(await read(tag)).toMatchObject({ status: 200, data: { title: "Plan" } });
});
