import { choicePairs, fieldsOf, type Links, pairsOf, urlOf } from "#framework/fields/internal";
import type { Request } from "#framework/http";
import type { Model, Page } from "#framework/orm";
import { emptyState, filterBar, input, pageWith, pagination, select } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { readerOf } from "../access/actor.ts";
import { fieldsFor } from "../access/field-rights.ts";
import { type Filter, filtersOf, type ListQuery } from "../list-query.ts";
import type { ListFilters } from "../service/list-filters.ts";
import type { PageRequest } from "./record-form.ts";
import { mayDo } from "./record-page.ts";
import { recordTable, type TableOptions } from "./record-table.ts";
import { wording } from "./wording.ts";

type ListRequest = PageRequest & { query: ListQuery };

interface ListOptions<Record> extends Pick<TableOptions<Record>, "columns" | "footers"> {
  /** A service's own. */
  filters?: ListFilters;
  /** What can be done to several rows at once. @internal */
  selection?: { column: TableOptions<Record>["leading"]; bar: Content };
  /** Beside the number of rows. @internal */
  note?: Content;
}

const filtersIn = (request: Request, model: Model, own: ListFilters): Filter[] => [
  ...filtersOf(fieldsFor(readerOf(request), fieldsOf(model))).filter(({ spec }) => spec.type !== "parent"),
  ...Object.entries(own).map(([name, { spec }]): Filter => ({ name, spec, param: name, test: "is" })),
];

/** The button above a list, if the `create` route is there. */
export function listButtons(request: PageRequest, model: Model): Content {
  return (
    mayDo(request, model, "create") &&
    html`<a class="button" href="${urlOf(request, model, "create")}">${wording(request, model).new}</a>`
  );
}

/** A list's search box and filters, and any `more` controls. */
export function listFilterBar(
  request: ListRequest,
  model: Model,
  links: Links,
  own: ListFilters,
  more?: Content,
): Html {
  const filters = filtersIn(request, model, own).map((each) => filterControl(request, each, links));
  return filterBar(request, { search: wording(request, model).search, filters: [filters, more] });
}

/** A whole list: its search box and filters, its table or what stands for an empty one, and its pages. */
export function recordList<Record extends { id: unknown }>(
  request: ListRequest,
  model: Model,
  found: Page<Record>,
  links: Links,
  { columns, filters: own = {}, selection, footers, note }: ListOptions<NoInfer<Record>> = {},
): Html {
  const { t, query } = request;
  const [words, filters] = [wording(request, model), filtersIn(request, model, own)];
  const isNarrowed = Boolean(query.q || query.deleted) || filters.some(({ param }) => query[param] !== undefined);
  const hasFilterBar = isNarrowed || found.total > 0 || filters.some(({ param }) => request.form.errors[param]);
  const showAll = html`<a class="button secondary" href="${urlOf(request, model, "index")}">${t.message("Show all")}</a>`;
  const empty = isNarrowed
    ? emptyState(t.message("Nothing matches"), t.message("Try other words or filters."), showAll)
    : emptyState(words.none, mayDo(request, model, "store") ? t.message("What you add will be listed here.") : "");
  const bin = pageWith(request, { deleted: query.deleted ? undefined : 1, page: undefined });
  return html`
    ${hasFilterBar && listFilterBar(request, model, links, own)}
    ${recordTable(request, model, found.items, links, { columns, empty, footers, leading: selection?.column })}
    ${selection?.bar}
    ${pagination(request, found)}
    <p class="meta">
      ${found.total > 0 && html`<span>${t.message("In all: :count", { count: found.total })}${found.more && "+"}</span>`}${note}
      ${model.deletedAt && mayDo(request, model, "restore") && html`<a href="${bin}">${t.message(query.deleted ? "Hide the deleted ones" : "Show the deleted ones")}</a>`}
    </p>`;
}

function filterControl(
  request: Request<{ query: ListQuery }>,
  { param: name, spec, test }: Filter,
  links: Links,
): Content {
  const { t } = request;
  const [label, value] = [t.message(spec.label), request.query[name]];
  if (test !== "is") {
    const day = value instanceof Date ? t.dayOf(value) : String(value ?? "");
    return input(request, {
      name,
      type: "date",
      value: day,
      label: t.message(test === "from" ? ":name, from" : ":name, to", { name: label }),
    });
  }
  const choose = (choices: [string | number, string][]): Html =>
    select(request, { name, label, value: String(value ?? ""), choices: [["", t.message("Any")], ...choices] });
  if (spec.choices) return choose(pairsOf(request, spec));
  if (spec.type === "boolean")
    return choose([
      ["true", t.message("Yes")],
      ["false", t.message("No")],
    ]);
  if (spec.type === "tags") return input(request, { name, label, value: String(value ?? "") });
  if (!spec.target && !spec.part) return spec.control?.({ name, label }, value, { request, spec, links });
  // With too many to list, the way to this filter is the other row's page.
  const rows = [...(typeof value === "number" ? [links.named(spec, value)] : []), ...(links.choices.get(spec) ?? [])];
  return rows.length > 0 && choose(choicePairs(rows));
}
