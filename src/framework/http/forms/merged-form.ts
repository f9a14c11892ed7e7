import { ValidationError } from "#framework/errors";
import { filledRows } from "#framework/validation";
import { READ_AS } from "./marks.ts";
import type { Merged } from "./merge.ts";

type Values = Record<string, unknown>;

const without = (values: Values | undefined, names: readonly string[]): Values =>
  Object.fromEntries(Object.entries(values ?? {}).filter(([name]) => !names.includes(name)));

/**
 * A form's typed text after a merge that has left something to ask, and the paths of what that is. A field with the
 * other person's value is left out, and so its control shows what is stored.
 */
export function mergedForm(sent: Values, merged: Merged): { typed: Values; disputed: Set<string> } {
  const typed = without(sent, [...merged.theirs, ...merged.theirs.map((name) => READ_AS + name)]);
  const disputed = new Set(merged.disputed);
  for (const [name, lines] of Object.entries(merged.lines)) {
    const rows = filledRows(sent[name]);
    const shown = lines.map((line, key) => {
      for (const field of line.disputed) disputed.add(`${name}.${key}.${field}`);
      if (line.isDisputed) disputed.add(`${name}.${key}`);
      const own = without(Object(rows[line.sentAt ?? -1]), line.theirs);
      return [key, { ...own, _id: String(line.id ?? ""), ...(!line.values && { _remove: "1" }) }];
    });
    typed[name] = Object.fromEntries(shown);
  }
  return { typed, disputed };
}

/** An error about the merged lines, renumbered for the lines that were sent. One about the other person's line goes to its list. */
export function errorAsSent(error: unknown, { lines }: Merged): unknown {
  if (!(error instanceof ValidationError) || Object.keys(lines).length === 0) return error;
  const renamed = Object.entries(error.fields).map(([path, messages]) => {
    const [name = "", place, ...rest] = path.split(".");
    if (!Object.hasOwn(lines, name) || place === undefined) return [path, messages];
    const sentAt = lines[name]?.filter(({ values }) => values)[Number(place)]?.sentAt;
    return [sentAt === undefined ? name : [name, sentAt, ...rest].join("."), messages];
  });
  return new ValidationError(Object.fromEntries(renamed));
}
