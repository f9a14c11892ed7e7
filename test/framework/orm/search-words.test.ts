import * as fc from "fast-check";
import { expect, test } from "vitest";
import { column, defineMigration, diffSchema, FOLDED_LETTERS, Migrator, sql } from "#framework/database";
import { defineModel, Repository, TenantRepository } from "#framework/orm";
import { engine, openDatabase } from "../../support/database.ts";
import { plain, randomText } from "./folding-model.ts";

const Tenant = defineModel({ table: "tenants", columns: { id: column.id(), name: column.string(9) } });
const COLUMNS = ["title", "body"];
const definition = {
  table: "docs",
  tenant: true,
  columns: { id: column.id(), title: column.string(200), body: column.text().nullable() },
};
const [Plain, Indexed] = [defineModel(definition), defineModel({ ...definition, search: COLUMNS })];

async function start(rows) {
  const { db } = await openDatabase([Tenant, Plain]);
  await new Repository(db, Tenant).createMany([{ name: "One" }, { name: "Two" }]);
  const of = (model, id = 1) => new TenantRepository(db, model).forTenant({ id }).query();
  await of(Plain).insertMany(rows.map((row) => (typeof row === "string" ? { title: row } : row)));
  const up = (schema) => schema.searchIndex("docs", COLUMNS);
  await new Migrator(db, { app: [defineMigration("20300101000000_index", { up })] }).migrate();
  /** The titles found, which must be the same with the index and without it. */
  async function found(text, options) {
    const titles = (model) => of(model).searchWords(COLUMNS, text, options).orderBy("id").pluck("title");
    const indexed = await titles(Indexed);
    expect(indexed, `the index, for ${JSON.stringify(text)}`).toEqual(await titles(Plain));
    return indexed;
  }
  return { db, of, found, hasIndex: (await db.searchIndexes.stored()) !== undefined };
}

test("every word is found, in any column, order, case and accents", async () => {
  const { of, found } = await start([{ title: "Inés", body: "Marlow" }, "Ines Ortiz", "Ine\u0301s Ruiz"]);
  await of(Plain, 2).insert({ title: "Inés Marlow" });
  for (const text of ["Ines", "INÉS", "ine\u0301s", "ìnês"]) expect(await found(text)).toHaveLength(3);
  for (const text of ["Inés Marlow", " marlow\u00a0 ines ", "Marlow, Inés"])
    expect(await found(text)).toEqual(["Inés"]);
  expect(await found("Marlow Ortiz")).toEqual([]);
  for (const blank of ["", "  ", undefined]) expect(await found(blank)).toHaveLength(3);
  expect(await of(Indexed).search(COLUMNS, "Ines").pluck("title")).toEqual(["Ines Ortiz"]);
});

test("letters with strokes, ligatures, Greek and Cyrillic are found from either side", async () => {
  const pairs = [
    ["Søren", "soren"],
    ["Łódź", "lodz"],
    ["Đặng", "dang"],
    ["Schloßstraße", "schlossstrasse"],
    ["Cæsar", "caesar"],
    ["Þórður", "thordur"],
    ["Işık", "isik"],
    ["Οδός", "ΟΔΟΣ"],
    ["Ἀθῆναι", "αθηναι"],
    ["Ёлка", "елка"],
  ];
  const { found } = await start(pairs.flat());
  for (const pair of pairs) for (const text of pair) expect(await found(text)).toEqual(pair);
  expect([await found("stras"), await found("esar"), await found("strase")]).toEqual([pairs[3], pairs[4], []]);
});

test("a mark that makes another letter still counts", async () => {
  const { found } = await start(["कल", "काल", "かき", "がき", "か\u3099き", "かぎ", "かき\u3099"]);
  expect([await found("कल"), await found("かき"), await found("がき")]).toEqual([
    ["कल"],
    ["かき"],
    ["がき", "か\u3099き"],
  ]);
});

test("wildcards and the characters of regular expressions are taken literally", async () => {
  const titles = ["50%", "a_b", "a.b", "(x|y)*", "[a-z]", "c:\\d", "^$", 'it\'s "so"'];
  const { found } = await start([...titles, "500", "axb", "x"]);
  for (const title of titles) expect(await found(title)).toEqual([title]);
  expect([await found("a\0b"), await found("\ud800")]).toEqual([[], []]);
});

test("12 words count, and 100 letters of each", async () => {
  const words = Array.from("abcdefghijkl", (letter) => letter.repeat(3));
  const long = ["o", "oe", "s", "α"].map((letters) => letters.repeat(100).slice(0, 100));
  const { found } = await start([words.join(" "), ...long]);
  expect([await found(`${words.join(" ")} zzz`), await found(`${words.slice(1).join(" ")} zzz`)]).toEqual([
    [words.join(" ")],
    [],
  ]);
  for (const word of long) expect(await found(word + "z".repeat(5000))).toEqual([word]);
});

