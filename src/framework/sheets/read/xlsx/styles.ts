import { EXACT_TEXT_STYLE } from "../../write/xlsx-styles.ts";
import { builtInFormat, type NumberFormat, parseFormat } from "./number-formats.ts";
import type { XmlListener } from "./xml.ts";

/** What a cell's style means for its value. */
export interface Style {
  readonly format: NumberFormat;
  /** The cell is from an .xlsx export, so an apostrophe in its text was not added by a CSV export. */
  readonly isExactText: boolean;
}

/** Hears the styles part. `all` then gives the styles, in the order of the numbers by which cells refer to them. */
export function cellStyles(): XmlListener & { all(): Style[] } {
  const formats = new Map<number, NumberFormat>();
  const styles: { formatId: number; namedStyle: number }[] = [];
  let exactTextStyle: number | undefined;
  // Named styles have `xf` elements too, and conditional styles (`dxfs`) have `numFmt` elements that reuse ids.
  let within: "cellXfs" | "dxfs" | undefined;
  return {
    open(name, attribute) {
      const formatId = Number(attribute("numFmtId") ?? 0);
      if (name === "cellXfs" || name === "dxfs") within = name;
      if (name === "numFmt" && !within) formats.set(formatId, parseFormat(attribute("formatCode") ?? ""));
      if (name === "xf" && within === "cellXfs") styles.push({ formatId, namedStyle: Number(attribute("xfId")) });
      if (name === "cellStyle" && attribute("name") === EXACT_TEXT_STYLE) exactTextStyle = Number(attribute("xfId"));
    },
    close(name) {
      if (name === within) within = undefined;
    },
    all: () =>
      styles.map(({ formatId, namedStyle }) => ({
        format: formats.get(formatId) ?? builtInFormat(formatId),
        isExactText: namedStyle === exactTextStyle,
      })),
  };
}
