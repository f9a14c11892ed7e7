import { z } from "zod";
import { column } from "#framework/database";
import type { Request } from "#framework/http";
import type { Phrase } from "#framework/i18n";
import { badge, checkbox, select } from "#framework/ui";
import { Field, type FieldSpec, type Fields, type Labelled, type MayBeUnique, specsOf } from "../field.ts";

/** A value that the field no longer offers is shown as it is stored. */
export const labelOf = ({ t }: Pick<Request, "t">, { choices = {} }: FieldSpec, value: string): string =>
  Object.hasOwn(choices, value) ? t.message(choices[value] ?? value) : value;

export const pairsOf = (request: Request, spec: FieldSpec): [value: string, label: string][] =>
  Object.keys(spec.choices ?? {}).map((value) => [value, labelOf(request, spec, value)]);

// A record's keys are its key type.
const valuesOf = <T extends string>(choices: Record<T, Phrase>): T[] => Object.keys(choices) as T[];

/** True of an optional field, also where it has a default. */
const takesNull = ({ blank, input }: FieldSpec): boolean => blank === null || input instanceof z.ZodNullable;

// A blank would be read as `false`. The schema refuses this, and asks for yes or no.
const UNANSWERED = "?";

export const choiceFields = {
  /** A tick box. Left out, it is `false`. */
  boolean: (options: Labelled): Field<boolean, boolean> =>
    new Field<boolean, boolean>({
      ...options,
      type: "boolean",
      column: column.boolean().default(false),
      input: z.boolean(),
      output: z.boolean(),
      blank: false,
      control(options, value, { request, spec, brief }) {
        // A box can't be left blank, as an optional field, a spare line or a row from before the field must be.
        if (!takesNull(spec) && !brief && value !== null)
          return checkbox(request, { ...options, checked: value === true });
        const blank = value === null && !takesNull(spec) ? UNANSWERED : "";
        const choices: [string, string][] = [
          [blank, ""],
          ["0", request.t.message("No")],
          ["1", request.t.message("Yes")],
        ];
        return select(request, { ...options, value: typeof value === "boolean" ? Number(value) : blank, choices });
      },
      show: (value, { request }) => request.t.message(value ? "Yes" : "No"),
    }),

  /** One of these values, each with its label. A new one needs no migration. */
  enum: <const T extends string>(choices: Record<T, Phrase>, options: MayBeUnique): Field<T, T> =>
    new Field<T, T>({
      ...options,
      type: "enum",
      choices,
      column: column.enum(valuesOf(choices)),
      input: z.enum(valuesOf(choices)),
      output: z.enum(valuesOf(choices)),
      control(options, value, { request, spec, brief }) {
        const blank: [string, string][] = takesNull(spec) || brief ? [["", ""]] : [];
        return select(request, { ...options, value, choices: [...blank, ...pairsOf(request, spec)] });
      },
      show: (value, { request, spec }) => labelOf(request, spec, value),
    }),

  /** It starts as the first of `choices`, and changes only by the service's `move`, to one that `moves` lists. */
  status: <const T extends string>(
    choices: Record<T, Phrase>,
    options: Partial<Labelled> & {
      moves: NoInfer<Partial<Record<T, readonly T[]>>>;
      /** In these, a record can't be edited or deleted, and keeps its computed values. Its status can still move. */
      frozen?: NoInfer<readonly T[]>;
    },
  ): Field<T, never> =>
    new Field<T, never>({
      label: "Status",
      ...options,
      type: "status",
      choices,
      column: column.enum(valuesOf(choices)).logged(),
      output: z.enum(valuesOf(choices)),
      show: (value, { request, spec }) =>
        badge(labelOf(request, spec, value), value === valuesOf(choices)[0] ? "neutral" : "info"),
    }),
};

/** The statuses that may follow this one. */
export const movesFrom = ({ moves = {} }: FieldSpec, status: unknown): readonly string[] =>
  (Object.hasOwn(moves, String(status)) && moves[String(status)]) || [];

/** Whether a record's status is one that its field lists as `frozen`. */
export const isFrozen = (fields: Fields, record: object): boolean =>
  specsOf(fields).some(([name, { frozen }]) => frozen?.includes(Object(record)[name]));
