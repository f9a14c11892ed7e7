import { itemsOf, replaced, type Span, spansOf, withItem, without } from "../../source/edits.ts";
import { outlineOf } from "../../source/outline.ts";
import { type AppModel, definitionOf, fieldSetOf } from "../models/app-models.ts";
import type { Plan } from "../plan.ts";
import { cannotChange, type FoundField } from "./find-field.ts";

const KEY = /^["']?([\w$]+)["']?\s*(?::\s*|$)/;
const COLUMN_LISTS = ["unique", "indexes", "indexesAcrossTenants", "search"];

const quoted = (name: string): RegExp => new RegExp(`(["'])${name}\\1`, "g");

/** A property of the object that opens at `open`, and where its value starts. */
function propertyOf(code: string, open: number | undefined, key: string): (Span & { value: number }) | undefined {
  if (open === undefined || code[open] !== "{") return undefined;
  const item = itemsOf(code, open).find(({ text }) => KEY.exec(text)?.[1] === key);
  return item && { ...item, value: item.start + (KEY.exec(item.text)?.[0].length ?? 0) };
}

const optionOf = (code: string, model: AppModel, key: string): ReturnType<typeof propertyOf> =>
  propertyOf(code, definitionOf(code, model).end - 1, key);

const setOpening = (code: string, constant: string): number | undefined =>
  spansOf(code, new RegExp(`\\bconst ${constant}\\b[^=]*=\\s*\\{`, "g")).map(({ end }) => end - 1)[0];

/** The code without a stretch and the comment above it. */
export function withoutCommented(code: string, span: Omit<Span, "text">): string {
  const above = /(?<=\n[ \t]*)(?:(?:\/\/.*|\/\*(?:(?!\*\/)[\s\S])*\*\/)\n[ \t]*)+$/.exec(code.slice(0, span.start));
  return without(code, { start: above?.index ?? span.start, end: span.end });
}

/** Replaces the field's own entry with what `change` makes of its value's source, or with nothing removes it. */
export function changeEntry(plan: Plan, field: FoundField, change: (value: string) => string | undefined): void {
  const { name, set, holder } = field;
  const { path } = set ?? holder;
  plan.change(path, (code) => {
    const open = set ? setOpening(code, set.constant) : optionOf(code, holder, "columns")?.value;
    const entry = propertyOf(code, open, name);
    if (!entry)
      throw cannotChange(`${path} doesn't list ${name} in ${set?.constant ?? `${holder.constant}'s columns`}`);
    const text = change(code.slice(entry.value, entry.end) || name);
    return text === undefined ? withoutCommented(code, entry) : replaced(code, entry, text);
  });
}

/** Renames the field where the model lists its keys, indexes and searched columns. With no `to`, those entries go. */
export function changeColumnLists(plan: Plan, { name, holder }: FoundField, to?: string): void {
  for (const key of COLUMN_LISTS) {
    plan.change(holder.path, (code) => {
      const list = optionOf(code, holder, key);
      const items = list && code[list.value] === "[" ? itemsOf(code, list.value) : [];
      return items
        .filter(({ text }) => !text.startsWith("...") && quoted(name).test(text))
        .reduceRight(
          (rest, item) =>
            to ? replaced(rest, item, item.text.replace(quoted(name), `"${to}"`)) : withoutCommented(rest, item),
          code,
        );
    });
  }
}

/** Makes `display.title` another column, or with none leaves it out. */
export function changeTitle(plan: Plan, holder: AppModel, title: string | undefined): void {
  plan.change(holder.path, (code) => {
    const old = propertyOf(code, optionOf(code, holder, "display")?.value, "title");
    if (!old) return code;
    return title ? replaced(code, old, `title: "${title}"`) : without(code, old);
  });
}

/** States which of a line's fields make its total, or with none leaves that out. */
export function changeTotal(
  plan: Plan,
  { record, lines }: FoundField,
  total?: { quantity: string; price: string },
): void {
  const set = fieldSetOf(plan, record);
  const refusal = cannotChange(`The total of ${record.constant}'s lines is made from it, and isn't stated as usual`);
  if (!set || !lines) throw refusal;
  plan.change(set.path, (code) => {
    const entry = propertyOf(code, setOpening(code, set.constant), lines.name);
    const options = entry && itemsOf(code, outlineOf(code).indexOf("(", entry.value))[1];
    if (!options?.text.startsWith("{")) throw refusal;
    const old = propertyOf(code, options.start, "total");
    if (!total) return old ? without(code, old) : code;
    const text = `total: { quantity: "${total.quantity}", price: "${total.price}" }`;
    return old ? replaced(code, old, text) : withItem(code, options.start, text);
  });
}

/** Gives a model another table. */
export function changeTable(plan: Plan, model: AppModel, table: string): void {
  plan.change(model.path, (code) => {
    const old = optionOf(code, model, "table");
    return old ? replaced(code, old, `table: "${table}"`) : code;
  });
}
