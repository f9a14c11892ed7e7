import {
  type Fields,
  fieldOfType,
  fieldsOf,
  isDerived,
  isNumeric,
  Links,
  labelOf,
  movesFrom,
  offers,
  shown,
  specsOf,
  urlOf,
} from "#framework/fields/internal";
import type { Request } from "#framework/http";
import type { Model } from "#framework/orm";
import { form } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { accessOf } from "../access/access.ts";
import { readerOf } from "../access/actor.ts";
import { fieldsFor } from "../access/field-rights.ts";
import { holds, mayCreate } from "../access/rights.ts";
import type { PageRequest } from "./record-form.ts";

/** Whether the model's rows on this page are under a parent that is shared with the reader only for reading. @internal */
export const isUnderReadOnly = (request: Request, model: Model): boolean =>
  Object(request).parent?.readOnly === true && accessOf(model).parent !== undefined;

/** Whether the reader may write, and the model has the route for this way of writing. @internal */
export const mayDo = (request: Request, model: Model, action: string): boolean =>
  (/^(create|store)$/.test(action) && accessOf(model).isDeclared
    ? mayCreate(readerOf(request), model)
    : holds(readerOf(request), model, "write")) &&
  !isUnderReadOnly(request, model) &&
  offers(request, model, action);

/** A record's values under their labels, and beneath them its lines. Computed numbers that are declared after the lines stand beneath those. */
export function details(request: Request, fields: Fields, record: object, links = new Links()): Html {
  const { t } = request;
  const all = specsOf(fieldsFor(readerOf(request), fields)).map(([name, spec]) => ({
    spec,
    label: t.message(spec.label),
    value: shown(Object(record)[name], { request, spec, links, record: Object(record) }),
  }));
  const lastLines = all.findLastIndex(({ spec }) => spec.fields);
  const totals = all.filter(
    ({ spec }, place) => lastLines >= 0 && place > lastLines && isNumeric(spec) && isDerived(spec),
  );
  const facts = all
    .filter((each) => !each.spec.fields && !totals.includes(each))
    .map(
      ({ spec, label, value }) =>
        html`<div class="${spec.long ? "wide" : ""}"><dt>${label}</dt><dd class="prose">${value || "–"}</dd></div>`,
    );
  const beneath = totals.map(
    ({ label, value }) => html`<p class="total">${label} <strong>${value || "–"}</strong></p>`,
  );
  const lists = all.map(
    ({ spec, label, value }, place) =>
      spec.fields &&
      html`<section class="related"><h2>${label}</h2>${value || html`<p class="muted">${t.message("There is nothing here yet.")}</p>`}${place === lastLines && beneath}</section>`,
  );
  return html`${facts.length > 0 && html`<dl class="card details">${facts}</dl>`}${lists}`;
}

/** Who made a record, when it last changed, and who changed it if that was someone else. */
export function byline({ t }: Request, record: object, links: Links): Html {
  const { author = "author_id", editor = "" } = links.model ? accessOf(links.model) : {};
  const { [author]: authorId, [editor]: editorId, updated_at } = Object(record);
  const name = links.authors.get(editorId) ?? t.message("someone");
  const changed =
    typeof editorId === "number" &&
    editorId !== authorId &&
    t.message(editorId === 0 ? "Last changed by the system" : "Last changed by :name", { name });
  const parts = [links.authors.get(authorId), changed, updated_at instanceof Date && t.dateTime(updated_at)];
  return html`<p class="meta">${parts.filter(Boolean).join(" · ")}</p>`;
}

/** What a change to this status is called. */
export function moveLabel(request: Request, model: Model, to: string): string {
  const [, status] = fieldOfType(fieldsOf(model), "status") ?? [];
  return request.t.message("Mark as :status", { status: status ? labelOf(request, status, to) : to });
}

export const moveButton = (request: PageRequest, model: Model, record: object, to: string): Html =>
  form(
    request,
    { action: urlOf(request, model, "move", record) },
    html`<input type="hidden" name="status" value="${to}"><button class="secondary">${moveLabel(request, model, to)}</button>`,
  );

interface ButtonOptions {
  mayDelete?: boolean;
  /** `false` hides Edit from those who may write. */
  mayEdit?: boolean;
  /** Which of the statuses that may follow get a button. */
  mayMove?: (to: string) => boolean;
}

/** The buttons of a record's page: one for each status that may follow, Edit, and Delete. Each needs its route: `move`, `edit` or `destroy`. */
export function recordButtons(
  request: PageRequest,
  model: Model,
  record: object,
  { mayDelete = false, mayEdit = true, mayMove = () => true }: ButtonOptions = {},
): Content {
  const { t } = request;
  const url = (action: string): string => urlOf(request, model, action, record);
  const [name = "", status] = fieldOfType(fieldsOf(model), "status") ?? [];
  return [
    mayDo(request, model, "move") &&
      status &&
      movesFrom(status, Object(record)[name])
        .filter(mayMove)
        .map((to) => moveButton(request, model, record, to)),
    mayEdit &&
      mayDo(request, model, "edit") &&
      html`<a class="button secondary" href="${url("edit")}">${t.message("Edit")}</a>`,
    mayDelete &&
      offers(request, model, "destroy") &&
      form(
        request,
        { action: url("destroy"), method: "DELETE" },
        html`<button class="danger">${t.message("Delete")}</button>`,
      ),
  ];
}
