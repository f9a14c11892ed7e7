import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { read, refusalOf, zip } from "./reading.ts";

const file = (name) => readFileSync(new URL(`files/${name}.xlsx`, import.meta.url));
const BAKERY = { name: {}, code: {}, since: { type: "date" } };
const ROW = { name: "Harbour Bakery", code: "02079461001", since: "2023-03-15" };

test.each([
  "clean",
  "workbook-at-root",
  "backslashes",
  "zeros-with-text-section",
  "alternate-styles",
  "sheet-without-part",
])("%s.xlsx gives its row", async (name) => {
  expect((await read(file(name), BAKERY)).values).toEqual([ROW]);
});

test("bytes after the end of the archive are ignored", async () => {
  expect((await read(Buffer.concat([file("clean"), Buffer.from("\r\n")]), BAKERY)).values).toEqual([ROW]);
});

test("a file with any one byte changed gives the same row or is refused", async () => {
  const clean = file("clean");
  for (let at = 4; at < clean.length; at += 11) {
    const bytes = Buffer.from(clean);
    bytes[at] ^= 0x55;
    const outcome = await read(bytes, { name: {} }).catch((error) => error);
    if (outcome.values) expect(outcome.values).toEqual([{ name: ROW.name }]);
    else expect([413, 415, 422]).toContain(outcome.status);
  }
});

const TRANSITIONAL = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const STRICT = "http://purl.oclc.org/ooxml/officeDocument/relationships";
const links = (targets, base = TRANSITIONAL) =>
  `<Relationships>${Object.entries(targets)
    .map(([type, target]) => `<Relationship Id="${type}" Type="${base}/${type}" Target="${target}"/>`)
    .join("")}</Relationships>`;
const either = (choice, fallback) =>
  `<mc:AlternateContent><mc:Choice Requires="x">${choice}</mc:Choice><mc:Fallback>${fallback}</mc:Fallback></mc:AlternateContent>`;

const LINKS = { worksheet: "sheet.xml", styles: "styles.xml", sharedStrings: "texts.xml" };
const book = (sheets) => `<workbook><sheets>${sheets}</sheets></workbook>`;
const SHEET = '<sheet name="A" r:id="worksheet"/>';
const CHART = '<sheet name="Chart" r:id="chartsheet"/>';
const tab = (cell) =>
  `<worksheet><sheetData><row><c t="s"><v>0</v></c></row><row>${cell}</row></sheetData></worksheet>`;
const number = (value) => `<c s="0"><v>${value}</v></c>`;
const numFmt = (code) =>
  `<numFmt numFmtId="164" formatCode="${code.replaceAll("<", "&lt;").replaceAll('"', "&quot;")}"/>`;
const styles = (formats, id = 164, more = "") =>
  `<styleSheet><numFmts>${formats}</numFmts><cellXfs><xf numFmtId="${id}"/></cellXfs>${more}</styleSheet>`;

/** A workbook whose one cell shows `007`. A change replaces a part, or with `undefined` removes it. */
function workbook(changes, encode = (xml) => xml) {
  const parts = {
    "_rels/.rels": links({ officeDocument: "xl/workbook.xml" }),
    "xl/workbook.xml": book(SHEET),
    "xl/_rels/workbook.xml.rels": links(LINKS),
    "xl/styles.xml": styles(numFmt("000")),
    "xl/texts.xml": "<sst><si><t>cell</t></si></sst>",
    "xl/sheet.xml": tab(number(7)),
    ...changes,
  };
  return zip(Object.fromEntries(Object.entries(parts).flatMap(([name, xml]) => (xml ? [[name, encode(xml)]] : []))));
}
const cellsOf = async (bytes, type) => (await read(bytes, { cell: { type } })).values.map(({ cell }) => cell);
const moved = (name, target) => ({
  "xl/sheet.xml": undefined,
  [name]: tab(number(7)),
  "xl/_rels/workbook.xml.rels": links({ ...LINKS, worksheet: target }),
});

test.each([
  ["a name in another case", moved("XL/Sheet.XML", "sHEET.xml")],
  ["a percent-encoded target", moved("xl/año 1.xml", "a%C3%B1o%201.xml")],
  ["a percent-encoded name", moved("xl/a%C3%B1o.xml", "año.xml")],
  ["a stray percent sign", moved("xl/100%.xml", "100%.xml")],
  ["an absolute target", moved("data/a.xml", "/data/a.xml")],
  ["a target in a folder above", moved("data/a.xml", "./../data/a.xml")],
  ["a target with backslashes", moved("xl/tabs/a.xml", "tabs\\a.xml")],
  ["a name that starts with a slash", moved("/xl/a.xml", "a.xml")],
  [
    "a workbook of another name, beside a stale one",
    {
      "_rels/.rels": links({ officeDocument: "/xl/Book2.xml" }),
      "xl/book2.xml": book(SHEET),
      "xl/_rels/book2.xml.rels": links(LINKS),
      "xl/workbook.xml": book(""),
    },
  ],
  [
    "strict namespaces",
    {
      "_rels/.rels": links({ officeDocument: "xl/workbook.xml" }, STRICT),
      "xl/_rels/workbook.xml.rels": links(LINKS, STRICT),
    },
  ],
  [
    "more chart sheets than the limit on tabs",
    {
      "xl/workbook.xml": book(CHART.repeat(20) + SHEET),
      "xl/_rels/workbook.xml.rels": links({ ...LINKS, chartsheet: "chart.xml" }),
      "xl/chart.xml": "<chartsheet/>",
    },
  ],
  [
    "a sheet whose part is missing",
    {
      "xl/workbook.xml": book(`<sheet name="B" r:id="gone"/><sheet name="C"/>${SHEET}`),
      "xl/_rels/workbook.xml.rels": links({ ...LINKS, gone: "gone.xml" }),
    },
  ],
  ["alternatives for a cell", { "xl/sheet.xml": tab(either(either(number(1), number(2)), number(7))) }],
  ["alternatives for a text", { "xl/texts.xml": `<sst><si>${either("<t>other</t>", "<t>cell</t>")}</si></sst>` }],
  ["alternatives for a format", { "xl/styles.xml": styles(either(numFmt("0%"), numFmt("000"))) }],
  [
    "formats in conditional styles and extensions",
    { "xl/styles.xml": styles(numFmt("000"), 164, `<dxfs>${numFmt("0%")}</dxfs><extLst>${numFmt("d")}</extLst>`) },
  ],
])("a workbook with %s is read", async (_, changes) => {
  expect(await cellsOf(workbook(changes))).toEqual(["007"]);
});

