import { escaped, SPREADSHEET_NAMESPACE, XML_DECLARATION } from "./xlsx-xml.ts";

/**
 * The name of the style of an export's text cells. The reader removes no apostrophes from such a cell, as none were
 * added. A spreadsheet keeps a style's name when it saves the file again.
 */
export const EXACT_TEXT_STYLE = "Exact text";

/** The most decimal places that Excel's formats show. */
export const MAX_PLACES = 30;

/** The number of each style in `stylesXml`. A number with two places has the style `number + 2`. */
export const STYLE = {
  general: 0,
  heading: 1,
  rightHeading: 2,
  text: 3,
  lines: 4,
  boolean: 5,
  day: 6,
  seconds: 7,
  milliseconds: 8,
  number: 9,
} as const;

const TEXT_FORMAT = 49;
const FIRST_CUSTOM_FORMAT = 164;

// In the order of STYLE, from `boolean` on.
const FORMATS = [
  // Without a format, LibreOffice shows a boolean as 1 or 0.
  '"TRUE";"TRUE";"FALSE"',
  String.raw`yyyy\-mm\-dd`,
  String.raw`yyyy\-mm\-dd\ hh:mm:ss`,
  String.raw`yyyy\-mm\-dd\ hh:mm:ss.000`,
  ...Array.from({ length: MAX_PLACES + 1 }, (_, places) => (0).toFixed(places)),
];

const list = (name: string, items: readonly string[]): string =>
  `<${name} count="${items.length}">${items.join("")}</${name}>`;

const font = (weight: string): string => `<font>${weight}<sz val="11"/><name val="Calibri"/><family val="2"/></font>`;

const style = (format: number, fontId: number, more = "", content = ""): string =>
  `<xf numFmtId="${format}" fontId="${fontId}" fillId="0" borderId="0" applyNumberFormat="1"${more}>${content}</xf>`;

/** Every style that a cell can have, since this part is written before the rows are known. */
export function stylesXml(): string {
  const formats = FORMATS.map(
    (code, at) => `<numFmt numFmtId="${FIRST_CUSTOM_FORMAT + at}" formatCode="${escaped(code)}"/>`,
  );
  // Excel expects these two fills in every file.
  const fills = ["none", "gray125"].map((pattern) => `<fill><patternFill patternType="${pattern}"/></fill>`);
  return [
    `${XML_DECLARATION}<styleSheet xmlns="${SPREADSHEET_NAMESPACE}">`,
    list("numFmts", formats),
    list("fonts", [font(""), font("<b/>")]),
    list("fills", fills),
    list("borders", ["<border><left/><right/><top/><bottom/><diagonal/></border>"]),
    list("cellStyleXfs", [style(0, 0), style(TEXT_FORMAT, 0)]),
    list("cellXfs", [
      style(0, 0, ' xfId="0"'),
      style(TEXT_FORMAT, 1, ' xfId="1" applyFont="1"'),
      style(TEXT_FORMAT, 1, ' xfId="1" applyFont="1" applyAlignment="1"', '<alignment horizontal="right"/>'),
      style(TEXT_FORMAT, 0, ' xfId="1"'),
      style(TEXT_FORMAT, 0, ' xfId="1" applyAlignment="1"', '<alignment vertical="top" wrapText="1"/>'),
      ...FORMATS.map((_, at) => style(FIRST_CUSTOM_FORMAT + at, 0, ' xfId="0"')),
    ]),
    list("cellStyles", [
      '<cellStyle name="Normal" xfId="0" builtinId="0"/>',
      `<cellStyle name="${EXACT_TEXT_STYLE}" xfId="1"/>`,
    ]),
    "</styleSheet>",
  ].join("");
}
