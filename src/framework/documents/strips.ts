import type { Block, Inline, Pair } from "./blocks.ts";
import type { Line, Style, Typesetter } from "./typesetter.ts";

/** Something to draw. `x` is from the left margin, and `y` from the top of its strip. A text's is its baseline. */
export type Mark = { x: number; y: number } & (
  | { kind: "text"; line: Line; style: Style }
  | { kind: "rule"; width: number; strong?: boolean }
  | { kind: "image"; bytes: Uint8Array; width: number; height: number }
);

/** A band across the page, usually one line of text. A page ends only between two strips. */
export interface Strip {
  height: number;
  marks: Mark[];
  /** Whether the next strip should be on the same page. */
  sticks?: boolean;
  /** What comes before it if it starts a page: its table's header. */
  repeated?: readonly Strip[];
}

/** A text in a part of the page's width. */
interface Cell {
  text: string;
  style: Style;
  x: number;
  width: number;
  right?: boolean;
}

const BODY: Style = { size: 9 };
export const LABEL: Style = { size: 8, muted: true };
const STRONG: Style = { size: 10, bold: true };
const LINE_HEIGHT = 13.5;
const GAP = 14;
const LOGO = { width: 170, height: 56 };
/** A row with more lines than this may be split between pages. */
const LINES_KEPT_TOGETHER = 8;

/** Turns blocks into strips of one width. */
export class Strips {
  readonly #type: Typesetter;
  readonly #width: number;

  constructor(type: Typesetter, width: number) {
    this.#type = type;
    this.#width = width;
  }

