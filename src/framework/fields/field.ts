import type { z } from "zod";
import type { UserRow } from "#framework/accounts";
import { Column } from "#framework/database";
import { UsageError } from "#framework/errors";
import type { Request } from "#framework/http";
import type { Phrase } from "#framework/i18n";
import type { Conditions, Model } from "#framework/orm";
import type { FieldOptions } from "#framework/ui";
import type { Content } from "#framework/view";
import type { Links } from "./links.ts";
import type { NumberFormat } from "./numbering.ts";

export type FieldType =
  | "string"
  | "text"
  | "markdown"
  | "email"
  | "url"
  | "phone"
  | "integer"
  | "decimal"
  | "money"
  | "currency"
  | "sequence"
  | "boolean"
  | "date"
  | "datetime"
  | "enum"
  | "status"
  | "reference"
  | "member"
  | "parent"
  | "many"
  | "tags"
  | "lines"
  | "file"
  | "image";

/** What every field takes. */
export interface Labelled {
  label: Phrase;
  /** Shown under its control. */
  hint?: Phrase;
}
export type MayBeUnique = Labelled & { unique?: boolean };

/** Where a value is being shown. */
export interface Place {
  request: Request;
  spec: FieldSpec;
  links: Links;
  /** In a table's cell, where there is little room. */
  brief?: boolean;
  /** The record that it belongs to, for an amount's currency. */
  record?: Values;
}

/** What a default may depend on. */
export interface Creating {
  /** The day where the user is, such as `"2030-01-31"`. */
  today: string;
  now: Date;
  user: UserRow;
  /** `APP_CURRENCY`. */
  currency: string;
}

/** Which rows a roll-up counts or sums. */
export interface RollUp {
  /** Their table, such as `"payments"`. It is a name, since their model's file imports this one's. */
  from: string;
  /** Their parent or reference field that leads to this record. */
  by: string;
  /** Their field to add up. Without one, they are counted. */
  sum?: string;
  /** Conditions on their own columns, as in `(rows) => rows.where("status", "cleared")`. */
  where?(rows: Conditions<Row>): Conditions<Row>;
}

/** All that a field knows. */
export interface FieldSpec<Value = unknown, Input = unknown> {
  readonly type: FieldType;
  readonly label: string;
  readonly hint?: string;
  readonly unique?: boolean;
  readonly column?: Column<unknown, boolean>;
  /** The rule for what is typed or sent. A field without one is never typed. */
  readonly input?: z.ZodType<Input>;
  /** Its shape in the API. */
  readonly output: z.ZodType;
  /** The value when it is left out. A field without one is required. */
  readonly blank?: unknown;
  /** Gives a new record's value when it is left out, where that isn't always the same. */
  initial?(creating: Creating): unknown;
  /** What a computed field is worked out by. A line's is given the line, and then its record. */
  formula?(values: Values, record: Values): unknown;
  readonly rollUp?: RollUp;
  /** An amount's options. */
  readonly money?: { readonly currency?: string; readonly places?: number | "currency" };
  /** The field that leads to the row whose currency this one repeats. */
  readonly from?: string;
  /** A sequence's options. */
  readonly numbering?: { readonly format?: NumberFormat; readonly year?: string; readonly on?: readonly string[] };
  /** The statuses in which a record can't be edited or deleted. */
  readonly frozen?: readonly string[];
  /** Whether `?q=` looks in it. */
  readonly searched?: boolean;
  /** Too large for a table's cell, or to sort by. */
  readonly long?: boolean;
  /** The labels of an enum's or a status's values. */
  readonly choices?: Readonly<Record<string, string>>;
  /** The statuses that may follow each. */
  readonly moves?: Readonly<Record<string, readonly string[] | undefined>>;
  /** The model that it refers to, or the name of its own table. */
  readonly target?: Model | string;
  /** The model whose rows hold a list. */
  readonly part?: () => Model;
  /** What a list's address calls one of its tags. */
  readonly filter?: string;
  /** The fields of each line. */
  readonly fields?: Fields;
  /** Whether each line has an `id`, which it keeps. */
  readonly ids?: boolean;
  /** The column that keeps lines with ids in the order that they were sent in. */
  readonly position?: string;
  /** The fields whose product is a line's total. */
  readonly total?: { readonly quantity: string; readonly price: string };
  readonly upload?: { readonly maxBytes: number; readonly types?: readonly string[] };
  /** The permissions that it takes to read it and to write it, beyond those of its record. */
  readonly restricted?: { readonly read?: string; readonly write?: string };
  control?(options: FieldOptions, value: Value | null | undefined, place: Place): Content;
  /** It is never given `null`. */
  show(value: NonNullable<Value>, place: Place): Content;
  /** The value for the API, if that isn't the value itself. */
  present?(value: NonNullable<Value>): unknown;
}

/**
 * One fact about a record: its column, its input rule, its control, how it is shown, and its shape in the API.
 * `Input` is `never` if it isn't typed, and `Stored` is whether it has a column.
 */
export class Field<Value = unknown, Input = unknown, Stored extends boolean = true> {
  /** For the type checker only. */
  declare readonly types?: { value: Value; input: Input; stored: Stored };
  readonly spec: FieldSpec;

  constructor(spec: FieldSpec<Value, Input>) {
    this.spec = spec;
  }

