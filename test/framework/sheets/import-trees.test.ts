import * as fc from "fast-check";
import { expect, test, vi } from "vitest";
import { Group } from "../fields/shop-models.ts";
import { problems, startSheets } from "./shop-sheets.ts";

/** Each row as its names from the top. */
function pathsOf(groups) {
  const byId = new Map(groups.map((group) => [group.id, group]));
  const pathOf = ({ name, parent_id }) => (parent_id ? `${pathOf(byId.get(parent_id))}/${name}` : name);
  return groups.map(pathOf).sort();
}

test("an export of any tree goes into another workspace whole, in any order and with names that repeat", async () => {
  const { add, csv, send, stranger, api } = await startSheets();
  const nodes = fc.array(fc.tuple(fc.constantFrom("Tools", "Misc", "misc", "Saws", "Saws #1"), fc.nat(9)), {
    minLength: 3,
    maxLength: 9,
  });
  for (const [run, tree] of (await fc.sample(nodes, { seed: 25, numRuns: 6 })).entries()) {
    const [from, to] = await Array.fromAsync([1, 2], async () => {
      const team = await stranger();
      return { ...team, base: `/tenant/${team.tenant.id}` };
    });
    const ids = [];
    for (const [name, parent] of tree)
      ids.push((await from.add("/groups", { name, parent_id: ids[parent % (ids.length + 1)] })).id);
    const file = await csv(`/groups/export?sort=${["-id", "name", "-name"][run % 3]}`, from);
    expect((await send("/groups/import?dry_run=true", file, to)).data).toEqual({ imported: tree.length, errors: [] });
    await send("/groups/import", file, to);
    expect(pathsOf((await to.api("GET", "/groups")).data)).toEqual(pathsOf((await from.api("GET", "/groups")).data));
  }
  await add("/groups", { name: "Own" });
  expect((await api("GET", "/groups")).data).toHaveLength(1);
});

test("another system's parent ids are those of its file, and a row under a refused or missing one is refused", async () => {
  const { add, send, rows } = await startSheets();
  for (const name of ["Ours", "Ours too"]) await add("/groups", { name });
  const file = [
    "id,name,parent_id",
    "7,Saws,1",
    "1,Tools,",
    "8,Lost,2",
    "9,Under,10",
    "10,,",
    "11,Hen,12",
    "12,Egg,11",
  ];
  expect(problems(await send("/groups/import?match=none", file))).toEqual([
    expect.stringMatching(/^4 Parent: The file's ids are from elsewhere/),
    "5 Parent: This is in row 6, which was refused.",
    "6 Name: Enter a name.",
    "7 Parent: Row 8 and this one are each under the other.",
    "8 Parent: This is in row 7, which was refused.",
  ]);
  expect(pathsOf(await rows(Group).get())).toEqual(["Ours", "Ours too", "Tools", "Tools/Saws"]);
});

test("a long tree is previewed, and resumed after a crash, with parents from earlier batches", async () => {
  const { app, upload, owner, rows, service } = await startSheets();
  const leaves = Array.from({ length: 1010 }, (_, n) => `${n + 3},Leaf ${n},Top #${(n % 2) + 1}`);
  const { url } = await upload("/groups", ["id,name,parent", ...leaves, "1,Top,", "2,Top,"]);
  await app.drainQueue();
  const preview = await owner.client.get(url);
  expect(preview.text).toContain("New records 1,012");
  await preview.submit("Import");
  const check = vi.spyOn(service(Group), "check").mockImplementation((_actor, { name }) => {
    if (name === "Leaf 1005") throw new Error("A crash");
  });
  await app.drainQueue();
  check.mockRestore();
  app.clock.advance({ minutes: 1 });
  await app.drainQueue();
  const tops = await rows(Group).whereNull("parent_id").pluck("id");
  expect(await Array.fromAsync(tops, (id) => rows(Group).where("parent_id", id).count())).toEqual([505, 505]);
}, 120_000);
