import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { Column } from "#framework/database";
import { acceptingEcho } from "#framework/validation";
import { type Field, type FieldSpec, type Fields, specsOf, type Typed, type TypesOf, type Values } from "./field.ts";

type Stored<F extends Fields> = { [K in keyof F]: TypesOf<F[K]>["stored"] extends true ? K : never }[keyof F];
type ColumnOf<Value> = Column<Value, null extends Value ? true : boolean extends Value ? true : false>;
type Shape<F extends Fields> = { [K in Typed<F>]: z.ZodType<TypesOf<F[K]>["input"]> };

/** What `each` gives for the fields, by name, without those that it gives nothing for. */
const mapped = <T>(fields: Fields, each: (spec: FieldSpec, name: string) => T | undefined): Record<string, T> =>
  Object.fromEntries(
    specsOf(fields).flatMap(([name, spec]) => {
      const value = each(spec, name);
      return value === undefined ? [] : [[name, value]];
    }),
  );

// The casts below only attach the types that the fields carry.

/** The fields' columns, for a model. */
export const columnsOf = <F extends Fields>(fields: F): { [K in Stored<F>]: ColumnOf<TypesOf<F[K]>["value"]> } =>
  mapped(fields, ({ column }) => column) as never;

/** A model's `unique`, for its unique fields. For a user's rows, `within` is the user's column. */
export const uniqueOf = <F extends Fields, const Within extends string = never>(
  fields: F,
  within?: Within,
): NoInfer<(Stored<F> & string) | Within>[][] =>
  specsOf(fields).flatMap(([name, { unique }]) => (unique ? [within ? [within, name] : [name]] : [])) as never;

/** For a model's `search`: the fields that `?q=` looks in. */
export const searchOf = <F extends Fields>(fields: F): NoInfer<Stored<F> & string>[] =>
  specsOf(fields).flatMap(([name, { searched }]) => (searched ? [name] : [])) as never;

// A file that isn't sent stays, so only the service can tell whether one is missing. A form's box sends "remove".
const fileRule = (input: z.ZodType): z.ZodType =>
  z.preprocess((value) => (value === "remove" ? null : value), input).optional();

const presentedValue = (spec: FieldSpec, value: unknown): unknown =>
  value !== null && value !== undefined && spec.present ? spec.present(value) : (value ?? null);

/** Lets a change send a field back as the API gave it. A file's `url` expires, so it isn't compared. */
function echoed(spec: FieldSpec, rule: z.ZodType): z.ZodType {
  const compared = (value: unknown): unknown => (spec.upload && value ? { ...value, url: "" } : value);
  return acceptingEcho(rule, (sent, stored) =>
    isDeepStrictEqual(compared(sent), compared(JSON.parse(JSON.stringify(presentedValue(spec, stored))))),
  );
}

/** The schema of a whole record, from a form or the API. What is left out is blank. */
export const inputOf = <F extends Fields>(fields: F): z.ZodObject<Shape<F>> =>
  z.object(
    mapped(fields, (spec) => {
      const { input, blank, upload } = spec;
      if (input && upload) return echoed(spec, fileRule(input));
      return blank === undefined ? input : input?.default(blank);
    }),
  ) as never;

/** The schema of a change to a record. What is left out stays as it is, and so does what is sent as the API gave it. */
export const changesOf = <F extends Fields>(
  fields: F,
): z.ZodObject<{ [K in keyof Shape<F>]: z.ZodOptional<Shape<F>[K]> }> =>
  z.object(
    mapped(fields, (spec) => spec.input && echoed(spec, spec.upload ? fileRule(spec.input) : spec.input.optional())),
  ) as never;

/** The schema of `POST .../status`. */
export const moveOf = <Status>({ status }: { status: Field<Status, never> }): z.ZodType<{ status: Status }> =>
  z.object({ status: status.spec.output }) as never;

export const outputsOf = (fields: Fields): Record<string, z.ZodType> => mapped(fields, ({ output }) => output);

/** The values as the API sends them. */
export const presented = (fields: Fields, values: Values): Values =>
  mapped(fields, (spec, name) => presentedValue(spec, values[name]));
