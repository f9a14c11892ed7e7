import type { Request } from "#framework/http";
import { attributes, type Content, type Html, html } from "#framework/view";
import { pageParts, pageWith } from "./address.ts";
import { emptyState } from "./lists.ts";

/** One column of a `table`. */
export interface Column<Row> {
  label: string;
  cell(row: Row): Content;
  /** Makes its header a link to `?sort=` this, and from there to the same with `-` before it. */
  sort?: string;
  /** Numbers line up at the end. The header of actions, and of boxes that select rows, is only read aloud. */
  kind?: "number" | "actions" | "select";
  /** Its cell in each row beneath the others, such as a total for each currency. */
  footer?: readonly Content[] | undefined;
}

interface TableOptions<Row> {
  /** What the table holds, for those who can't see the heading above it. */
  caption: string;
  rows: readonly Row[];
  columns: readonly Column<Row>[];
  /** The order when the address names none. */
  sort?: string;
  /** Shown in its place when there are no rows. */
  empty?: Content;
}

/** Rows under headers. It only shows: the route's query sorts, filters and pages. On a phone each row is a card. */
export function table<Row>(request: Request, { caption, rows, columns, sort, empty }: TableOptions<Row>): Html {
  if (rows.length === 0) return html`${empty ?? emptyState(caption, request.t.message("There is nothing here yet."))}`;
  const order = pageParts(request)[1].get("sort") || sort;
  const header = ({ label, sort: key, kind }: Column<Row>): Html => {
    const direction = key !== undefined && (order === key ? "ascending" : order === `-${key}` && "descending");
    const href = key && pageWith(request, { sort: direction === "ascending" ? `-${key}` : key, page: undefined });
    const text = href ? html`<a href="${href}">${label}</a>` : html`<span>${label}</span>`;
    return html`<th scope="col" ${attributes({ class: kind && `is-${kind}`, "aria-sort": direction })}>${text}</th>`;
  };
  const line = (cellOf: (column: Column<Row>) => Content): Html =>
    html`<tr>${columns.map((column) => html`<td ${attributes({ class: column.kind && `is-${column.kind}`, "data-label": column.label })}><div>${cellOf(column)}</div></td>`)}</tr>`;
  const length = Math.max(0, ...columns.map(({ footer = [] }) => footer.length));
  const footers = Array.from({ length }, (_, place) => line(({ footer }) => footer?.[place]));
  return html`
    <div class="table" role="region" aria-label="${caption}" tabindex="0">
      <table><thead><tr>${columns.map(header)}</tr></thead><tbody>${rows.map((row) => line((column) => column.cell(row)))}</tbody>${length > 0 && html`<tfoot>${footers}</tfoot>`}</table>
    </div>`;
}
