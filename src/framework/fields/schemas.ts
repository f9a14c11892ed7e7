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

/** What `each` gives for the fields, with the type that their own types make of it. */
const typed = <Result>(fields: Fields, each: (spec: FieldSpec) => unknown): Result => mapped(fields, each) as Result;

/** The names of the stored fields that pass a test. */
const storedNames = <F extends Fields>(fields: F, test: (spec: FieldSpec) => unknown): (Stored<F> & string)[] =>
  Object.keys(fields).filter((name): name is Stored<F> & string => {
    const spec = fields[name]?.spec;
    return Boolean(spec?.column && test(spec));
  });

/** The fields' columns, for a model. */
export const columnsOf = <F extends Fields>(fields: F): { [K in Stored<F>]: ColumnOf<TypesOf<F[K]>["value"]> } =>
  typed(fields, ({ column }) => column);

/** A model's `unique`, for its unique fields. For a user's rows, `within` is the user's column. */
export const uniqueOf = <F extends Fields, const Within extends string = never>(
  fields: F,
  within?: Within,
): NoInfer<(Stored<F> & string) | Within>[][] =>
  storedNames(fields, ({ unique }) => unique).map((name) => (within ? [within, name] : [name]));

/** For a model's `search`: the fields that `?q=` looks in. */
export const searchOf = <F extends Fields>(fields: F): NoInfer<Stored<F> & string>[] =>
  storedNames(fields, ({ searched }) => searched);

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
export function inputOf<F extends Fields>(fields: F): z.ZodObject<Shape<F>> {
  const shape = typed<Shape<F>>(fields, (spec) => {
    const { input, blank, initial, upload } = spec;
    if (input && upload) return echoed(spec, fileRule(input));
    if (initial) return input?.optional();
    return blank === undefined ? input : input?.default(blank);
  });
  return z.object(shape);
}

type ChangesShape<F extends Fields> = { [K in keyof Shape<F>]: z.ZodOptional<Shape<F>[K]> };

/** The schema of a change to a record. What is left out stays as it is, and so does what is sent as the API gave it. */
export function changesOf<F extends Fields>(fields: F): z.ZodObject<ChangesShape<F>> {
  const rule = (spec: FieldSpec): z.ZodType | undefined =>
    spec.input && echoed(spec, spec.upload ? fileRule(spec.input) : spec.input.optional());
  return z.object(typed<ChangesShape<F>>(fields, rule));
}

/** The schema of `POST .../status`. */
export const moveOf = <Status>({ status }: { status: Field<Status, never> }): z.ZodType<{ status: Status }> =>
  z.object(typed<{ status: z.ZodType<Status> }>({ status }, ({ output }) => output));

/** A field that only some may read is left out for the others. */
export const outputsOf = (fields: Fields): Record<string, z.ZodType> =>
  mapped(fields, ({ output, restricted }) => (restricted?.read ? output.optional() : output));

/** The values as the API sends them, without those that were hidden from their reader. */
export const presented = (fields: Fields, values: Values): Values =>
  mapped(fields, (spec, name) =>
    spec.restricted?.read && !(name in values) ? undefined : presentedValue(spec, values[name]),
  );