  of(block: Block): Iterable<Strip> {
    if (block.kind === "letterhead") return this.#letterhead(block);
    if (block.kind === "heading") return this.#heading(block);
    if (block.kind === "table") return this.#table(block);
    if (block.kind === "totals") return this.#totals(block.pairs);
    const blocks = block.kind === "columns" ? block.blocks : [block];
    const width = (this.#width - 2 * GAP * (blocks.length - 1)) / blocks.length;
    return sideBySide(blocks.map((each, place) => this.#inline(each, place * (width + 2 * GAP), width)));
  }

  /** Texts side by side, each wrapped in its own width. */
  row(cells: readonly Cell[], height = LINE_HEIGHT): Strip[] {
    const wrapped = cells.map(({ text, style, x, width, right }) =>
      this.#type.lines(text, style, width).map(
        (line): Strip => ({
          height,
          marks: [{ kind: "text", line, style, x: right ? x + width - line.width : x, y: height * 0.74 }],
        }),
      ),
    );
    return sideBySide(wrapped);
  }

  #inline(block: Inline, x: number, width: number): Strip[] {
    if (block.kind === "text") {
      if (!block.text.trim()) return [];
      const label = block.label ? this.row([{ text: block.label, style: LABEL, x, width }]) : [];
      return [...sticking(label), ...this.row([{ text: block.text.trimEnd(), style: BODY, x, width }])];
    }
    const pairs = filled(block.pairs);
    const labels = Math.min(width / 2, Math.max(0, ...pairs.map(([label]) => this.#type.widthOf(label, LABEL))));
    return pairs.flatMap(([label, value]) =>
      this.row([
        { text: label, style: LABEL, x, width: labels },
        { text: value, style: BODY, x: x + labels + GAP, width: width - labels - GAP },
      ]),
    );
  }

  #letterhead({ name, address, logo }: Extract<Block, { kind: "letterhead" }>): Strip[] {
    const width = this.#width - (logo ? LOGO.width + GAP : 0);
    const text = [
      ...this.row([{ text: name, style: { size: 12, bold: true }, x: 0, width }], 18),
      ...(address ? this.row([{ text: address.trim(), style: { ...BODY, muted: true }, x: 0, width }]) : []),
    ];
    if (!logo) return text;
    const image: Mark = { kind: "image", bytes: logo, x: this.#width - LOGO.width, y: 0, ...LOGO };
    const rest = Math.max(0, LOGO.height - heightOf(text));
    return [{ height: 0, marks: [image], sticks: true }, ...text, { height: rest, marks: [] }];
  }

  #heading({ text, note = "" }: Extract<Block, { kind: "heading" }>): Strip[] {
    const noted: Style = { size: 12, bold: true, muted: true };
    const aside = Math.min(this.#width / 3, this.#type.widthOf(note, noted));
    const cells: Cell[] = [
      { text, style: { size: 17, bold: true }, x: 0, width: this.#width - aside - GAP },
      { text: note, style: noted, x: this.#width - aside, width: aside, right: true },
    ];
    return sticking(this.row(cells, 24));
  }

  *#table({ columns, rows }: Extract<Block, { kind: "table" }>): Generator<Strip> {
    if (rows.length === 0) return;
    const widths = this.#columnWidths({ kind: "table", columns, rows });
    const cellsOf = (texts: readonly string[], style: Style): Cell[] =>
      columns.map(({ kind }, place) => ({
        text: texts[place] ?? "",
        style,
        x: widths.slice(0, place).reduce((x, width) => x + width + GAP, 0),
        width: widths[place] ?? 0,
        right: kind === "number",
      }));
    const labels = columns.map(({ label }) => label);
    const header = sticking([...this.row(cellsOf(labels, LABEL)), this.#rule(0, true)]);
    yield* header;
    for (const row of rows) {
      const lines = this.row(cellsOf(row, BODY));
      for (const [place, line] of lines.entries())
        yield { ...line, repeated: header, sticks: lines.length <= LINES_KEPT_TOGETHER || place === lines.length - 1 };
      yield { ...this.#rule(0), repeated: header };
    }
  }

  /** Numbers and short texts get the width that they need, and the longer texts share the rest. */
  #columnWidths({ columns, rows }: Extract<Block, { kind: "table" }>): number[] {
    const needed = columns.map(({ label }, place) => {
      // Measuring is slow, and the widest text is nearly always among the longest.
      const longest = rows.map((row) => row[place] ?? "").sort((a, b) => b.length - a.length);
      const widths = longest.slice(0, 20).map((text) => this.#type.widthOf(text.slice(0, 300), BODY));
      return Math.max(this.#type.widthOf(label, LABEL), ...widths);
    });
    const widths = [...needed];
    let left = this.#width - GAP * (columns.length - 1);
    const narrowFirst = [...needed.keys()].sort((a, b) => (needed[a] ?? 0) - (needed[b] ?? 0));
    for (const [done, place] of narrowFirst.entries()) {
      widths[place] = Math.min(needed[place] ?? 0, left / (columns.length - done));
      left -= widths[place];
    }
    const growing = narrowFirst.findLast((place) => columns[place]?.kind !== "number") ?? 0;
    return widths.with(growing, (widths[growing] ?? 0) + left);
  }

  #totals(all: readonly Pair[]): Strip[] {
    const pairs = filled(all);
    const widest = (side: 0 | 1): number => Math.max(0, ...pairs.map((pair) => this.#type.widthOf(pair[side], STRONG)));
    const [labels, values] = [Math.min(widest(0), this.#width / 2), Math.min(widest(1), this.#width / 2 - GAP)];
    const x = Math.min(this.#width * 0.6, this.#width - labels - values - GAP);
    const strips = pairs.flatMap(([label, value], place) => {
      const isLast = place === pairs.length - 1;
      const cells: Cell[] = [
        { text: label, style: isLast ? STRONG : { ...BODY, muted: true }, x, width: labels },
        { text: value, style: isLast ? STRONG : BODY, x: this.#width - values, width: values, right: true },
      ];
      return [...(isLast && place > 0 ? [this.#rule(x, true)] : []), ...this.row(cells, 16)];
    });
    return [...sticking(strips.slice(0, -1)), ...strips.slice(-1)];
  }

  #rule(x: number, strong = false): Strip {
    return { height: 8, marks: [{ kind: "rule", x, y: 4, width: this.#width - x, strong }] };
  }
}

export const heightOf = (strips: readonly Strip[]): number => strips.reduce((sum, { height }) => sum + height, 0);

const sticking = (strips: readonly Strip[]): Strip[] => strips.map((strip) => ({ ...strip, sticks: true }));

const filled = (pairs: readonly Pair[]): (readonly [string, string])[] =>
  pairs.flatMap(([label, value]) => (value ? [[label, value] as const] : []));

/** Columns whose strips all have one height, as one list of strips. */
function sideBySide(columns: readonly (readonly Strip[])[]): Strip[] {
  const length = Math.max(0, ...columns.map((strips) => strips.length));
  return Array.from({ length }, (_, place) => {
    const strips = columns.flatMap((column) => column[place] ?? []);
    return {
      height: strips[0]?.height ?? 0,
      marks: strips.flatMap(({ marks }) => marks),
      sticks: strips.some(({ sticks }) => sticks),
    };
  });
}
