import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { SHEET_LIMITS } from "#framework/sheets";
import { ROOT } from "../../support/process.ts";
import { inPieces, read, refusalOf, translator } from "./reading.ts";

const TEXT = 'name,price\r\nZoë’s €,1.50\r\n"a, ""b""\nc",2\r\n';
const VALUES = [
  { name: "Zoë’s €", price: "1.50" },
  { name: 'a, "b"\nc', price: "2" },
];
const utf16 = (text) => Buffer.from(text, "utf16le");
const latin1 = (text) => Buffer.from(text, "latin1");

test.each([
  ["UTF-8", TEXT],
  ["UTF-8 with a mark", `\ufeff${TEXT}`],
  ["UTF-16 LE", utf16(TEXT)],
  ["UTF-16 LE with a mark", utf16(`\ufeff${TEXT}`)],
  ["UTF-16 BE", utf16(TEXT).swap16()],
  ["UTF-16 BE with a mark", utf16(`\ufeff${TEXT}`).swap16()],
  ["UTF-16 with no mark that starts in another script", utf16(`顧客一覧\r\n${TEXT}`)],
  ["Windows-1252", latin1(TEXT.replace("’", "\x92").replace("€", "\x80"))],
  ["semicolons", TEXT.replace(/,(?! )/g, ";").replace("1.50", "1,50")],
  ["tabs", TEXT.replace(/,(?! )/g, "\t")],
  ["a sep= line", `\ufeffsep=~\r\n${TEXT.replace(/,(?! )/g, "~")}`],
  ["Unix line ends", TEXT.replaceAll("\r", "")],
  ["old Mac line ends", TEXT.replaceAll("\r\n", "\r")],
  ["mixed line ends, and none at the end", TEXT.replace("\r\n", "\n").trimEnd()],
  ["a space after each comma", TEXT.replace(/,(?! )/g, ", ")],
  ["a title with other delimiters", `Prices; all, of "2030"\n\n${TEXT}`],
  ["a comma at the end of each line", TEXT.replaceAll("\r\n", ",\r\n")],
])("a file with %s reads the same, whole or a byte at a time", async (_, content) => {
  const bytes = Buffer.from(content);
  expect((await read(bytes)).values).toEqual(VALUES);
  expect((await read(inPieces(bytes, 1))).values).toEqual(VALUES);
});

test("the encoding is judged by the whole file", async () => {
  const { values } = await read(latin1(`name\n${"plain\n".repeat(5000)}Zoë`));
  expect(values.at(-1)).toEqual({ name: "Zoë" });
});

test("rows are numbered as a spreadsheet shows them", async () => {
  const sheet = await read('sep=,\nTitle\n\nname,price\n"two\nlines",1\n , \n\nlast');
  expect(sheet.count).toBe(2);
  expect(sheet.rows).toEqual([
    { number: 4, values: { name: "two\nlines", price: "1" }, errors: [] },
    { number: 7, values: { name: "last", price: "" }, errors: [] },
  ]);
});

describe("the header", () => {
  test("matches names and labels in any case and order, and reports the others", async () => {
    const sheet = await read("Colour; PRICE *;;nómbre;Colour\nred;2;;Ann;blue");
    expect(sheet).toMatchObject({
      columns: [
        { name: "price", heading: "PRICE *" },
        { name: "name", heading: "nómbre" },
      ],
      ignored: ["Colour", "Colour"],
      values: [{ name: "Ann", price: "2" }],
    });
  });

  test("tells apart columns whose names and labels are alike", async () => {
    const columns = { name: { labels: ["Title", "Text"] }, title: { labels: ["Job", "Text"] }, tax: {} };
    const sheet = await read("Title,Job,Text,Tax %\na,b,c,d", columns);
    expect([sheet.values, sheet.ignored]).toEqual([[{ name: "a", title: "b" }], ["Text", "Tax %"]]);
  });

  test.each([
    ["name\nSmith, Ann", "Smith, Ann"],
    ["name;\nAnn;", "Ann"],
    ["Name,\nname,age\nAnn,7", "Ann"],
  ])("of %j has one known column", async (text, name) => {
    expect((await read(text)).values).toEqual([{ name }]);
  });

  test("must have the required columns", async () => {
    const error = await refusalOf("price\n1", { name: { labels: ["Full name"], required: true }, price: {} });
    expect(error.message).toBe("The file has no column for: Full name.");
  });
});

