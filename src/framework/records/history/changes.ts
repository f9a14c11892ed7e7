import { isDeepStrictEqual } from "node:util";
import { type FieldSpec, type Fields, presented, specsOf, type Values } from "#framework/fields/internal";
import { aroundDifference, asStored } from "../compare.ts";
import { withBlanks } from "../service/values.ts";
import type { FieldChange } from "../tables/models.ts";

const TEXT_LENGTH = 500;
const TEXT_LENGTH_IN_A_LINE = 100;

/** What history has in place of a hidden or encrypted column's values. */
export const CONCEALED = "[hidden]";

const isSecret = ({ column }: FieldSpec): boolean => Boolean(column?.behaviour.hidden || column?.behaviour.encrypted);
const isBlank = (value: unknown): boolean =>
  value === null || value === undefined || value === "" || (Array.isArray(value) && value.length === 0);

/** A value as the API shows it. A file is its name, since its link expires and it may be replaced. */
function plainValue(spec: FieldSpec, value: unknown): unknown {
  if (value === null || value === undefined) return null;
  if (isSecret(spec)) return CONCEALED;
  if (spec.upload) return Object(value).name;
  // Such an amount has been given its currency's places, which its column doesn't know.
  if (spec.money?.places === "currency") return value;
  return presented({ value: { spec } }, { value: asStored(spec, value) }).value;
}

function linesOf(fields: Fields, lines: unknown): Values[] {
  const plain = (line: Values): Values =>
    Object.fromEntries(specsOf(fields).map(([name, spec]) => [name, plainValue(spec, line[name])]));
  return Array.isArray(lines) ? lines.map(plain) : [];
}

/** The lines of `some` that `others` doesn't have as often. */
function onlyIn(some: readonly Values[], others: readonly Values[]): Values[] {
  const unmatched = [...others];
  return some.filter((line) => {
    const place = unmatched.findIndex((other) => isDeepStrictEqual(line, other));
    return place < 0 || !unmatched.splice(place, 1);
  });
}

/** The lines that went or changed, and those that came or changed. If only their order did, all of them. */
function lineChange(spec: FieldSpec, stored: unknown, sent: unknown): [from: Values[], to: Values[]] {
  const { fields = {} } = spec;
  const [before, after] = [linesOf(fields, stored), linesOf(fields, withBlanks(spec, [sent].flat()))];
  const [from, to] = [onlyIn(before, after), onlyIn(after, before)];
  const short = (lines: Values[], others: Values[]): Values[] =>
    lines.map((line, place) =>
      Object.fromEntries(
        Object.entries(line).map(([name, value]) => [
          name,
          bounded(value, others[place]?.[name], TEXT_LENGTH_IN_A_LINE),
        ]),
      ),
    );
  return from.length + to.length > 0 ? [short(from, to), short(to, from)] : [short(before, []), short(after, [])];
}

const bounded = (value: unknown, other: unknown, length: number): unknown =>
  typeof value === "string" ? aroundDifference(value, typeof other === "string" ? other : "", length) : value;

/** What history keeps of a change to these fields. Of a long text, that is the part where the two begin to differ. */
export function fieldChangesOf(fields: Fields, names: readonly string[], before: Values, after: Values): FieldChange[] {
  return specsOf(fields).flatMap(([field, spec]): FieldChange[] => {
    if (!names.includes(field) || spec.type === "parent" || (isBlank(before[field]) && isBlank(after[field])))
      return [];
    if (spec.fields) {
      const [from, to] = lineChange(spec, before[field], after[field]);
      return [{ field, from, to }];
    }
    const [from, to] = [plainValue(spec, before[field]), plainValue(spec, after[field])];
    return [{ field, from: bounded(from, to, TEXT_LENGTH), to: bounded(to, from, TEXT_LENGTH) }];
  });
}
