import { type Fields, specsOf, type Values } from "./field.ts";

/** A line's fields without those that are computed. */
export const typedFields = (fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, { spec }]) => !spec.formula));

/** The fields that say what a line is, as against how much of it there is. */
export const namingFields = (fields: Fields): string[] =>
  specsOf(typedFields(fields)).flatMap(([name, { type }]) =>
    /^(reference|member|string|text)$/.test(type) ? name : [],
  );

/**
 * For each line that was sent, the stored line that it is, if any: the one with its id, else one that is equal, else
 * one for the same thing. A line's place in the list says nothing, since lines above it may have come or gone.
 */
export function pairLines(
  fields: Fields,
  sent: readonly Values[],
  stored: readonly Values[],
  isEqual: (name: string, sent: unknown, stored: unknown) => boolean,
): (Values | undefined)[] {
  const agreeOn =
    (names: readonly string[]) =>
    (line: Values, other: Values): boolean =>
      names.length > 0 && names.every((name) => isEqual(name, line[name], other[name]));
  const tests = [
    (line: Values, other: Values): boolean => line.id !== undefined && line.id === other.id,
    agreeOn(Object.keys(typedFields(fields))),
    agreeOn(namingFields(fields)),
  ];
  const unpaired = new Set(stored);
  const pairs: (Values | undefined)[] = sent.map(() => undefined);
  for (const fits of tests) {
    for (const [place, line] of sent.entries()) {
      const found = pairs[place] ?? unpaired.values().find((other) => fits(line, other));
      if (found) unpaired.delete(found);
      pairs[place] = found;
    }
  }
  return pairs;
}
