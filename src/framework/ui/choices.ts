import { READ_AS, type Request } from "#framework/http";
import { attributes, type Html, html } from "#framework/view";
import { type FieldOptions, idFor, labelled, newerVersion } from "./field.ts";
import { readAs } from "./inputs.ts";
import { ownFormOnly } from "./typed-values.ts";

type Value = string | number;

/**
 * Values with their labels. Pairs and a `Map` keep their order. So does an object, except that JavaScript sorts keys
 * that are whole numbers, so give ids as pairs: `rows.map(({ id, name }) => [id, name])`.
 */
export type Choices = Iterable<readonly [value: Value, label: string]> | Readonly<Record<string, string>>;

function pairsOf(choices: Choices): [value: string, label: string][] {
  if (Symbol.iterator in choices) return Array.from(choices, ([value, label]) => [String(value), label]);
  // The blank one is what an untouched list sends, and would come after the numbers.
  return Object.entries(choices).sort(([a], [b]) => Number(b === "") - Number(a === ""));
}

/** A list to choose from. With no `value` it starts at its first choice, and with `null` it starts blank. */
export function select(request: Request, options: FieldOptions & { value?: Value | null; choices: Choices }): Html {
  const value = String(options.value ?? "");
  const choices = new Map(pairsOf(options.choices));
  // Or saving the form untouched would change it to the first.
  if (value !== "" && !choices.has(value)) choices.set(value, value);
  return labelled(request, { ...options, saved: { value, text: choices.get(value) } }, (common, shown) => {
    // A browser picks the first choice when none is selected, and would send a value that nobody chose.
    const needsBlank = !choices.has("") && (options.value === null || (shown !== "" && !choices.has(shown)));
    const each = Array.from(
      needsBlank ? [["", ""], ...choices] : choices,
      ([value, label]) => html`<option ${attributes({ value, selected: value === shown })}>${label}</option>`,
    );
    return html`<select ${common}>${each}</select>`;
  });
}

/** A tick box. Left unticked, it reads as `false` in a `z.boolean()` field. */
export function checkbox(request: Request, options: FieldOptions & { checked?: boolean }): Html {
  const saved = { value: options.checked ? "1" : "0", text: request.t.message(options.checked ? "Yes" : "No") };
  return labelled(
    request,
    { ...options, saved },
    (common, shown) =>
      html`<input type="hidden" name="${options.name}" value="0"><input type="checkbox" value="1" ${attributes({ checked: shown === "1" })} ${common}>`,
  );
}

type ListOptions = { name: string; label: string; choices: Choices; checked: readonly Value[] };

/** Tick boxes for a list. `name` ends in `[]`. */
export function checkboxes(request: Request, options: ListOptions): Html {
  const [pairs, id] = [pairsOf(options.choices), idFor(request, options.name)];
  return ownFormOnly(request, () => tickBoxes(request, { ...options, id }, pairs));
}

function tickBoxes(
  request: Request,
  { id, name, label, checked }: ListOptions & { id: string },
  pairs: [string, string][],
): Html {
  const { form } = request;
  const [saved, error] = [new Set(checked.map(String)), form.error(name)];
  const bare = name.replace(/\[\]$/, "");
  // With none ticked the list itself isn't sent, so its mark tells that it was on the form.
  const wasSent = form.values(name).length > 0 || form.value(READ_AS + bare) !== undefined;
  const ticked = wasSent ? new Set(form.values(name)) : saved;
  const boxes = pairs.map(
    ([value, text]) =>
      html`<label class="choice"><input type="checkbox" ${attributes({ name, value, checked: ticked.has(value) })}>${text}</label>`,
  );
  const differs = form.asksAbout(
    name,
    pairs.some(([value]) => ticked.has(value) !== saved.has(value)),
  );
  const newer = pairs.flatMap(([value, text]) => (saved.has(value) ? [text] : [])).join(", ");
  return html`
    <fieldset class="field" id="${id}">
      <legend>${label}</legend>${readAs(bare, "list")}${boxes}
      ${error && html`<p class="field-error">${error}</p>`}${differs && newerVersion(request, newer)}
    </fieldset>`;
}
