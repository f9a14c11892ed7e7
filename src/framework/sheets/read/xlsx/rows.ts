import { AppError, UsageError } from "#framework/errors";
import type { Cell, Grid, Row } from "../../cell.ts";
import { restored } from "../../disarm.ts";
import { SHEET_LIMITS } from "../../limits.ts";
import { damaged, tooMuchText } from "../../refusals.ts";
import { GENERAL } from "./number-formats.ts";
import { numberCell } from "./numbers.ts";
import { richText, unescaped } from "./texts.ts";
import { openWorkbook, type Workbook } from "./workbook.ts";
import { walkXml } from "./xml.ts";
import type { Entry } from "./zip.ts";

interface Written {
  column: number;
  type: string;
  style: number;
  value?: string;
  formula?: string;
}

/** The tabs of an .xlsx file. A formula comes as its last result. */
export async function xlsxGrids(zip: Buffer): Promise<Grid[]> {
  const workbook = await openWorkbook(zip).catch(refuse);
  return workbook.tabs.map(({ name, entry }) => ({
    tab: name,
    async *rows() {
      try {
        yield* rowsOf(entry, workbook);
      } catch (error) {
        refuse(error);
      }
    },
  }));
}

/** The archive is in memory, so any other error comes from what is in it. */
function refuse(error: unknown): never {
  throw error instanceof AppError || error instanceof UsageError ? error : damaged();
}

async function* rowsOf(tab: Entry, workbook: Workbook): AsyncGenerator<Row[]> {
  const rows: Row[] = [];
  const inline = richText();
  // Many cells can refer to one long text, so each is made only once in a batch.
  const shared = new Map<number, string>();
  const sharedText = (index: number): string => {
    const text = shared.get(index) ?? workbook.texts.at(index);
    if (text === undefined) throw damaged();
    shared.set(index, text);
    return text;
  };
  let row: { number: number; cells: Cell[] } = { number: 0, cells: [] };
  let characters = 0;
  let cell: Written = { column: -1, type: "", style: 0 };
  const walk = walkXml(tab.pieces(SHEET_LIMITS.unpackedBytes.tab), {
    open(name, attribute) {
      inline.open(name, attribute);
      if (name === "row") {
        row = { number: Number(attribute("r")) || row.number + 1, cells: [] };
        characters = 0;
        cell.column = -1;
      } else if (name === "c") {
        const column = columnOf(attribute("r")) ?? cell.column + 1;
        cell = { column, type: attribute("t") ?? "n", style: Number(attribute("s") ?? 0) };
      }
    },
    close(name, text) {
      inline.close(name, text);
      if (name === "v") cell.value = text;
      if (name === "f") cell.formula = text;
      if (name === "row" && row.cells.length > 0) rows.push(row);
      if (name !== "c") return;
      const stored =
        cell.type === "s" && cell.value ? sharedText(Number(cell.value)) : inline.take() || contentOf(cell, workbook);
      const isExact = typeof stored !== "string" || workbook.styles[cell.style]?.isExactText;
      const content = isExact ? stored : restored(stored);
      if (content === "") return;
      characters += typeof content === "string" ? content.length : content.text.length;
      if (characters > SHEET_LIMITS.rowBytes) throw tooMuchText(row.number);
      // All that lies past the last column lands in one.
      const column = Math.min(cell.column, SHEET_LIMITS.columns);
      while (row.cells.length < column) row.cells.push("");
      row.cells[column] = content;
    },
  });
  for await (const _ of walk) {
    shared.clear();
    yield rows.splice(0);
  }
}

/** `B7` is in column 1. */
function columnOf(address = ""): number | undefined {
  let column = 0;
  for (let at = 0; address.charCodeAt(at) > 64; at++) column = column * 26 + (address.charCodeAt(at) & 31);
  return column > 0 ? column - 1 : undefined;
}

function contentOf({ type, style, value, formula }: Written, { styles, countsFrom1904 }: Workbook): Cell {
  if (type === "str" && value !== undefined) return unescaped(value);
  // A program that writes formulas without working them out leaves them with no value.
  if (!value) return formula === undefined ? "" : { kind: "error", text: `=${formula}` };
  if (type === "e") return { kind: "error", text: value };
  if (type === "b") return /^(0|false)$/.test(value) ? "false" : "true";
  if (type !== "n" || !Number.isFinite(Number(value))) return value;
  return numberCell(value, styles[style]?.format ?? GENERAL, countsFrom1904);
}
