import { type Links, offers, type Row, urlOf } from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { confirmStep, form } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import type { Abilities } from "../actions/abilities.ts";
import type { Action } from "../actions/action.ts";
import { controls, type PageRequest } from "../views/record-form.ts";
import { moveButton } from "../views/record-page.ts";

/** A button for each change of status and each action that the reader may make now. */
export function actionButtons(request: PageRequest, model: Model, record: Row, { moves, actions }: Abilities): Content {
  const { t } = request;
  function button([name, { label, input, confirm }]: [string, Action]): Content {
    if (!offers(request, model, `actions.${name}`)) return undefined;
    const [action, text] = [urlOf(request, model, `actions.${name}`, record), t.message(label)];
    if (Object.keys(input).length > 0) return html`<a class="button secondary" href="${action}">${text}</a>`;
    if (!confirm) return form(request, { action }, html`<button class="secondary">${text}</button>`);
    return confirmStep(
      { label: text, question: t.message(confirm) },
      form(request, { action }, html`<button>${text}</button>`),
    );
  }
  return [
    offers(request, model, "move") && moves.map((to) => moveButton(request, model, record, to)),
    Object.entries(actions).map(button),
  ];
}

/** The form of an action, for one record or for many. `hidden` says which. */
export function actionForm(
  request: PageRequest,
  { label, input, confirm }: Pick<Action, "label" | "input" | "confirm">,
  { url, back, links, hidden }: { url: string; back: string; links: Links; hidden?: Content },
): Html {
  const { t } = request;
  return html`<div class="card">${form(request, { action: url }, () => [
    hidden,
    confirm && html`<p>${t.message(confirm)}</p>`,
    controls(request, input, undefined, links, { autofocus: true }),
    html`<div class="actions"><button>${t.message(label)}</button><a class="button secondary" href="${back}">${t.message("Cancel")}</a></div>`,
  ])}</div>`;
}
