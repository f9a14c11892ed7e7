import { type Column, type FieldOptions, listError, table } from "#framework/ui";
import { attributes, type Content, type Html, html } from "#framework/view";
import { type Place, specsOf, type Values } from "../field.ts";
import { amount } from "../kinds/numbers.ts";
import { totalsOf } from "../totals.ts";
import { controlOf, isNumeric, shown } from "./values.ts";

// Without a script, these are how lines are added.
const SPARE_LINES = 3;
/** Stands for the number in the line that the script copies. */
const NEW_LINE = "NEW";

export function linesControl({ name, label }: FieldOptions, saved: Values[] | null | undefined, place: Place): Html {
  const { request, spec } = place;
  const { t, form } = request;
  const lines = saved ?? [];
  const line = (key: string): Html => {
    const controls = specsOf(spec.fields ?? {}).map(([own, spec]) =>
      controlOf(`${name}[${key}][${own}]`, lines[Number(key)]?.[own], { ...place, spec, brief: true }),
    );
    const removal = `${name}[${key}][_remove]`;
    const box = attributes({ name: removal, checked: form.value(removal) === "1" });
    return html`<div class="line" data-line="${key}">${controls}<label class="choice"><input type="checkbox" value="1" ${box}>${t.message("Remove")}</label></div>`;
  };
  const typed = form.keys(name).filter((key) => /^\d{1,4}$/.test(key));
  const spare = form.refused && typed.length > 0 ? 0 : SPARE_LINES;
  const keys = new Set([...Array.from({ length: lines.length + spare }, (_, index) => String(index)), ...typed]);
  return html`
    <fieldset class="lines">
      <legend>${label}</legend>
      <div>${[...keys].map(line)}</div>
      ${listError(request, name)}
      <template>${line(NEW_LINE)}</template>
      <button type="button" class="secondary" data-add-line hidden>${t.message("Add a line")}</button>
    </fieldset>`;
}

export function linesTable(lines: Values[], place: Place): Content {
  const { request, spec } = place;
  const { t } = request;
  if (lines.length === 0) return undefined;
  const totals = totalsOf(spec);
  const columns = specsOf(spec.fields ?? {}).map(
    ([name, spec]): Column<Values> => ({
      label: t.message(spec.label),
      kind: isNumeric(spec) ? "number" : undefined,
      cell: (line) => shown(line[name], { ...place, spec }),
    }),
  );
  if (totals)
    columns.push({ label: t.message("Amount"), kind: "number", cell: (line) => amount(request, totals.line(line)) });
  return html`${table(request, { caption: t.message(spec.label), rows: lines, columns })}${totals && html`<p class="total">${t.message("Total")} <strong>${amount(request, totals.all(lines))}</strong></p>`}`;
}
