import {
  amount,
  displayOf,
  type FieldSpec,
  fieldsOf,
  isNumeric,
  type Links,
  offers,
  pageOf,
  type Row,
  recordTotal,
  shown,
  specsOf,
  titleOf,
  urlOf,
} from "#framework/fields/internal";
import type { Model } from "#framework/orm";
import { type Column, confirmStep, form, table } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { isSortable } from "../list-query.ts";
import { holds, mayPurge } from "../service/scope.ts";
import type { PageRequest } from "./record-form.ts";
import { mayDo } from "./record-page.ts";

const MAX_COLUMNS = 5;

export interface TableOptions<Record> {
  /** Fields by name, and columns of your own, after the title. The default is the first five short fields. */
  columns?: readonly ((keyof Record & string) | Column<Record>)[];
  empty?: Content;
  /** `false` where the page's address isn't this list's. */
  sortable?: boolean;
  /** A field to leave out. */
  without?: FieldSpec;
}

/** Records under headers that sort them. Each one's title leads to its page. */
export function recordTable<Record extends { id: unknown }>(
  request: PageRequest,
  model: Model,
  records: readonly Record[],
  links: Links,
  { columns, empty, sortable = true, without }: TableOptions<NoInfer<Record>> = {},
): Html {
  const { t } = request;
  const { title = "id", many, own } = displayOf(model);
  const fields = fieldsOf(model);
  const isDeleted = (row: Row): boolean => Boolean(row[model.deletedAt ?? ""]);
  const columnOf = (name: string, spec = fields[name]?.spec): Column<Row> => ({
    label: t.message(spec?.label ?? "#"),
    sort: sortable && (!spec || isSortable(spec)) ? name : undefined,
    kind: spec && isNumeric(spec) ? "number" : undefined,
    cell: (row) => (spec ? shown(row[name], { request, spec, links, brief: true }) : String(row[name] ?? "")),
  });
  const usual = specsOf(fields)
    .filter(([name, spec]) => name !== title && !spec.long && spec.type !== "parent" && spec !== without)
    // The status is never among those that there is no room for.
    .filter(([, spec], index) => index < MAX_COLUMNS || spec.moves)
    .map(([name]) => name);
  const total = columns ? undefined : recordTotal(fields);
  const restore = (row: Row): Content =>
    form(
      request,
      { action: urlOf(request, model, "restore", row) },
      html`<button class="secondary">${t.message("Restore")}</button>`,
    );
  const purge = (row: Row): Content =>
    confirmStep(
      {
        label: t.message("Purge"),
        question: t.message("It goes for good, with all that belongs to it. This can't be undone."),
      },
      form(
        request,
        { action: urlOf(request, model, "purge", row) },
        html`<button class="danger">${t.message("Purge for good")}</button>`,
      ),
    );
  // The casts only loosen the rows' type.
  const rows = records as readonly unknown[] as Row[];
  const all: (Column<Row> | false | undefined)[] = [
    {
      ...columnOf(title),
      kind: undefined,
      cell(row) {
        const href = !isDeleted(row) && pageOf(request, model, row);
        return href ? html`<a href="${href}">${titleOf(model, row)}</a>` : titleOf(model, row);
      },
    },
    ...(columns ?? usual).map((each) => (typeof each === "string" ? columnOf(each) : (each as never))),
    total && { label: t.message("Total"), kind: "number", cell: (row) => amount(request, total(row)) },
    own !== undefined &&
      holds({ actor: Object(request) }, model, "moderate") && {
        label: t.message("Author"),
        cell: (row) => links.authors.get(row[own]),
      },
    !columns &&
      model.timestamps && {
        label: t.message("Changed"),
        sort: sortable ? "updated_at" : undefined,
        cell: (row) => t.date(Object(row.updated_at)),
      },
    rows.some(isDeleted) &&
      mayDo(request, model, "restore") && { label: t.message("Restore"), kind: "actions", cell: restore },
    rows.some(isDeleted) &&
      mayPurge({ actor: Object(request) }, model) &&
      offers(request, model, "purge") && { label: t.message("Purge"), kind: "actions", cell: purge },
  ];
  return table(request, { caption: t.message(many), rows, columns: all.filter((each) => !!each), empty });
}
