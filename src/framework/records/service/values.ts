import { type FieldSpec, type Fields, specsOf, Upload, type Values } from "#framework/fields/internal";

/** The values without those that are `undefined`, and with each upload as what is stored of it. */
export const definedValues = (values: object): Values =>
  Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, value instanceof Upload ? value.file : value]],
    ),
  );

/** What new values start from: blanks, and the first status. */
export const blanksOf = (fields: Fields): Values =>
  definedValues(
    Object.fromEntries(
      specsOf(fields).map(([name, { blank, moves, choices = {} }]) => [name, moves ? Object.keys(choices)[0] : blank]),
    ),
  );

/** A list with each line's blanks filled in. */
export const withBlanks = ({ fields }: FieldSpec, sent: readonly unknown[]): readonly unknown[] =>
  fields ? sent.map((line) => ({ ...blanksOf(fields), ...definedValues(Object(line)) })) : sent;
