// The other fields that name a field: in their options, or in their formulas.
import { fieldsOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import type { Project } from "../../project.ts";
import { fieldSetOf, findModel } from "../models/app-models.ts";
import type { Plan } from "../plan.ts";
import { cannotChange, type FoundField, type Spec } from "./find-field.ts";

interface Dependant {
  name: string;
  spec: Spec;
  model: Model;
  isInLine: boolean;
}

const fieldsIn = (model: Model): Dependant[] =>
  Object.entries(fieldsOf(model)).flatMap(([name, { spec }]) => [
    { name, spec, model, isInLine: false },
    ...Object.entries(spec.fields ?? {}).map(([inner, { spec }]) => ({ name: inner, spec, model, isInLine: true })),
  ]);

const rollUpsOf = ({ models }: Project, { name, holder }: FoundField): Dependant[] =>
  models
    .flatMap(fieldsIn)
    .filter(({ spec: { rollUp } }) => rollUp?.from === holder.model.table && [rollUp.by, rollUp.sum].includes(name));

/** Refuses to remove a field that another is computed from, or takes an option from. */
export function refuseIfNeeded(project: Project, field: FoundField): void {
  const { name, record, lines } = field;
  function needsIt({ spec, isInLine }: Dependant): boolean {
    const source = String(spec.formula ?? "");
    // A line's formula gets its record second, and a record's reaches a line's field through the lines.
    const mayRead = lines ? isInLine || source.includes(lines.name) : !isInLine || (spec.formula?.length ?? 0) > 1;
    const options = lines ? [] : [spec.money?.currency, spec.numbering?.year, spec.from];
    return spec !== field.spec && (options.includes(name) || (mayRead && new RegExp(`\\b${name}\\b`).test(source)));
  }
  const [dependant] = [...fieldsIn(record.model).filter(needsIt), ...rollUpsOf(project, field)];
  if (!dependant) return;
  const whose = `${dependant.model.table}.${dependant.isInLine ? "lines." : ""}${dependant.name}`;
  throw cannotChange(`${whose} depends on ${name}`, "Change or remove that field first.");
}

/** Renames a field where the record's other fields name it in quotes, and where another record's roll-ups do. */
export function renameInOptions(plan: Plan, project: Project, field: FoundField, to: string): void {
  const { name, record, lines, holder } = field;
  const change = (model: Model, before: string): void => {
    const found = findModel(plan, project, model.table);
    const { path } = fieldSetOf(plan, found) ?? found;
    plan.change(path, (code) => code.replace(new RegExp(`(${before})"${name}"`, "g"), `$1"${to}"`));
  };
  if (field.spec)
    change(
      record.model,
      lines
        ? String.raw`\bsum\([\w.]*${lines.name},\s*`
        : String.raw`\b(?:currency|year): |field\.currency\([^\n]*\bfrom: `,
    );
  for (const { model } of rollUpsOf(project, field))
    change(model, String.raw`\.rollUp\(\{(?=[^}]*"${holder.model.table}")[^}]*?\b(?:by|sum): `);
}
