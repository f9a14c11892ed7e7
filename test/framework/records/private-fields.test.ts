import { expect, test } from "vitest";
import { Outbound } from "#framework/outbound";
import { TestOutbound } from "#framework/testing";
import { webhooks } from "../../../src/app/webhooks/feature.ts";
import { startOffice } from "./office.ts";
import { Project } from "./office-models.ts";

const SECRETS = { budget: "7351.46", codename: "Bluebird", risky: true, rate: 20 };

/** A member's own project, whose private fields the owner has filled in. */
async function start() {
  const office = await startOffice();
  const member = await office.join("member");
  await member.add("/projects", { name: "Roof" });
  await office.owner.api("PATCH", "/projects/1", SECRETS);
  return { ...office, member };
}

test("no page, answer, export or history has a field that its reader may not read", async () => {
  const { base, owner, member } = await start();
  const seenBy = async ({ api, client, csvOf }) => [
    ...(await Array.fromAsync(["", "/1", "/1/history"], async (path) =>
      JSON.stringify(await api("GET", `/projects${path}`)),
    )),
    ...(await Array.fromAsync(
      ["", "/1", "/1/edit", "/1/history"],
      async (path) => (await client.get(`${base}/projects${path}`)).body,
    )),
    await csvOf("/projects/export"),
    (await client.post("/account/export")).body,
  ];
  // The whole amount, since an export's mark has random digits.
  const naming = (texts) => texts.map((text) => /.{0,40}(7,?351\.?46|Bluebird|budget|codename|risky)/i.exec(text)?.[0]);
  expect(naming(await seenBy(member))).toEqual(Array(9).fill(undefined));
  expect(naming(await seenBy(owner))).toEqual(Array(9).fill(expect.any(String)));
  expect((await member.api("GET", "/projects/1")).data.rate).toBe(20);
});

test("nor does it show through a search, an order, a filter, a tag or the length of a history", async () => {
  const { owner, member } = await start();
  expect([await owner.idsIn("/projects?q=bluebird"), await member.idsIn("/projects?q=bluebird")]).toEqual([[1], []]);
  for (const query of ["?sort=budget", "?risky=true", "/export?sort=-budget", "/export?risky=false"])
    expect([query, await member.statusOf("GET", `/projects${query}`)]).toEqual([query, 422]);
  expect(await member.statusOf("POST", "/projects/bulk?risky=true", { action: "delete", all: true })).toBe(422);

  const known = async () => [
    (await member.api("GET", "/projects/1")).headers.get("etag"),
    (await member.api("GET", "/projects/1/history")).meta,
  ];
  const before = await known();
  await owner.api("PATCH", "/projects/1", { budget: "1" });
  expect(await known()).toEqual(before);
});

test("a person's export doesn't tell which rows name them in a field that they may not read", async () => {
  const { owner, join } = await startOffice();
  const exported = async (person) => {
    await owner.add("/tickets", { subject: `Watched by ${person.user.id}`, watcher_id: person.user.id });
    return (await person.client.post("/account/export")).body.includes(`Watched by ${person.user.id}`);
  };
  expect([await exported(await join("member")), await exported(await join("admin"))]).toEqual([false, true]);
});

test("a change to private fields alone is sent only to the webhooks that may read them", async () => {
  const outbound = new TestOutbound();
  const { app, owner, keyFor } = await startOffice({
    features: [webhooks],
    swap: (container) => container.instance(Outbound, outbound),
  });
  await owner.add("/projects", { name: "Roof", budget: "1" });
  const narrow = await keyFor(owner, "Narrow", ["webhooks.manage", "office_projects.read"]);
  await narrow.add("/webhooks", { url: "https://example.test/narrow" });
  await owner.add("/webhooks", { url: "https://example.test/wide" });
  async function toldOf(changes) {
    await owner.api("PATCH", "/projects/1", changes);
    await app.drainQueue();
    return outbound.calls
      .splice(0)
      .map(({ url }) => String(url).split("/").at(-1))
      .sort();
  }
  expect([await toldOf({ budget: "2" }), await toldOf({ budget: "3", name: "Wall" })]).toEqual([
    ["wide"],
    ["narrow", "wide"],
  ]);
});

test("whoever may not write a field can't change it, and doesn't blank it by saving the rest", async () => {
  const { base, member, rows } = await start();
  for (const values of [{ budget: SECRETS.budget }, { budget: "1" }, { risky: false }, { rate: 1 }]) {
    expect(await member.statusOf("PATCH", "/projects/1", values)).toBe(403);
    expect(await member.statusOf("POST", "/projects", { name: "New", ...values })).toBe(403);
  }
  const { data } = await member.api("GET", "/projects/1");
  expect(await member.statusOf("PATCH", "/projects/1", { ...data, brief: "Echoed" })).toBe(200);
  await (await member.client.get(`${base}/projects/1/edit`)).submit("Save", { name: "Saved" });
  const imported = await member.upload("/projects/import", "id,name,budget,rate\n1,Imported,1,1\n,New,1,1");
  expect([imported.data, imported.meta.ignored]).toEqual([{ imported: 2, errors: [] }, ["budget", "rate"]]);
  expect(await rows(Project).orderBy("id").get()).toMatchObject([
    { name: "Imported", brief: "Echoed", ...SECRETS },
    { name: "New", budget: null, codename: "none", rate: 10 },
  ]);
});

test("whoever may write a required one must fill it in", async () => {
  const { owner } = await startOffice();
  expect((await owner.api("POST", "/projects", { name: "Roof" })).error.details).toEqual({
    budget: [expect.any(String)],
  });
});
