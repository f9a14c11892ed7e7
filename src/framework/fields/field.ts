import type { z } from "zod";
import { Column } from "#framework/database";
import type { Request } from "#framework/http";
import type { Phrase } from "#framework/i18n";
import type { Model } from "#framework/orm";
import type { FieldOptions } from "#framework/ui";
import type { Content } from "#framework/view";
import type { Links } from "./links.ts";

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
    return changed({ ...this.blankAtFirst().spec, input: this.spec.input?.nullable(), blank: null });
  }

  /** It has this value when it is left out or left blank, and a new form starts with it. */
  default(value: Input): Field<Value, Input, Stored> {
    return changed({ ...this.spec, blank: value });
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