test("a phone column matches by its digits, and `or` gives a word another way to match", async () => {
  const { found } = await start([
    { title: "Ada", body: "(202) 555-0147" },
    { title: "Bob", body: "2025550199" },
    "202 555 0100",
  ]);
  const phones = { phones: ["body"] };
  for (const text of ["2025550147", "202-555-0147", "(202) 555 0147", "202 / 555.0147", "ada 5550147"])
    expect(await found(text, phones), text).toEqual(["Ada"]);
  expect([await found("(202) 555-0199", phones), await found("2025550100", phones), await found("/", phones)]).toEqual([
    ["Bob"],
    [],
    [],
  ]);
  const or = (group, word) => (word === "second" ? group.where("id", 2) : group);
  expect([await found("second bob", { or }), await found("second ada", { or })]).toEqual([["Bob"], []]);
});

test("only text can be searched, and only for text", async () => {
  const { of } = await start([]);
  expect(() => of(Plain).searchWords(["id"], "1")).toThrow("Only text");
  expect(() => of(Plain).searchWords(["title"], ["a"])).toThrow("given no text");
});

test("the rows are those that a model in JavaScript finds", { timeout: 120_000 }, async () => {
  const rows = await fc.sample(fc.record({ title: randomText(12), body: fc.option(randomText(30)) }), {
    seed: 31,
    numRuns: 200,
  });
  const { found } = await start(rows);
  const spell = [(it) => it, (it) => it.toUpperCase(), (it) => it.normalize("NFD"), plain];
  const piece = fc.tuple(fc.boolean(), fc.nat(8), fc.integer({ min: 1, max: 6 }), fc.constantFrom(...spell));
  const searches = fc.tuple(fc.constantFrom(...rows), fc.array(piece, { minLength: 1, maxLength: 2 }));
  let hits = 0;
  for (const [row, pieces] of await fc.sample(searches, { seed: 31, numRuns: Number(process.env.SEARCHES ?? 250) })) {
    const text = pieces
      .map(([inBody, from, length, respell]) =>
        respell([...((inBody && row.body) || row.title)].slice(from, from + length).join("")),
      )
      .join(" ");
    const words = plain(text).split(" ").filter(Boolean);
    const expected = rows.filter(({ title, body }) =>
      words.every((word) => plain(`${title} ${body ?? ""}`).includes(word)),
    );
    expect(await found(text), JSON.stringify(text)).toEqual(expected.map(({ title }) => title));
    hits += Number(words.length > 0 && expected.length > 0);
  }
  expect(hits).toBeGreaterThan(120);
});

test("the index loses no folded letter and no accent", { timeout: 120_000 }, async () => {
  const accents = Array.from({ length: 0x70 }, (_, n) => [`x${String.fromCodePoint(0x300 + n)}`, "x"]);
  const letters = [...FOLDED_LETTERS, ...accents];
  const { of } = await start(letters.map(([letter]) => `1${letter}2`));
  const missed = [];
  for (const [folded, own] of Map.groupBy(letters, ([, folded]) => folded)) {
    const titles = await of(Indexed).searchWords(COLUMNS, `1${folded}2`).pluck("title");
    missed.push(...own.filter(([letter]) => !titles.includes(`1${letter}2`)).map(([letter]) => letter));
  }
  expect(missed).toEqual([]);
});

test("the index narrows a search for ordinary words to the rows that have them", async () => {
  const filler = Array.from({ length: 3000 }, (_, n) => `Pérez ${n}`);
  const { db, of, hasIndex } = await start(["Inés Marlow", "Søren Straße", "Ёлка", ...filler]);
  if (!hasIndex) return;
  const { searchIndexes } = db;
  const [candidates, asked] = [searchIndexes.candidates.bind(searchIndexes), []];
  searchIndexes.candidates = async (...args) => asked[asked.push(await candidates(...args)) - 1];
  for (const text of ["marlow ines", "soren strasse", "елка"]) await of(Indexed).searchWords(COLUMNS, text).get();
  await of(Indexed).search(COLUMNS, "Inés").get();
  expect(await Array.fromAsync(asked, async (query) => (await db.query(query)).length)).toEqual([1, 1, 1, 1]);
  if (engine !== "postgres") return;
  await db.execute(sql`analyze docs`);
  expect(JSON.stringify(await db.query(sql`explain ${asked[0]}`))).toContain("plainwire_search_docs");
});

test("an index can have 40 columns", async () => {
  const names = Array.from({ length: 40 }, (_, n) => `text_${n}`);
  const columns = Object.fromEntries(names.map((name) => [name, column.string(20).nullable()]));
  const Wide = defineModel({ table: "wide", columns: { id: column.id(), ...columns }, search: names });
  const { db } = await openDatabase([Wide]);
  await db.searchIndexes.set("wide", names, false, (text) => db.execute({ text, params: [] }));
  const rows = new Repository(db, Wide).query();
  await rows.insert({ text_0: "Inés", text_39: "Marlow" });
  expect([await rows.searchWords(names, "marlow ines").count(), await diffSchema(db, [Wide])]).toEqual([1, []]);
});
