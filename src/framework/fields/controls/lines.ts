import type { Request } from "#framework/http";
import { clockTime, readNumber } from "#framework/i18n";
import { type Column, type FieldOptions, listError, table } from "#framework/ui";
import { attributes, type Content, type Html, html } from "#framework/view";
import { type Place, specsOf, type Values } from "../field.ts";
import { amount } from "../money.ts";
import { pairLines, typedFields } from "../pair-lines.ts";
import { totalsOf } from "../totals.ts";
import { controlOf, isNumeric, shown } from "./values.ts";

// Without a script, these are how lines are added.
const SPARE_LINES = 3;
/** Stands for the number in the line that the script copies. */
const NEW_LINE = "NEW";

/** A line of the form: its number there, the stored line that it shows, and the id that it sends. */
interface ShownLine {
  key: string;
  stored?: Values | undefined;
  id?: unknown;
}

/** Whether a control's text stands for a stored value. A reference is its id, or a name that ends in that. */
function isTypedAs(text: string, value: unknown, { t }: Request): boolean {
  if (typeof value === "boolean") return text === String(Number(value));
  if (value instanceof Date) return text === clockTime(value, t.timeZone);
  const [typed, stored] = [text.replace(/\r\n?/g, "\n").trim(), String(value ?? "").trim()];
  if (typed === stored || (typeof value === "number" && typed.endsWith(`#${value}`))) return true;
  return stored !== "" && Number(readNumber(typed, t.locale)[0]) === Number(stored);
}

/** The lines that were typed, or else the stored ones and some to spare. Beside a newer version, its other lines follow. */
function shownLines(name: string, saved: readonly Values[], { request, spec: { fields = {} } }: Place): ShownLine[] {
  const { form } = request;
  const keys = form.keys(name).filter((key) => /^\d{1,4}$/.test(key));
  if (keys.length === 0) {
    const all = [...saved, ...Array.from({ length: SPARE_LINES }, () => undefined)];
    return all.map((stored, place) => ({ key: String(place), stored, id: stored?.id }));
  }
  const typed = keys.map((key): Values => {
    const texts = Object.keys(typedFields(fields)).map((own) => [own, form.value(`${name}[${key}][${own}]`) ?? ""]);
    return { ...Object.fromEntries(texts), id: Number(form.value(`${name}[${key}][_id]`)) || undefined };
  });
  const isMerged = form.disputed !== undefined && !form.disputed.has(name);
  const pairs = pairLines(
    fields,
    typed,
    saved,
    (_own, text, value) => !isMerged && isTypedAs(String(text), value, request),
  );
  const shown = keys.map((key, place) => ({ key, stored: pairs[place], id: typed[place]?.id }));
  const next = Math.max(...keys.map(Number)) + 1;
  const others = form.stale ? saved.filter((line) => !pairs.includes(line)) : [];
  return [...shown, ...others.map((stored, place) => ({ key: String(next + place), stored, id: stored.id }))];
}

export function linesControl({ name, label }: FieldOptions, saved: Values[] | null | undefined, place: Place): Html {
  const { request, spec } = place;
  const { t, form } = request;
  const line = ({ key, stored, id }: ShownLine): Html => {
    const controls = specsOf(spec.fields ?? {}).map(([own, spec]) =>
      controlOf(`${name}[${key}][${own}]`, stored?.[own], { ...place, spec, brief: true }),
    );
    const removal = `${name}[${key}][_remove]`;
    const box = attributes({ name: removal, checked: form.value(removal) === "1" });
    const identity = spec.ids && html`<input type="hidden" name="${name}[${key}][_id]" value="${String(id ?? "")}">`;
    const question = stored
      ? "You removed this line, and someone else has changed it. To keep it, untick Remove."
      : "You changed this line, and someone else has removed it. To leave it out, tick Remove.";
    const notice = form.asksAbout(`${name}[${key}]`, false) && html`<p class="newer">${t.message(question)}</p>`;
    return html`<div class="line" data-line="${key}">${identity}${controls}<label class="choice"><input type="checkbox" value="1" ${box}>${t.message("Remove")}</label>${notice}</div>`;
  };
  return html`
    <fieldset class="lines">
      <legend>${label}</legend>
      <div>${shownLines(name, saved ?? [], place).map(line)}</div>
      ${listError(request, name)}
      <template>${line({ key: NEW_LINE })}</template>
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
