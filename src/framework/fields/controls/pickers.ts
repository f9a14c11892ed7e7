import { checkboxes, type FieldOptions, labelled, readAs, select } from "#framework/ui";
import { attributes, type Content, type Html, html } from "#framework/view";
import { parentOf, urlOf } from "../display.ts";
import type { Place } from "../field.ts";
import type { Named } from "../links.ts";

/** Starts the name of the box in which one more is typed for a `many`. */
export const ADD_TO = "_add.";

/** What stands for a row in a box that is typed in. */
export const withNumber = ({ id, name }: Named): string => (name === `#${id}` ? name : `${name} #${id}`);

/** Ids with their names. Where two have one name, each shows its number too. */
export function choicePairs(rows: readonly Named[]): [id: number, label: string][] {
  // The first of each, since a chosen row that wasn't looked up has only its number.
  const distinct = [...Map.groupBy(rows, ({ id }) => id).values()].flatMap((same) => same.slice(0, 1));
  const byName = Map.groupBy(distinct, ({ name }) => name);
  return distinct.map((row) => [row.id, byName.get(row.name)?.length === 1 ? row.name : withNumber(row)]);
}

/** A list to choose a row from, or where there are too many, a box that suggests names as they are typed. */
export function picker(options: FieldOptions, id: number | null | undefined, place: Place): Content {
  const { request, spec, links } = place;
  const [offered, chosen] = [links.choices.get(spec), id ? [links.named(spec, id)] : []];
  if (!offered) return [nameBox(options, chosen.map(withNumber).join(), place), readAs(options.name, "name")];
  const hint =
    offered.length + chosen.length === 0 ? request.t.message("There is nothing to choose from yet.") : options.hint;
  return select(request, { ...options, hint, value: id, choices: [["", ""], ...choicePairs([...offered, ...chosen])] });
}

/** A box to tick for each row. Where there are too many, for the chosen ones, with a box to name one more. */
export function manyPicker(options: FieldOptions, ids: number[] | null | undefined, place: Place): Content {
  const { request, spec, links } = place;
  const [offered, checked] = [links.choices.get(spec), ids ?? []];
  const choices = choicePairs([...(offered ?? []), ...checked.map((id) => links.named(spec, id))]);
  const label = request.t.message("Add to :name", { name: options.label });
  return [
    checkboxes(request, { name: `${options.name}[]`, label: options.label, choices, checked }),
    offered?.length === 0 && html`<p class="hint">${request.t.message("There is nothing to choose from yet.")}</p>`,
    !offered && nameBox({ name: ADD_TO + options.name, label }, "", place),
  ];
}

function nameBox(options: FieldOptions, value: string, { request, links }: Place): Html {
  const { model, parentId } = links;
  // `lines[0][product_id]` asks about `lines.product_id`.
  const query = { field: options.name.replace(ADD_TO, "").replace(/\[\w+\]\[(\w+)\]/, ".$1") };
  const parent = model && { [parentOf(model)?.key ?? ""]: parentId };
  const own = attributes({
    autocomplete: "off",
    placeholder: request.t.message("Type a name"),
    "data-choices": model && urlOf(request, model, "choices", parent, query),
  });
  return labelled(
    request,
    { ...options, saved: { value } },
    (common, shown) => html`<input ${own} value="${shown}" ${common}>`,
  );
}
