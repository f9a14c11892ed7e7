import { conflictsIn, markers } from "./lines.js";
import { blockOf, spreadOut, statementsOf } from "./statements.js";

const INCLUDES = /^ {2}includes: .*\n/m;

/** Each item of each list in a feature.ts, as `key: item` on one line. */
function partsOf(code) {
  const definition = statementsOf(code).find((each) => each.code.includes("defineFeature({\n"));
  return statementsOf((definition && blockOf(definition.code)?.inside) ?? "").flatMap(({ name, code }) => {
    const list = /^ +\w+: \[/.test(code) ? (blockOf(code) ?? spreadOut(code)) : undefined;
    return statementsOf(list?.inside ?? "").map(
      (item) =>
        `${name}: ${item.code
          .replace(/\s+/g, " ")
          .replace(/,(?= [)\]}]| $)/g, "")
          .trim()}`,
    );
  });
}

/**
 * The template may move a feature's job or task into its `includes`. If the app had taken that out, both sides seem to
 * have removed it, and it would be back without a word. So that is marked as a conflict in the merged feature.ts.
 */
export function markReturningParts(merged, [base, ours, theirs]) {
  const [includes] = INCLUDES.exec(theirs) ?? [];
  const isMarked = conflictsIn(merged).some((conflict) => conflict.theirs.includes(includes));
  if (!includes || base.includes(includes) || isMarked) return merged;
  const remaining = [...partsOf(ours), ...partsOf(theirs)].map((part) => part.replaceAll(" ", ""));
  const returning = partsOf(base).filter((part) => !remaining.includes(part.replaceAll(" ", "")));
  if (returning.length === 0) return merged;
  const lines = [
    "You took these out, and `includes` would bring them back. docs/features.md shows how to leave one out.",
    ...returning,
  ];
  return merged.replace(INCLUDES, (line) => markers(lines.map((each) => `  // ${each}\n`).join(""), line));
}
