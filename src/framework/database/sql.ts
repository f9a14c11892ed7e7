import { UsageError } from "#framework/errors";

/** What can be bound to a statement. @internal */
export type Parameter = string | number | bigint | boolean | Date | Uint8Array | null;

/** SQL text for one engine, with its values. @internal */
export interface Statement {
  text: string;
  params: Parameter[];
}

/** Anything that can stand in the `sql` tag as SQL, such as a query. @internal */
export interface SqlSource<T = unknown> {
  asSql(): Sql<T>;
}

interface Spelling {
  quote(name: string): string;
  placeholder(position: number): string;
  /** A bound text as an exact number, where a cast won't do. */
  decimal?(placeholder: string): string;
  sortKey?(column: string): string;
}

class Identifier {
  readonly #parts: readonly string[];

  constructor(parts: readonly string[]) {
    this.#parts = parts;
  }

  in(spelling: Spelling): string {
    let text = "";
    for (const part of this.#parts) text += (text && ".") + spelling.quote(part);
    return text;
  }
}

class SortKey extends Identifier {
  override in(spelling: Spelling): string {
    const column = super.in(spelling);
    return spelling.sortKey?.(column) ?? column;
  }
}

class Decimal {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  in(spelling: Spelling, { params }: Statement): string {
    const placeholder = spelling.placeholder(params.push(this.#text));
    const [whole = "", fraction = ""] = this.#text.replace("-", "").split(".");
    return (
      spelling.decimal?.(placeholder) ??
      `cast(${placeholder} as decimal(${whole.length + fraction.length},${fraction.length}))`
    );
  }
}

type Piece = Parameter | Sql | Identifier | Decimal;

/** A piece of SQL whose values stay apart from its text. `T` is the type that it gives when selected. */
export class Sql<T = unknown> implements SqlSource<T> {
  /** For the type checker only. */
  declare readonly type?: T;
  readonly #text: readonly string[];
  readonly #pieces: readonly Piece[];

  constructor(text: readonly string[], pieces: readonly Piece[]) {
    this.#text = text;
    this.#pieces = pieces;
  }

  asSql(): Sql<T> {
    return this;
  }

  compile(spelling: Spelling, into: Statement = { text: "", params: [] }): Statement {
    for (let index = 0; index < this.#pieces.length; index++) {
      into.text += this.#text[index];
      const piece = this.#pieces[index] ?? null;
      if (piece instanceof Sql) piece.compile(spelling, into);
      else if (piece instanceof Identifier) into.text += piece.in(spelling);
      else if (piece instanceof Decimal) into.text += piece.in(spelling, into);
      else into.text += spelling.placeholder(into.params.push(piece));
    }
    into.text += this.#text[this.#pieces.length] ?? "";
    return into;
  }
}

/** Raw SQL with every `${}` bound. It is not scoped to a tenant: name `tenant_id` yourself. */
export function sql<T = unknown>(text: TemplateStringsArray, ...values: (Parameter | SqlSource)[]): Sql<T> {
  return new Sql(text, values.map(toPiece));
}

/** A quoted name: `sql.id("notes", "title")`. */
sql.id = (...parts: string[]): Sql => new Sql([""], [new Identifier(parts)]);

/**
 * What a text column is sorted by in a dictionary, without regard to case or accents, and alike on every engine:
 * `orderBy(sql.sortKey("tags", "name"))`. It binds no value, so an index can be made on it.
 */
sql.sortKey = (...column: string[]): Sql => new Sql([""], [new SortKey(column)]);

/** Values or fragments in a row, by default with commas between them. */
sql.join = (values: readonly (Parameter | SqlSource)[], separator?: Sql): Sql => {
  if (!separator) {
    return new Sql(
      values.map((_, index) => (index === 0 ? "" : ", ")),
      values.map(toPiece),
    );
  }
  const pieces: Piece[] = [];
  for (const value of values) {
    if (pieces.length > 0) pieces.push(separator);
    pieces.push(toPiece(value));
  }
  return new Sql(
    pieces.map(() => ""),
    pieces,
  );
};

/** An exact number, such as `sql.decimal("5.00")`. A bound string would be compared and added as text or as a float. */
sql.decimal = (value: string): Sql<string> => {
  if (typeof value === "string" && /^-?\d{1,35}(\.\d{1,30})?$/.test(value)) return new Sql([""], [new Decimal(value)]);
  const fix = 'Pass text such as "-12.50", with up to 35 digits before the point and 30 after it.';
  throw new UsageError("BAD_VALUE", "sql.decimal() was given no decimal.", fix);
};

/** Text taken as SQL, unescaped. Never pass it anything that a user wrote. */
sql.raw = (text: string): Sql => new Sql([text], []);

function toPiece(value: Parameter | SqlSource): Piece {
  if (value instanceof Sql || value === null || value instanceof Uint8Array) return value;
  if (typeof value === "string" || typeof value === "boolean" || typeof value === "bigint") return value;
  if (typeof value === "number" || value instanceof Date) {
    if (Number.isFinite(Number(value))) return value;
  } else if (typeof value?.asSql === "function") return value.asSql();
  throw new UsageError(
    "BAD_VALUE",
    `${describe(value)} can't be bound to a statement.`,
    "Bind text, a finite number, a bigint, a boolean, a Date, bytes or null. Use sql.join() for a list.",
  );
}

/** A value's kind, for a message that must not repeat the value. */
export function describe(value: unknown): string {
  if (value === undefined || value === null || (typeof value === "number" && !Number.isFinite(value)))
    return `${value}`;
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "An invalid Date" : "A Date";
  return Array.isArray(value) ? "An array" : typeof value === "object" ? "An object" : `A ${typeof value}`;
}
