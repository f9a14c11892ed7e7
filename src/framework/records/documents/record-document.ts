import { Tenant } from "#framework/accounts";
import { type Block, type Blocks, block, type Pair } from "#framework/documents";
import { didYouMean, UsageError } from "#framework/errors";
import {
  currencyOf,
  type FieldSpec,
  type Fields,
  fieldOfType,
  fieldsOf,
  isFrozen,
  isNumeric,
  type Links,
  plainText,
  type Row,
  specsOf,
  type Values,
} from "#framework/fields/internal";
import type { Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import { targetOf } from "../parts.ts";
import { type Copy, isPrintable } from "./frozen-copies.ts";

type Inline = ReturnType<typeof block.text>;

/** One of the record's fields, or a field of a row that it refers to: `"due"`, `"customer_id.address"`. */
type Path<R> = (keyof R & string) | `${keyof R & string}.${string}`;
type LineOf<R, Name extends keyof R> = R[Name] extends readonly (infer Line)[] ? Line : never;

/** How a record is printed. `defineDocument` makes one. */
export interface DocumentLayout<R = never> {
  layout(doc: RecordDocument<R>): Blocks;
  readonly fonts: readonly (string | URL)[];
}

/** For a service's `document`: the blocks of a record's PDF. `fonts` are files for the characters that DejaVu Sans lacks. */
export const defineDocument = <R>(
  layout: (doc: RecordDocument<R>) => Blocks,
  { fonts = [] }: { fonts?: readonly (string | URL)[] } = {},
): DocumentLayout<R> => ({ layout, fonts });

export interface DocumentSource {
  model: Model;
  fields: Fields;
  /** Without the fields that the reader may not read. */
  record: Row;
  title: string;
  t: Translator;
  appCurrency: string;
  /** It has the rows that the reader may know of. */
  links: Links;
  copies: readonly Copy[];
  logo: Uint8Array | undefined;
}

/** What a layout is given: one record, and blocks that are filled in from its fields. A blank or hidden field is left out. */
export class RecordDocument<R> {
  readonly t: Translator;
  readonly record: R;
  /** Such as "Invoice INV-2030-0001". */
  readonly title: string;
  readonly #source: DocumentSource;

  /** @internal */
  constructor(source: DocumentSource) {
    this.t = source.t;
    // A service gives its layout only its own records.
    this.record = source.record as R;
    this.title = source.title;
    this.#source = source;
  }

  /** The workspace's name, address and logo. */
  letterhead(): Block | undefined {
    const { copies, logo } = this.#source;
    const own = copies.find(({ source }) => source === Tenant.table);
    return own && block.letterhead({ name: own.title, address: String(own.fields.address ?? ""), logo });
  }

  /** The title. A record that isn't frozen yet has its status beside it, so that nobody takes a draft for the real one. */
  heading(text?: string): Block {
    const { fields, record } = this.#source;
    const [name = "", status] = fieldOfType(fields, "status") ?? [];
    return block.heading(
      text ?? this.title,
      status?.frozen && !isFrozen(fields, record) ? this.#read(name).text : undefined,
    );
  }

  /** A reference's name under its label, and then these fields of that row: `doc.address("customer_id", "street", "city")`. */
  address(reference: keyof R & string, ...fields: string[]): Inline {
    const [named, ...others] = [reference, ...fields.map((name) => `${reference}.${name}`)].map((path) =>
      this.#read(path),
    );
    return block.text([named, ...others].flatMap((each) => each?.text || []).join("\n"), named?.label);
  }

  /** Fields beside their labels, and pairs of your own. */
  facts(...items: (Path<R> | Pair)[]): Inline {
    return block.facts(...this.#pairs(items));
  }

  /** A long field under its label. */
  paragraph(path: Path<R>): Inline {
    const { text, label } = this.#read(path);
    return block.text(text, label);
  }

  /** Addresses, facts and paragraphs side by side. */
  columns(...blocks: Inline[]): Block {
    return block.columns(...blocks);
  }

  /** A table of the record's lines: these fields of each, or all. */
  lines<Name extends keyof R & string>(name: Name, ...only: (keyof LineOf<R, Name> & string)[]): Block {
    const { fields, record } = this.#source;
    const inLine = specNamed(fields, name).fields ?? {};
    const specs = only.length > 0 ? only.map((each) => [each, specNamed(inLine, each)] as const) : specsOf(inLine);
    const lines: Values[] = Object(record[name] ?? []);
    return block.table(
      specs.map(([, spec]) => ({ label: this.t.message(spec.label), kind: isNumeric(spec) ? "number" : undefined })),
      lines.map((line) => specs.map(([each, spec]) => this.#textOf(spec, line[each], record))),
    );
  }

  /** Amounts at the right, and pairs of your own. The last is bold. */
  totals(...items: (Path<R> | Pair)[]): Block {
    return block.totals(...this.#pairs(items));
  }

  /** A field as the reader writes it, for a block of your own. */
  text(path: Path<R>): string {
    return this.#read(path).text;
  }

  #pairs(items: readonly (string | Pair)[]): Pair[] {
    return items.map((item) => {
      if (typeof item !== "string") return item;
      const { label, text } = this.#read(item);
      return [label, text];
    });
  }

  #read(path: string): { label: string; text: string } {
    const { model, fields, record } = this.#source;
    const [name = "", inner] = path.split(".");
    const spec = specNamed(fields, name);
    if (inner === undefined)
      return { label: this.t.message(spec.label), text: this.#textOf(spec, record[name], record) };
    const target = spec.column && targetOf(model, spec);
    const printable = Object.entries(target ? fieldsOf(target) : {}).filter(([, each]) => isPrintable(each.spec));
    const theirs = specNamed(Object.fromEntries(printable), inner, path);
    const values = this.#copyOf(spec, record[name])?.fields ?? {};
    return { label: this.t.message(theirs.label), text: this.#textOf(theirs, values[inner], values) };
  }

  #textOf(spec: FieldSpec, value: unknown, row: Values): string {
    const { t, appCurrency, links } = this.#source;
    const nameOf = (id: number): string => this.#copyOf(spec, id)?.title ?? links.named(spec, id).name;
    return plainText(spec, value, { t, currency: currencyOf(spec, row, appCurrency), nameOf });
  }

  /** Nothing for a row that the reader can't reach. */
  #copyOf(spec: FieldSpec, id: unknown): Copy | undefined {
    const { model, links, copies } = this.#source;
    if (!links.names.get(spec)?.has(Number(id))) return undefined;
    return copies.find(({ source, source_id }) => source === targetOf(model, spec)?.table && source_id === id);
  }
}

function specNamed(fields: Fields, name: string, path = name): FieldSpec {
  const spec = Object.hasOwn(fields, name) ? fields[name]?.spec : undefined;
  if (spec) return spec;
  const names = Object.keys(fields);
  throw new UsageError(
    "BAD_FIELD",
    `A document can't print "${path}".`,
    `${didYouMean(name, names)}It can print: ${names.join(", ")}.`,
  );
}
