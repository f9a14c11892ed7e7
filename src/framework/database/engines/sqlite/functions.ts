import type { DatabaseSync, SQLOutputValue } from "node:sqlite";
import { foldText } from "../folding.ts";
import { DECIMAL_FUNCTIONS, defineDecimalAggregates } from "./decimal-functions.ts";

const MAX_CACHED_PATTERNS = 100;

/** Adds what the other engines have built in: exact decimals, case folding past ASCII, and JSON containment. */
export function defineFunctions(db: DatabaseSync): void {
  const define = (name: string, run: (...values: SQLOutputValue[]) => string | number | bigint | null): void => {
    const options = { deterministic: true, varargs: true, useBigIntArguments: true };
    db.function(name, options, (...values) => (values.includes(null) ? null : run(...values)));
  };

  // toLowerCase() picks a sigma by its place in the word, which a search for part of a word can't know.
  define("fold_case", (text) => String(text).toLowerCase().replaceAll("ς", "σ"));
  define("fold_text", (text) => foldText(String(text)));
  define("json_includes", (whole, part) => Number(includes(JSON.parse(String(whole)), JSON.parse(String(part)))));
  define("has_parts", partsMatcher());
  for (const [name, run] of Object.entries(DECIMAL_FUNCTIONS)) define(name, run);
  defineDecimalAggregates(db);
}

/** Whether text has each of some patterns, in their order. They come as JSON, the same for every row. */
function partsMatcher(): (text: SQLOutputValue, json: SQLOutputValue) => number {
  // A search for several words takes turns with their patterns.
  const known = new Map<SQLOutputValue, RegExp[]>();
  return (text, json) => {
    let parts = known.get(json);
    if (!parts) {
      if (known.size >= MAX_CACHED_PATTERNS) known.clear();
      const sources: string[] = JSON.parse(String(json));
      parts = sources.map((source) => new RegExp(source, "gsu"));
      known.set(json, parts);
    }
    let from = 0;
    for (const part of parts) {
      part.lastIndex = from;
      if (!part.test(String(text))) return 0;
      from = part.lastIndex;
    }
    return 1;
  };
}

function includes(whole: unknown, part: unknown, top = true): boolean {
  if (Array.isArray(part)) {
    return Array.isArray(whole) && part.every((wanted) => whole.some((item) => includes(item, wanted, false)));
  }
  if (typeof part !== "object" || part === null)
    return whole === part || (top && Array.isArray(whole) && whole.includes(part));
  if (typeof whole !== "object" || whole === null || Array.isArray(whole)) return false;
  const fields = new Map(Object.entries(whole));
  return Object.entries(part).every(([key, wanted]) => fields.has(key) && includes(fields.get(key), wanted, false));
}
