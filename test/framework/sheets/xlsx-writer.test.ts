import { hash } from "node:crypto";
import { buffer, text } from "node:stream/consumers";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { entriesOf } from "../../../src/framework/sheets/read/xlsx/zip.ts";
import { xlsxStream } from "../../../src/framework/sheets/write/xlsx.ts";
import { read, translator } from "./reading.ts";

const written = (headings, rows, options = {}) => buffer(xlsxStream(headings, rows, options));
const partOf = async (bytes, name) =>
  text((await entriesOf(bytes)).find((entry) => entry.name.endsWith(name)).pieces(Number.POSITIVE_INFINITY));

test("any text reads back as it was written", async () => {
  const tricky = ["_x000D_", "_x005F_", "_x0041", "_X000d_", "_", "'", "=1", "+", ";", ",", "\r", "\n", "\t", " "];
  const unsafe = ["\0", "\x1b", "\x85", "\ud800", "\udc00", "\ufeff", "\uffff", "😀", "&amp;", "&#128512;", "]]>", "<"];
  const piece = fc.oneof(fc.constantFrom(...tricky), fc.constantFrom(...unsafe), fc.string({ unit: "binary" }));
  const texts = fc.array(
    fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join("")),
    { maxLength: 400, size: "max" },
  );
  const roundTrip = fc.asyncProperty(texts, async (cells) => {
    const rows = cells.map((cell, id) => [id, cell]);
    const { values } = await read(await written(["id", "cell"], rows), { cell: {} });
    expect(values.map(({ cell }) => cell)).toEqual(cells);
  });
  await fc.assert(roundTrip, { seed: 1, numRuns: 25, examples: [[["'=1", "a;'=1", " a\r\nb ", " ", "_x0041\r"]]] });
});

test.each([
  ["02079461001", "text", "@", "02079461001"],
  ["=1+1", "text", "@", "=1+1"],
  [{ number: "1027.00" }, "number", "0.00", "1027"],
  [{ number: "-1.234" }, "number", "0.000", "-1.234"],
  [{ number: "1234567890123.4500" }, "number", "0.0000", "1234567890123.45"],
  [{ number: "12345678901234.56" }, "number", "@", "12345678901234.56"],
  [1e-7, "number", "0.0000000", "0.0000001"],
  [0, "number", "0", "0"],
  [9007199254740993n, "number", "@", "9007199254740993"],
  [Number.NaN, "text", "@", "NaN"],
  [false, "boolean", "TRUE;TRUE;FALSE", "false"],
  [{ day: "1900-03-01" }, "date", "yyyy-mm-dd", "1900-03-01"],
  [{ day: "9999-12-31" }, "date", "yyyy-mm-dd", "9999-12-31"],
  [{ day: "1900-02-28" }, "date", "@", "1900-02-28"],
  [{ day: "2030-02-30" }, "text", "@", "2030-02-30"],
  [new Date("2030-07-01T22:30:00Z"), "text", "yyyy-mm-dd hh:mm:ss", "2030-07-02 00:30:00"],
  [new Date("2030-07-01T09:30:00.007Z"), "datetime", "yyyy-mm-dd hh:mm:ss.000", "2030-07-01T09:30:00.007Z"],
  [new Date("1950-07-01T09:30:00.999Z"), "datetime", "yyyy-mm-dd hh:mm:ss.000", "1950-07-01T09:30:00.999Z"],
  [new Date("2030-10-27T00:30:00Z"), "datetime", "@", "2030-10-27T00:30:00.000Z"],
  [new Date("2030-10-27T01:30:00Z"), "datetime", "@", "2030-10-27T01:30:00.000Z"],
  [new Date("1850-01-01T00:00:00Z"), "datetime", "@", "1850-01-01T00:00:00.000Z"],
])("%o is a %s with the format %s", async (cell, type, format, value) => {
  const bytes = await written(["cell"], [[cell]], { timeZone: "Europe/Madrid" });
  const { values } = await read(bytes, { cell: { type } }, { t: translator("en", "Europe/Madrid") });
  expect(values).toEqual([{ cell: value }]);

  const [, style] = /r="A2" s="(\d+)"/.exec(await partOf(bytes, "sheet1.xml"));
  const styles = await partOf(bytes, "styles.xml");
  const [, id] = [...styles.split("<cellXfs")[1].matchAll(/numFmtId="(\d+)"/g)][style];
  const code = id === "49" ? "@" : new RegExp(`"${id}" formatCode="(.*?)"`).exec(styles)[1];
  expect(code.replace(/\\|&quot;/g, "")).toBe(format);
});