test.each([
  ["little-endian", (xml) => Buffer.from(`\ufeff${xml}`, "utf16le")],
  ["big-endian", (xml) => Buffer.from(`\ufeff${xml}`, "utf16le").swap16()],
  ["with no mark", (xml) => Buffer.from(xml, "utf16le")],
])("parts in UTF-16, %s, are read", async (_, encode) => {
  const text = "東京😀".repeat(3000);
  const changes = {
    "xl/texts.xml": `<sst><si><t>cell</t></si><si><t>${text}</t></si></sst>`,
    "xl/sheet.xml": tab('<c t="s"><v>1</v></c>'),
  };
  expect(await cellsOf(workbook(changes, encode))).toEqual([text]);
});

test.each([
  ["00000;@", 2134, "02134"],
  ["[$-409][Blue]00000_);\\(00000\\)", 2134, "02134"],
  ["00000", 1234567, "1234567"],
  ["00000", 2.5, "2.5"],
  ["00000", -25, "-25"],
  ["00000\\-0000", 21341234, "02134-1234"],
  ["000-00-0000", 12345678, "012-34-5678"],
  ["[<=99999]00000;00000\\-0000", 2134, "02134"],
  ["[<=99999]00000;00000\\-0000", 21341234, "02134-1234"],
  ['0#" "##" "##" "##" "##', 123456789, "01 23 45 67 89"],
  ['"INV;d%-"0000', 42, "INV;d%-0042"],
  ['"0"General', 2079461001, "02079461001"],
  ['00" kg"', 5, "05"],
  ['"$"#,##0.00;[Red]\\("$"#,##0.00\\)', -1234.5, "-1234.5"],
  ['0" [h]"', 3, "3"],
  ["0\\%", 3, "3"],
  ["00.00", 3, "3"],
  ["00E+00", 3, "3"],
  ["# ??/00", 3, "3"],
  ["@", 3, "3"],
  ["[>=1]0;0%", 3, "3"],
  ["[>=1]0;0%", 0.5, "50%"],
  ["dd/mm/yyyy;0;0", 45000, "2023-03-15"],
  ["[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy;@", 45000, "2023-03-15"],
  ['[h]:mm;-[h]:mm;"-"', 0, "00:00:00"],
  ["mm:ss.00", 0.5, "12:00:00"],
  [31, 45000, "2023-03-15"],
  [32, 0.5, "12:00:00"],
  [33, 0.5, "12:00:00"],
  [34, 0.5, "12:00:00"],
  [34, 45000, "2023-03-15"],
  [44, 45000, "45000"],
  [67, 0.5, "50%"],
  [79, 1.5, "36:00:00"],
  [81, 45000, "2023-03-15"],
])("the format %s makes %s into %s", async (format, value, text) => {
  const part = typeof format === "number" ? styles("", format) : styles(numFmt(format));
  expect(await cellsOf(workbook({ "xl/styles.xml": part, "xl/sheet.xml": tab(number(value)) }))).toEqual([text]);
});

test("text from a CSV export that was saved as .xlsx loses the apostrophe that the export added", async () => {
  const changes = {
    "xl/texts.xml": "<sst><si><t>cell</t></si><si><t>'+44 20</t></si></sst>",
    "xl/styles.xml": styles("", 49),
    "xl/sheet.xml": tab('<c t="s"><v>1</v></c>'),
  };
  expect(await cellsOf(workbook(changes))).toEqual(["+44 20"]);
});

const mainPart = (name, content) => zip({ "_rels/.rels": links({ officeDocument: name }), [name]: content });

test.each([
  ["a .docx file", mainPart("word/document.xml", "<document/>"), 415, "is .docx"],
  ["an .xlsb file", mainPart("xl/workbook.bin", "\x83\x01"), 415, "is .xlsb"],
  ["a presentation", mainPart("ppt/presentation.xml", "<presentation/>"), 415, "is ZIP"],
  ["a workbook whose only sheet has no part", workbook({ "xl/sheet.xml": undefined }), 422, "damaged"],
  [
    "a workbook with only a chart",
    workbook({ "xl/workbook.xml": book(CHART), "xl/_rels/workbook.xml.rels": links({ chartsheet: "sheet.xml" }) }),
    422,
    "empty",
  ],
])("%s is refused with its cause", async (_, content, status, message) => {
  expect(await refusalOf(content, { cell: {} })).toMatchObject({ status, message: expect.stringContaining(message) });
});
