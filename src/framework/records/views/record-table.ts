import {
  amount,
  displayOf,
  type FieldSpec,
  type Fields,
  fieldsOf,
  isDerived,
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
import { accessOf } from "../access/access.ts";
import { readerOf } from "../access/actor.ts";
import { fieldsFor, isHiddenField } from "../access/field-rights.ts";
import { holds, mayPurge } from "../access/rights.ts";
import { isSortable } from "../list-query.ts";
import { asRow } from "../service/typed.ts";
import type { PageRequest } from "./record-form.ts";
import { mayDo } from "./record-page.ts";

const MAX_COLUMNS = 5;
const MAX_TOTALS = 3;

/** A list's columns: fields by name, and columns of your own. */
export type Columns<Record> = readonly ((keyof Record & string) | Column<Record>)[];

export interface TableOptions<Record> {
  /** Fields by name, and columns of your own, after the title. The default is the first few short fields, and the computed amounts. */
  columns?: Columns<Record>;
  empty?: Content;
  /** `false` where the page's address isn't this list's. */
  sortable?: boolean;
  /** A field to leave out. */
  without?: FieldSpec;
  /** A column before the title, for selecting rows. @internal */
  leading?: Column<Row>;
  /** What stands beneath a field's column, by its name. @internal */
  footers?: { readonly [name: string]: readonly string[] };
}

/** The first few short fields after the title, and then the last few amounts that are computed, such as a total and a balance. */
function usualColumns(model: Model, fields: Fields, without?: FieldSpec): string[] {
  const short = specsOf(fields).filter(
    ([name, spec]) => name !== model.display?.title && !spec.long && spec.type !== "parent" && spec !== without,
  );
  const isTotal = ([, spec]: [string, FieldSpec]): boolean => spec.type === "money" && isDerived(spec);
  // An amount shows its currency.
  const isImplied = ([name]: [string, FieldSpec]): boolean => short.some(([, { money }]) => money?.currency === name);
  const totals = short.filter(isTotal).slice(-MAX_TOTALS);
  const room = MAX_COLUMNS - Math.max(0, totals.length - 1);
  // The status is never among those that there is no room for.
  const first = short
    .filter((each) => !isTotal(each) && !isImplied(each))
    .filter(([, spec], index) => index < room || spec.moves);
  return [...first, ...totals].map(([name]) => name);
}

/** The names of the amounts among a list's columns. */
export const amountsAmong = (
  model: Model,
  fields: Fields,
  columns: readonly unknown[] = usualColumns(model, fields),
): string[] =>
  columns
    .filter((each) => typeof each === "string")
    .filter((name) => Object.hasOwn(fields, name) && fields[name]?.spec.money);

/** Records under headers that sort them. Each one's title leads to its page. */
export function recordTable<Record extends { id: unknown }>(
  request: PageRequest,
  model: Model,
  records: readonly Record[],
  links: Links,
  { columns, empty, sortable = true, without, leading, footers = {} }: TableOptions<NoInfer<Record>> = {},
): Html {
  const { t } = request;
  const [{ title = "id", many }, { owner }, actor] = [displayOf(model), accessOf(model), readerOf(request)];
  const fields = fieldsFor(actor, fieldsOf(model));
  const isHidden = (name: string): boolean => isHiddenField(actor, fieldsOf(model), name);
  const isDeleted = (row: Row): boolean => Boolean(row[model.deletedAt ?? ""]);
  const columnOf = (name: string, spec = fields[name]?.spec): Column<Row> => ({
    label: t.message(spec?.label ?? "#"),
    sort: sortable && (!spec || isSortable(spec)) ? name : undefined,
    kind: spec && isNumeric(spec) ? "number" : undefined,
    cell: (row) =>
      spec ? shown(row[name], { request, spec, links, brief: true, record: row }) : String(row[name] ?? ""),
    footer: Object.hasOwn(footers, name) ? footers[name] : undefined,
  });
  const usual = usualColumns(model, fields, without);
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
  const rows = records.map(asRow);
  // A column of the feature's own gets back the record that it was given.
  const own = (column: Column<Record>): Column<Row> => column as Column<unknown>;
  const all: (Column<Row> | false | undefined)[] = [
    leading,
    {
      ...columnOf(title),
      kind: undefined,
      footer: Object.keys(footers).length > 0 ? [t.message("Total")] : undefined,
      cell(row) {
        const href = !isDeleted(row) && pageOf(request, model, row);
        return href ? html`<a href="${href}">${titleOf(model, row)}</a>` : titleOf(model, row);
      },
    },
    ...(columns ?? usual).map((each) => (typeof each === "string" ? !isHidden(each) && columnOf(each) : own(each))),
    total && { label: t.message("Total"), kind: "number", cell: (row) => amount(request, total(row)) },
    owner !== undefined &&
      holds(readerOf(request), model, "moderate") && {
        label: t.message("Author"),
        cell: (row) => links.authors.get(row[owner]),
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
      mayPurge(readerOf(request), model) &&
      offers(request, model, "purge") && { label: t.message("Purge"), kind: "actions", cell: purge },
  ];
  return table(request, { caption: t.message(many), rows, columns: all.filter((each) => !!each), empty });
}
