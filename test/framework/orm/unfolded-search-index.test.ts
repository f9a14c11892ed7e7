// The search index that a release built holds its text with accents. These tests run on that release's own dump.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { column, sql } from "#framework/database";
import { defineModel, TenantRepository } from "#framework/orm";
import { SearchIndexes } from "../../../src/framework/database/search-indexes.ts";
import { engine, openDatabase } from "../../support/database.ts";

const COLUMNS = ["title", "body"];
const columns = { id: column.id(), title: column.string(200), body: column.text() };
const Note = defineModel({ table: "notes", tenant: true, columns, search: COLUMNS });

test("a release's index serves search, is passed over by searchWords, and can be rebuilt", async ({ skip }) => {
  const { db } = await openDatabase();
  if (engine === "mysql" && !(await db.searchIndexes.stored())) skip("MySQL has no search index.");
  const run = (text) => db.execute({ text, params: [] });
  const dump = readFileSync(join(import.meta.dirname, "../compatibility/2", `${engine}.sql`), "utf8");
  await db.withConnection(async () => {
    for (const text of dump
      .replace(/^--.*\n/gm, "")
      .split(";\n")
      .filter(Boolean))
      await run(text);
  });
  await db.execute(sql`update notes set body = 'Inés Großø' where id = 1`);

  const candidates = db.searchIndexes.candidates.bind(db.searchIndexes);
  let wasIndexed = false;
  db.searchIndexes.candidates = async (...args) => {
    const query = await candidates(...args);
    wasIndexed = query !== undefined;
    return query;
  };
  const notes = new TenantRepository(db, Note).forTenant({ id: 1 }).query();
  const outcome = async (query) => ({ ids: await query.pluck("id"), wasIndexed });
  const both = async () => [
    await outcome(notes.search(COLUMNS, "inés großø")),
    await outcome(notes.searchWords(COLUMNS, "cafe ines")),
  ];
  const [indexed, scanned] = [true, false].map((wasIndexed) => ({ ids: [1], wasIndexed }));
  expect(await db.searchIndexes.stored()).toEqual(new Map([["notes", COLUMNS]]));
  expect(await both()).toEqual([indexed, scanned]);

  // Rebuilt by another process, which this one learns of only later.
  await new SearchIndexes(db, console).set("notes", COLUMNS, true, run);
  expect(await both()).toEqual([indexed, scanned]);

  await db.searchIndexes.set("notes", COLUMNS, true, run);
  expect(await both()).toEqual([indexed, indexed]);
});
