import { SHEET_LIMITS } from "../../limits.ts";
import { damaged, otherKind, refusal } from "../../refusals.ts";
import { Parts, type Relationship, readPart } from "./parts.ts";
import { cellStyles, type Style } from "./styles.ts";
import { sharedTexts, unescaped } from "./texts.ts";
import { type Entry, entriesOf } from "./zip.ts";

/** What it takes to read the cells of an .xlsx file. */
export interface Workbook {
  /** Those that have cells and aren't hidden. */
  tabs: { name: string; entry: Entry }[];
  texts: { at(index: number): string | undefined };
  styles: Style[];
  countsFrom1904: boolean;
}

const MAX_TABS = 20;
const TAB_WITHOUT_DATA = /^(chartsheet|dialogsheet|xl(Intl)?Macrosheet)$/;

// Other archives, each told by a file that it holds.
const OTHER_KINDS = {
  mimetype: "OpenDocument (.ods)",
  "xl/workbook.bin": ".xlsb",
  "index/document.iwa": "Numbers",
  "word/document.xml": ".docx",
};

/** Reads all of an .xlsx file but its tabs. */
export async function openWorkbook(zip: Buffer): Promise<Workbook> {
  const entries = await entriesOf(zip);
  if (entries.length === 0) throw damaged();
  const parts = new Parts(entries);
  const main = await mainPartOf(parts);
  const relationships = await parts.relationshipsOf(main);
  const { tabs, countsFrom1904 } = await readMainPart(main, relationships);

  const textsPart = partOfType(relationships, "sharedStrings");
  const maxTextBytes = SHEET_LIMITS.unpackedBytes.texts;
  const texts = sharedTexts(Math.min(textsPart?.size ?? 0, maxTextBytes));
  await readPart(textsPart, texts, maxTextBytes);
  const styles = cellStyles();
  await readPart(partOfType(relationships, "styles"), styles);
  return { tabs, texts, styles: styles.all(), countsFrom1904 };
}

const partOfType = (relationships: readonly Relationship[], wanted: string): Entry | undefined =>
  relationships.find(({ type }) => type === wanted)?.part;

async function mainPartOf(parts: Parts): Promise<Entry> {
  const main = partOfType(await parts.relationshipsOf(), "officeDocument") ?? parts.named("xl/workbook.xml");
  const other = Object.entries(OTHER_KINDS).find(([name]) => (main ? parts.named(name) === main : parts.named(name)));
  if (!main || other) throw otherKind(other?.[1] ?? "ZIP");
  return main;
}

async function readMainPart(
  main: Entry,
  relationships: readonly Relationship[],
): Promise<Pick<Workbook, "tabs" | "countsFrom1904">> {
  const byId = new Map(relationships.map((relationship) => [relationship.id, relationship]));
  const tabs: Workbook["tabs"] = [];
  let root: string | undefined;
  let countsFrom1904 = false;
  let hasTabWithoutData = false;
  await readPart(main, {
    open(name, attribute) {
      root ??= name;
      if (root !== "workbook") throw otherKind("ZIP");
      if (name === "workbookPr") countsFrom1904 ||= /^(1|true)$/.test(attribute("date1904") ?? "");
      if (name !== "sheet" || /hidden/i.test(attribute("state") ?? "") || tabs.length === MAX_TABS) return;
      // A sheet of old macros has no part.
      const { type = "", part } = byId.get(attribute("id") ?? "") ?? {};
      if (TAB_WITHOUT_DATA.test(type)) hasTabWithoutData = true;
      else if (part) tabs.push({ name: unescaped(attribute("name") || "?"), entry: part });
    },
  });
  if (tabs.length === 0) throw hasTabWithoutData ? refusal("The file is empty.") : damaged();
  return { tabs, countsFrom1904 };
}
