import {
  fieldsOf,
  type Links,
  offers,
  pageOf,
  parentOf,
  type Related,
  type Row,
  shown,
  specsOf,
  urlOf,
} from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { form } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { readerOf } from "../access/actor.ts";
import { fieldsFor } from "../access/field-rights.ts";
import { filtersOf } from "../list-query.ts";
import { controls, type PageRequest } from "./record-form.ts";
import { byline, mayDo } from "./record-page.ts";
import { recordTable } from "./record-table.ts";
import { wording } from "./wording.ts";

/** A section for each model whose rows refer to the record, with the newest ten. Its children can be added there. */
export const related = (request: PageRequest, record: { id: unknown }, { related }: Links): Content =>
  related.map((each) => {
    const isOneOfSeveral = related.some((other) => other !== each && other.links.model === each.links.model);
    return each.links.model && section(request, each.links.model, Number(record.id), each, isOneOfSeveral);
  });

function section(
  request: PageRequest,
  model: Model,
  id: number,
  { rows, links, filter, mayAdd: isAllowed = true }: Related,
  isOneOfSeveral: boolean,
): Content {
  const { t } = request;
  const [words, fields] = [wording(request, model), fieldsFor(readerOf(request), fieldsOf(model))];
  const spec = filtersOf(fields).find(({ param }) => param === filter)?.spec;
  if (!spec) return undefined;
  const isChild = spec.type === "parent";
  // Another's children have no list apart from their parents.
  const hasList = isChild || !parentOf(model);
  const url = (action: string): string =>
    urlOf(request, model, action, { [filter]: id }, isChild ? {} : { [filter]: id });
  const mayAdd =
    hasList &&
    isAllowed &&
    mayDo(request, model, isChild ? "store" : "create") &&
    Object.hasOwn(fields, filter) &&
    fields[filter]?.spec === spec &&
    (isChild || spec.input !== undefined) &&
    spec.type !== "many";
  if (rows.total === 0 && !mayAdd) return undefined;
  const isConversation = isChild && fields[model.display?.title ?? ""]?.spec.long;
  const list = isConversation
    ? html`<div class="card list">${rows.items.toReversed().map((row) => entry(request, model, row, links))}</div>`
    : recordTable(request, model, rows.items, links, { sortable: false, without: spec });
  const adding = (): Html =>
    form(request, { action: url("store") }, () => [
      controls(request, fields, undefined, links),
      html`<div class="actions"><button>${t.message("Add")}</button></div>`,
    ]);
  return html`
    <section class="related">
      <div class="related-header">
        <h2>${words.many}${(isOneOfSeveral || spec.target === model.table) && ` (${t.message(spec.label)})`}</h2>
        ${hasList && rows.total > 0 && offers(request, model, "index") && html`<a href="${url("index")}">${t.message("See all (:count)", { count: rows.more ? `${t.number(rows.total)}+` : rows.total })}</a>`}
        ${mayAdd && !isChild && html`<a href="${url("create")}">${words.new}</a>`}
      </div>
      ${rows.total > 0 ? list : html`<p class="muted">${words.none}</p>`}
      ${mayAdd && isChild && html`<div class="card"><h3>${words.new}</h3>${adding()}</div>`}
    </section>`;
}

/** A child that is mostly text, such as a comment, is shown whole. */
function entry(request: PageRequest, model: Model, row: Row, links: Links): Html {
  const values = specsOf(fieldsFor(readerOf(request), fieldsOf(model))).map(([name, spec]) => {
    const value = spec.type !== "parent" && shown(row[name], { request, spec, links, brief: !spec.long, record: row });
    return (
      value &&
      html`<div class="prose">${name !== model.display?.title && `${request.t.message(spec.label)}: `}${value}</div>`
    );
  });
  const href = pageOf(request, model, row);
  const open = href && html`<a href="${href}">${request.t.message("Details")}</a>`;
  return html`<article><div class="meta">${byline(request, row, links)}${open}</div>${values}</article>`;
}