  /** It may be left blank, and is then `null`. */
  optional(this: Field<Value, Input, true>): Field<Value | null, Input | null> {
    const blank = this.spec.initial ? undefined : null;
    return changed({ ...this.blankAtFirst().spec, input: this.spec.input?.nullable(), blank });
  }

  /** It has this value when it is left out or left blank, and a new form starts with it. */
  default(value: Input): Field<Value, Input, Stored>;
  /** A new record gets what the function gives, as in `.default(({ today }) => today)`. */
  default(value: (creating: Creating) => Input): Field<Value, Input | undefined, Stored>;
  default(value: unknown): Field<Value, unknown, Stored> {
    if (!isFunction(value)) return changed({ ...this.spec, blank: value, initial: undefined });
    return changed({ ...this.spec, blank: undefined, initial: value });
  }

  /**
   * It is worked out from the record and its lines whenever they change, and stored:
   * `.computed((invoice: InvoiceRow) => sum(invoice.lines, "total"))`. A `decimal` is rounded half up to the field's places.
   */
  // As a `CallableFunction`, since checking its parameter would make the row's type depend on itself.
  computed(this: Field<Value, Input, true>, formula: CallableFunction): Field<Value, never> {
    // It is only ever given the values of the record or line that it is declared in.
    return changed({ ...derived(this.spec, "computed"), formula: formula as FieldSpec["formula"] });
  }

  /** It is the count or a sum of the live rows that refer to the record, and is kept so as they change. */
  rollUp(this: Field<Value, Input, true>, rollUp: RollUp): Field<Value, never> {
    return changed({ ...derived(this.spec, "a roll-up"), rollUp });
  }

  /** A form demands it, but a row may be without it until its first edit, as are those from before the field. */
  blankAtFirst(this: Field<Value, Input, true>): Field<Value | null, Input> {
    const { column, output } = this.spec;
    const nullable = column && new Column({ ...column.spec, nullable: true, default: undefined }, column.behaviour);
    return changed({ ...this.spec, column: nullable, output: output.nullable() });
  }

  /** Only holders of `read` get its value, by any entry point, and only those who also hold `write` set it. */
  restricted(permissions: { read?: string; write?: string }): Field<Value, Input, Stored> {
    return changed({ ...this.spec, restricted: permissions });
  }

  /** It is shown, and never typed or imported. An action or the service sets it. Call it after `optional` or `default`. */
  readOnly(): Field<Value, never, Stored> {
    return changed({ ...this.spec, input: undefined, control: undefined });
  }

  /** The field with a piece of your own in place of its usual one. Call it before `optional`. */
  with(
    pieces: Partial<Pick<FieldSpec<Value, Input>, "input" | "control" | "show" | "searched">>,
  ): Field<Value, Input, Stored> {
    return changed({ ...this.spec, ...pieces });
  }
}

const isFunction = (value: unknown): value is (creating: Creating) => unknown => typeof value === "function";

// Its column takes null, for the rows from before the field. `records:recompute` fills those in.
function derived(spec: FieldSpec, what: string): FieldSpec {
  if (!spec.column || spec.upload || spec.target || /^(status|sequence|currency)$/.test(spec.type))
    throw new UsageError(
      "BAD_FIELD",
      `The ${spec.type} "${spec.label}" can't be ${what}.`,
      "Use a number, a text, a choice or a date.",
    );
  return { ...new Field(spec).blankAtFirst().readOnly().spec, blank: undefined, initial: undefined };
}

/** Whether the framework works out its value: by a formula, or as a roll-up. */
export const isDerived = ({ formula, rollUp }: FieldSpec): boolean => Boolean(formula || rollUp);

// The method that calls this states the new types, which exist only for the type checker.
const changed = <Value, Input, Stored extends boolean>(spec: FieldSpec): Field<Value, Input, Stored> =>
  new Field(spec as FieldSpec<Value, Input>);

type AnyField = { readonly spec: FieldSpec; readonly types?: { value: unknown; input: unknown; stored: boolean } };

/** Fields by name. A name is that of the column, the control and the JSON property. */
export type Fields = Readonly<Record<string, AnyField>>;

export type TypesOf<F extends AnyField> = NonNullable<F["types"]>;

/** The values that a set of fields holds. */
export type ValuesOf<F extends Fields> = { -readonly [K in keyof F]: TypesOf<F[K]>["value"] };

export type Typed<F extends Fields> = { [K in keyof F]: [TypesOf<F[K]>["input"]] extends [never] ? never : K }[keyof F];
type MayBeBlank<F extends Fields, K extends keyof F> = [
  Extract<TypesOf<F[K]>["input"], null | undefined | boolean | unknown[]>,
] extends [never]
  ? false
  : true;

/** The checked input for a whole record. What may be blank may be left out. */
export type InputOf<F extends Fields> = {
  -readonly [K in Typed<F> as MayBeBlank<F, K> extends true ? never : K]: TypesOf<F[K]>["input"];
} & { -readonly [K in Typed<F> as MayBeBlank<F, K> extends true ? K : never]?: TypesOf<F[K]>["input"] };

export const specsOf = (fields: Fields): [name: string, spec: FieldSpec][] =>
  Object.entries(fields).map(([name, { spec }]) => [name, spec]);

/** A row, where its model isn't known to the type checker. */
export type Row = { id: number } & Values;
export type Values = Record<string, unknown>;
