import { fieldsOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import { targetOf } from "#framework/records";
import type { Project } from "../../project.ts";
import { itemsOf, replaced, type Span, spansOf, without } from "../../source/edits.ts";
import { findInApp } from "../../source/files.ts";
import { closingOf, outlineOf } from "../../source/outline.ts";
import { findModel } from "../models/app-models.ts";
import type { Plan } from "../plan.ts";
import type { FoundField } from "./find-field.ts";

const CALL = /\bdoc\.(address|facts|totals|paragraph|lines)\(/g;

/** Renames a field in the documents that print it, its own record's and those of records that refer to it. With no `to`, it is left out. */
export function changeDocuments(plan: Plan, project: Project, field: FoundField, to?: string): void {
  for (const { path, match } of findInApp(plan.root, /\bdefineDocument<(\w+)Row>/g)) {
    const { model } = findModel(plan, project, match[1] ?? "");
    const before = plan.textOf(path);
    const after = spansOf(before, CALL).reduceRight((code, call) => changedCall(code, call, model, field, to), before);
    if (after !== before) plan.change(path, () => after);
  }
}

function changedCall(code: string, call: Span, model: Model, { name, record, lines }: FoundField, to?: string): string {
  const [method, items] = [call.text.slice("doc.".length, -1), itemsOf(code, call.end - 1)];
  const textOf = (item: Span | undefined): string => /^"(.*)"$/.exec(item?.text ?? "")?.[1] ?? "";
  const leadsToIt = (own: string): boolean => {
    const spec = fieldsOf(model)[own]?.spec;
    return lines
      ? model === record.model && own === lines.name
      : spec !== undefined && targetOf(model, spec) === record.model;
  };
  /** An argument with the field under its new name, if it names the field. */
  function renamed(text: string, place: number): string | undefined {
    if (place > 0 && /^(address|lines)$/.test(method))
      return text === name && leadsToIt(textOf(items[0])) ? `${to}` : undefined;
    const [own = "", inner] = text.split(".");
    if (inner === name && leadsToIt(own)) return `${own}.${to}`;
    return !lines && model === record.model && own === name ? text.replace(name, `${to}`) : undefined;
  }
  const named = items.flatMap((item, place) => {
    const text = renamed(textOf(item), place);
    return text === undefined ? [] : [{ item, text, place }];
  });
  const isWhollyGone = named.length === items.length || (named[0]?.place === 0 && method === "address");
  if (!to && named.length > 0 && isWhollyGone)
    return without(code, { start: call.start, end: closingOf(outlineOf(code), call.end - 1) + 1 });
  return named.reduceRight(
    (rest, { item, text }) => (to ? replaced(rest, item, `"${text}"`) : without(rest, item)),
    code,
  );
}
