import { sql } from "../../sql.ts";
import { type Queryable, SEARCH_PREFIX, type Trigrams } from "../engine.ts";
import { foldText, replacing, specialLetters } from "../folding.ts";
import { sqlite } from "./dialect.ts";

const { quote } = sqlite;
const nameOf = (table: string, trigger = ""): string => `${SEARCH_PREFIX}${trigger}_${table}`;
const TRIGGERS = ["insert", "update", "delete"];

// A row's text starts with its tenant, as three characters of the private use area, so that is a trigram like any other.
const PRIVATE_USE = 0xe000;
const SHIFTS = [0, 12, 24];
const markOf = (tenantId: number): string =>
  String.fromCodePoint(...SHIFTS.map((bits) => PRIVATE_USE + (Math.floor(tenantId / 2 ** bits) % 4096)));

// The tokenizer takes the accents off most Latin letters. The triggers spell out ligatures, a search asks for each of
// the everyday letters that are left, and a row with a rare letter or accent is marked as a candidate for every search.
const LIGATURES = specialLetters().filter(([, plain]) => plain.length > 1);
const LEFT_ACCENTED = Map.groupBy("øłđðħŧıάέήίϊΐόύϋΰώёйїўѓќѐѝ", foldText);
const RARE_CHARACTERS =
  "\u0305\u030d\u030e\u0310\u0312-\u031a\u031c-\u0322\u0329-\u032c\u032f\u0332-\u036fǠ-ǣǮǯǼ-ǿϓϔѶѷӁӂӐ-ӹ\u1f00-\u1ffc";
const RARE_MARK = "\uf8ff\uf8ff\uf8ff";

/** The ways in which a folded index may hold these folded letters. */
const accentedForms = (letters: string): string[] =>
  [...letters].reduce(
    (starts, letter) =>
      starts.flatMap((start) => [letter, ...(LEFT_ACCENTED.get(letter) ?? [])].map((form) => start + form)),
    [""],
  );

/** An FTS5 table that keeps no text, fed by triggers. They call nothing of the app's, so any client can write. */
export const sqliteTrigrams = (db: Queryable): Trigrams => ({
  async stored() {
    const rows = await db.query(sql`
      select t.tbl_name, t.sql, instr(i.sql, 'remove_diacritics') as is_folded
      from sqlite_schema t join sqlite_schema i on i.name = ${nameOf("")} || t.tbl_name
      where t.type = 'trigger' and t.name = ${nameOf("", "insert")} || t.tbl_name`);
    const columnsIn = (text: unknown): string[] => [
      ...new Set(Array.from(String(text).matchAll(/coalesce\(new\."(\w+)"/g), ([, name = ""]) => name)),
    ];
    return new Map(
      rows.map((row) => [String(row.tbl_name), { columns: columnsIn(row.sql), isFolded: Boolean(row.is_folded) }]),
    );
  },

  async lack() {
    const [row] = await db.query(sql`select sqlite_compileoption_used('ENABLE_FTS5') as has`);
    return row?.has ? undefined : "This Node's SQLite has no FTS5.";
  },

  async add(table, columns, hasTenants) {
    const [index, own] = [quote(nameOf(table)), quote(table)];
    const textOf = (row: string): string =>
      [
        ...(hasTenants
          ? [`char(${SHIFTS.map((bits) => `${PRIVATE_USE} + ((${row}.tenant_id >> ${bits}) & 4095)`).join(", ")})`]
          : []),
        ...columns.map((name) => `coalesce(${row}.${quote(name)}, '')`),
      ].join(" || ' ' || ");
    const indexedTextOf = (row: string): string => {
      const own = `(${columns.map((name) => `coalesce(${row}.${quote(name)}, '')`).join(" || ")})`;
      const mark = `case when ${own} glob '*[${RARE_CHARACTERS}]*' then ' ${RARE_MARK}' else '' end`;
      return `case when length(cast(${own} as blob)) = length(${own}) then ${textOf(row)} else ${replacing(textOf(row), LIGATURES)} || ${mark} end`;
    };
    const put = `insert into ${index} (rowid, text) values (new.id, ${indexedTextOf("new")});`;
    const take = `insert into ${index} (${index}, rowid, text) values ('delete', old.id, ${indexedTextOf("old")});`;
    return [
      `create virtual table ${index} using fts5(text, content = '', tokenize = 'trigram remove_diacritics 1', detail = none, columnsize = 0)`,
      `insert into ${index} (rowid, text) select id, ${indexedTextOf(own)} from ${own}`,
      `create trigger ${quote(nameOf(table, "insert"))} after insert on ${own} begin ${put} end`,
      `create trigger ${quote(nameOf(table, "update"))} after update on ${own} when old.id != new.id or ${textOf("old")} != ${textOf("new")} begin ${take} ${put} end`,
      `create trigger ${quote(nameOf(table, "delete"))} after delete on ${own} begin ${take} end`,
    ];
  },

  drop: (table) => [
    ...TRIGGERS.map((each) => `drop trigger ${quote(nameOf(table, each))}`),
    `drop table ${quote(nameOf(table))}`,
  ],

  candidates({ table, tenantId, windows }) {
    const term = (spelling: string): string => `"${[...spelling].slice(0, 3).join("").replaceAll('"', '""')}"`;
    const anyOf = (spellings: readonly string[]): string =>
      `(${[...new Set(spellings.flatMap(accentedForms).map(term))].join(" OR ")})`;
    const text = `(${windows.map(anyOf).join(" AND ")}) OR ${term(RARE_MARK)}`;
    const query = tenantId === undefined ? text : `(${text}) AND ${term(markOf(tenantId))}`;
    return sql`select rowid as id from ${sql.id(nameOf(table))} where ${sql.id(nameOf(table))} match ${query}`;
  },
});
