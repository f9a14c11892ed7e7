/** A label and its value. A pair with no value is left out. */
export type Pair = readonly [label: string, value: string | null | undefined];

/** A column of a table. */
export interface TableColumn {
  label: string;
  /** Numbers line up at the right. */
  kind?: "number" | undefined;
}

/** One part of a document, as plain data. `block` makes each kind. All its text is printed as it is. */
export type Block =
  | { kind: "letterhead"; name: string; address?: string | null; logo?: Uint8Array | undefined }
  | { kind: "heading"; text: string; note?: string | undefined }
  | { kind: "text"; text: string; label?: string | undefined }
  | { kind: "facts"; pairs: readonly Pair[] }
  | { kind: "columns"; blocks: readonly Inline[] }
  | { kind: "table"; columns: readonly TableColumn[]; rows: readonly (readonly string[])[] }
  | { kind: "totals"; pairs: readonly Pair[] };

/** What can stand side by side. */
export type Inline = Extract<Block, { kind: "text" | "facts" }>;

/** A document's blocks, from the top. Anything false is left out. */
export type Blocks = readonly (Block | false | null | undefined | "")[];

/** The blocks that documents are made of. */
export const block = {
  /** Whom it is from. The logo is a JPEG or a PNG. */
  letterhead: (from: { name: string; address?: string | null; logo?: Uint8Array }): Block => ({
    kind: "letterhead",
    ...from,
  }),
  /** With a `note`, such as "Draft", beside it. */
  heading: (text: string, note?: string): Block => ({ kind: "heading", text, note }),
  /** It keeps its line breaks. If it is empty, its label is left out too. */
  text: (text: string, label?: string): Inline => ({ kind: "text", text, label }),
  /** Labels, each with its value beside it. */
  facts: (...pairs: Pair[]): Inline => ({ kind: "facts", pairs }),
  /** Texts and facts side by side. */
  columns: (...blocks: Inline[]): Block => ({ kind: "columns", blocks }),
  /** Its header is repeated on each page. */
  table: (columns: readonly TableColumn[], rows: readonly (readonly string[])[]): Block => ({
    kind: "table",
    columns,
    rows,
  }),
  /** Amounts at the right, which stay together on one page. The last is bold. */
  totals: (...pairs: Pair[]): Block => ({ kind: "totals", pairs }),
};