test("stray quotes are text, and a formula that only keeps zeros is its text", async () => {
  const { values } = await read('name,price\n5" disk,1\n"Big" Al,2\n="007",3');
  expect(values.map(({ name }) => name)).toEqual(['5" disk', '"Big" Al', "007"]);
});

test("a row whose cells have shifted has no values, and no say in a column's format", async () => {
  const { rows } = await read('name,price\nSmith,"1,5",2\nAnn,1.5\nBob,1.234');
  expect(rows).toMatchObject([
    { errors: [{ message: expect.stringContaining("more cells than the header") }] },
    { values: { price: "1.5" } },
    { values: { price: "1.234" } },
  ]);
  expect(rows[0].values).toEqual({});
});

test("a last row that adds up the others is reported, and a customer called Total is not", async () => {
  const lastOf = async (row) =>
    (await read(`name,price,city\na,1,x\nb,2,y\n${row}`, { name: {}, price: {}, city: {} })).rows.at(-1);
  expect((await lastOf("Total,3,")).errors).toEqual([{ message: "This row looks like a total, so it is left out." }]);
  expect((await lastOf("Total,3,Paris")).values.name).toBe("Total");
});

test.each([
  ["nothing", "", 422, "The file is empty."],
  ["no header", "Ann,1\n", 422, "Add one, with any of: Full name, price."],
  ["a column twice", "name,price,Nombre\n", 422, "The column Nombre is there twice."],
  ["a quote left open", 'name,price\na,1\n"b,2\nc,3', 422, "Row 3 has a quote"],
  ["a quote that the next row's closes", 'name,price\n"a,1\n"b",2\n', 422, "Row 2 has a quote"],
  ["half a UTF-16 character", utf16(`\ufeff${TEXT}`).subarray(0, -1), 422, "cut short"],
  ["two encodings", Buffer.concat([Buffer.from("name\né\n"), latin1("é")]), 415, "CSV UTF-8"],
  ["Windows-1251", latin1("name\n\xcc\xee\xf1\xea\xe2\xe0"), 415, "CSV UTF-8"],
  ["Mac Roman", latin1("name\nM\x9fller"), 415, "CSV UTF-8"],
  ["a PDF", "%PDF-1.7\n", 415, "is PDF"],
  ["a web page", "\ufeff<html><table><tr><td>name", 415, "is HTML"],
  ["an image", latin1("\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01"), 415, "neither text nor a spreadsheet"],
  ["too many columns", `name${",x".repeat(SHEET_LIMITS.columns)}`, 413, "more than 500 columns"],
  ["too long a cell", `name\na\n${"x".repeat(SHEET_LIMITS.cellCharacters + 1)}`, 413, "Row 3 has too much text"],
  ["too long a row", `name\n${"x".repeat(SHEET_LIMITS.rowBytes + 9)}`, 422, "Row 2"],
  ["too many rows", `name\n${"a\n".repeat(SHEET_LIMITS.rows + 1)}`, 413, "more than 200000 rows"],
])("a file with %s is refused before any row is given", async (_, content, status, message) => {
  expect(await refusalOf(content)).toMatchObject({ status, message: expect.stringContaining(message) });
});

test("a stream with no end is refused at the limit, and every opening of it is closed", async () => {
  let open = 0;
  async function* endless() {
    open++;
    try {
      for (;;) yield Buffer.alloc(1_000_000, "name\n");
    } finally {
      open--;
    }
  }
  expect(await refusalOf(endless)).toMatchObject({ status: 413, message: "The file is larger than 50 MB. Split it." });
  expect(open).toBe(0);
});

test("a stream's own failure is not blamed on the file", async () => {
  const failure = new Error("The disk is gone");
  async function* failing() {
    yield Buffer.from("name\n".repeat(1000));
    throw failure;
  }
  expect(await refusalOf(failing)).toBe(failure);
});

test("every message has its Spanish", () => {
  const source = globSync("src/framework/sheets/**/*.ts", { cwd: ROOT })
    .map((path) => readFileSync(join(ROOT, path), "utf8"))
    .join()
    // The API's documentation is in English.
    // So is what an operator is told.
    .replace(/new UsageError\(.*\)/g, "")
    .replace(/(describe\(|Symbol\(|description = )".*?"/g, "")
    .replaceAll('" : "', '", "');
  const messages = Array.from(
    source.matchAll(/(?<=[( ])(["'])((?:[A-Z][a-z]+,? |":text).*?\.)\1(?=[,;)\n])/g),
    (found) => found[2],
  );
  expect(messages.length).toBeGreaterThan(24);
  expect(messages.filter((text) => translator("es").message(text) === text)).toEqual([]);
});
