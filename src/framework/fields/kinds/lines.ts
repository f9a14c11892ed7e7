import { z } from "zod";
import { UsageError } from "#framework/errors";
import type { Model } from "#framework/orm";
import { linesControl, linesTable } from "../controls/lines.ts";
import {
  Field,
  type FieldSpec,
  type Fields,
  type InputOf,
  type Labelled,
  specsOf,
  type Values,
  type ValuesOf,
} from "../field.ts";
import { typedFields } from "../pair-lines.ts";
import { inputOf, outputsOf, presented } from "../schemas.ts";
import { totalsOf, usualTotal } from "../totals.ts";

const MAX_LINES = 100;
// Of the 1,000 that a form may send. A line's control sends up to two, and its id and its box for removing it one each.
const FORM_FIELDS = 800;

interface LinesOptions<F extends Fields, Ids> extends Partial<Labelled> {
  /** Has the lines' columns, and a reference to the record. */
  model: () => Model;
  /** Gives each line an `id`, which it keeps through every save. Two editors' changes to the lines can then be merged. */
  ids?: Ids;
  /** With `ids`, the model's integer column for a line's place. Without it, lines are in the order that they were added in. */
  position?: string;
  /** For lines with no computed field: those whose product is a line's total, which isn't stored. By default, `quantity` and the amount that is named like a price. */
  total?: { quantity: keyof F & string; price: keyof F & string };
}

type WithId<Line, Ids, Id> = Ids extends true ? Line & Id : Line;
type LinesField<F extends Fields, Ids> = Field<
  WithId<ValuesOf<F>, Ids, { id?: number }>[],
  WithId<InputOf<F>, Ids, { id?: number }>[],
  false
>;

export const listFields = {
  /** Child rows that are typed on the record's form and saved with it. */
  lines<F extends Fields, Ids extends boolean = false>(
    fields: F,
    { model, total = usualTotal(fields), ...options }: LinesOptions<NoInfer<F>, Ids>,
  ): LinesField<F, Ids> {
    checkLineFields(fields, total);
    const { ids = false } = options;
    const typed = Object.keys(typedFields(fields)).length;
    const max = Math.min(MAX_LINES, Math.floor(FORM_FIELDS / (2 * typed + (ids ? 2 : 1))));
    const totals = "total" in fields ? undefined : totalsOf({ fields, total });
    const id = z.int().min(1).optional().describe("Left out, the line is found by its content, or else it is new.");
    // The schema is made from the fields that the type is.
    return new Field<Values[], unknown, false>({
      label: "Lines",
      ...options,
      type: "lines",
      part: model,
      fields,
      total,
      input: z.array(ids ? inputOf(fields).extend({ id }) : inputOf(fields)).max(max),
      output: z.array(
        z.object({ ...(ids && { id: z.int() }), ...outputsOf(fields), ...(totals && { total: z.string() }) }),
      ),
      blank: [],
      long: true,
      control: linesControl,
      show: linesTable,
      present: (lines: Values[]) =>
        lines.map((line) => ({ ...(ids && { id: line.id }), total: totals?.line(line), ...presented(fields, line) })),
    }) as LinesField<F, Ids>;
  },
};

function checkLineFields(fields: Fields, total: Record<string, string> = {}): void {
  const isFit = ({ type, column, input, formula, upload, unique }: FieldSpec): boolean =>
    Boolean(column && (input || formula) && !upload && !unique && type !== "currency");
  const [unfit] = specsOf(fields).find(([, spec]) => !isFit(spec)) ?? [];
  if (unfit)
    throw new UsageError(
      "BAD_FIELD",
      `A line can't have the field "${unfit}".`,
      "Lines take no file, list, sequence, status, currency, roll-up or unique field.",
    );
  const other = Object.values(total).find((name) => !/^(integer|decimal|money)$/.test(fields[name]?.spec.type ?? ""));
  if (other)
    throw new UsageError("BAD_FIELD", `A line's total can't be made from "${other}".`, "Name a numeric field.");
  const { places, currency } = fields[total.price ?? ""]?.spec.money ?? {};
  if (places === "currency" || currency) {
    const fix = "Give the lines and the record a computed field each, as in docs/computed.md.";
    throw new UsageError(
      "BAD_FIELD",
      `A line's total can't be made from "${total.price}", which follows a currency.`,
      fix,
    );
  }
}