test.each([0, 100, 101, 1000])("%i rows of 30 columns keep their places", async (count) => {
  const headings = Array.from({ length: 30 }, (_, at) => `c${at}`);
  const rows = Array.from({ length: count }, (_, id) => [id, ...Array(28).fill(null), `row ${id}`]);
  const { values } = await read(await written(headings, rows), { c0: {}, c1: {}, c29: {} });
  expect(values).toEqual(rows.map(([id]) => ({ c0: `${id}`, c1: "", c29: `row ${id}` })));
});

test("the header is frozen, and a date that first comes far down fits its column", async () => {
  const rows = [...Array(500).fill(["a", null]), ["a", new Date(1)]];
  const sheet = await partOf(await written(["name", "at"], rows), "sheet1.xml");
  expect(sheet).toContain('state="frozen"');
  expect(Number(/<col min="2".*?width="(\d+)"/.exec(sheet)[1])).toBeGreaterThan("1970-01-01 00:00:00.001".length);
});

test.each([
  [undefined, "Sheet1"],
  ["'Q1/Q2: <R&D>?'", "Q1 Q2 <R&D>"],
  [`${"a".repeat(30)}😀`, "a".repeat(30)],
  ["History", "History 1"],
])("the tab %s is named %s", async (tab, name) => {
  expect((await read(await written(["name"], [], { tab }))).tab).toBe(name);
});

test("the archive is compressed, and has neither ZIP64 records nor extra fields", async () => {
  const rows = Array.from({ length: 5000 }, (_, id) => [
    id,
    `Customer ${id}`,
    `c${id}@example.test`,
    new Date(id * 1e7),
  ]);
  const bytes = await written(["id", "name", "email", "at"], rows);
  expect(bytes.length / rows.length).toBeLessThan(50);
  const header = bytes.subarray(bytes.lastIndexOf("PK\x01\x02"));
  const [versionNeeded, method, extraBytes] = [6, 10, 30].map((at) => header.readUInt16LE(at));
  expect({ versionNeeded, method, extraBytes }).toEqual({ versionNeeded: 20, method: 8, extraBytes: 0 });
});

test.each([1, 40])("a download that is abandoned after %i pieces leaves no rows open", async (pieces) => {
  const source = { taken: 0, isOpen: false };
  async function* endless() {
    source.isOpen = true;
    try {
      for (;;) yield [hash("sha512", `${source.taken++}`)];
    } finally {
      await new Promise(setImmediate);
      source.isOpen = false;
    }
  }
  let seen = 0;
  for await (const _ of xlsxStream(["name"], endless())) if (++seen === pieces) break;
  expect(source.isOpen).toBe(false);
  expect(source.taken).toBeLessThan(50_000);
});

test.each([0, 5000])("an error after %i rows fails the stream", async (count) => {
  async function* failing() {
    yield* Array(count).fill(["a"]);
    throw new Error("The database went away.");
  }
  await expect(written(["name"], failing())).rejects.toThrow("The database went away.");
});

test("more rows or columns than a spreadsheet holds are refused", async () => {
  await expect(written(["name"], [Array(16_385).fill(1)])).rejects.toThrow(/16,?384 columns/);
  await expect(written(["name"], Array(1_048_576).fill([]))).rejects.toThrow(/1,?048,?576 rows/);
}, 60_000);
