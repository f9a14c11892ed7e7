import { type Named, pageOf, type Row, titleOf, urlOf } from "#framework/fields/internal";
import type { Request } from "#framework/http";
import type { Model, Page } from "#framework/orm";
import { type Column, pageWith, select, table } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { readerOf } from "../access/actor.ts";
import type { Actions } from "../actions/action.ts";
import type { BulkResult } from "../actions/bulk-runs.ts";
import type { ListQuery } from "../list-query.ts";
import { isUnderReadOnly, moveLabel } from "../views/record-page.ts";
import { type BulkChoice, keyOf } from "./bulk-choices.ts";

/** What a list's route tells its page about selecting rows. */
export interface Bulk {
  model: Model;
  actions: Actions;
  choices: readonly BulkChoice[];
}

export function bulkLabel(request: Request, { model, actions }: Bulk, { action, status }: BulkChoice): string {
  if (status) return moveLabel(request, model, status);
  return request.t.message(actions[action]?.label ?? (action === "delete" ? "Delete" : "Restore"));
}

/** The part of the page's address that narrows its list. */
export function narrowingOf(request: Request): URLSearchParams {
  const pairs = new URLSearchParams(pageWith(request, { page: undefined }).replace(/^[^?]*/, ""));
  return new URLSearchParams([...pairs].filter(([name]) => !/^(bulk_|_draft$)/.test(name)));
}

/** A box for each row, and the bar that acts on them. Nothing if the reader can do nothing to any. */
export function selectionFor(
  request: Request<{ query: ListQuery }>,
  bulk: Bulk,
  { items, total, more }: Page<Row>,
): { column: Column<Row>; bar: Content } | undefined {
  const [{ t }, { model }] = [request, bulk];
  const offered = bulk.choices.filter(
    ({ inTrash, isFor }) => inTrash === Boolean(request.query.deleted) && isFor(readerOf(request)),
  );
  if (offered.length === 0 || items.length === 0 || isUnderReadOnly(request, model)) return undefined;
  const box = (row: Row): Html =>
    html`<input type="checkbox" form="bulk" name="bulk_ids[]" value="${row.id}" aria-label="${t.message("Select :name", { name: titleOf(model, row) })}">`;
  const kept = Array.from(
    narrowingOf(request),
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`,
  );
  const choices = offered.map((choice) => [keyOf(choice), bulkLabel(request, bulk, choice)] as const);
  const bar = html`
    <form id="bulk" class="filter-bar bulk-bar" action="${urlOf(request, model, "bulk")}">
      ${kept}${select(request, { name: "bulk_action", label: t.message("With the selected rows"), required: true, choices: [["", ""], ...choices] })}
      <label class="choice"><input type="checkbox" name="bulk_all" value="1">${t.message("Select all that match (:count)", { count: `${t.number(total)}${more ? "+" : ""}` })}</label>
      <button class="secondary">${t.message("Continue")}</button>
    </form>`;
  return { column: { label: t.message("Select"), kind: "select", cell: box }, bar };
}

/** How far a selection has come, and the rows that were refused. `names` are those that the reader may know. */
export function bulkStatus(request: Request, model: Model, run: BulkResult, names: readonly Named[]): Html {
  const { t } = request;
  const { state, total, done, refused, errors } = run;
  const record = ({ id }: { id: number }): Content => {
    const { name = `#${id}`, page } = names.find((each) => each.id === id) ?? {};
    const href = page && pageOf(request, model, page.row);
    return href ? html`<a href="${href}">${name}</a>` : name;
  };
  const columns: Column<BulkResult["errors"][number]>[] = [
    { label: t.message("Record"), cell: record },
    { label: t.message("Problem"), cell: ({ message }) => message },
  ];
  const caption = t.message("Refused: :count", { count: refused });
  return html`
    <div class="card">
      <p role="status">${t.message("Done: :done of :total.", { done, total })}</p>
      ${state === "running" && html`<progress max="${total}" value="${done + refused}" aria-label="${t.message("Progress")}"></progress><p class="muted">${t.message("This goes on if you leave the page.")}</p>`}
      ${state === "failed" && html`<p class="notice error">${t.message("This has stopped. What was done stays, and the other records are unchanged.")}</p>`}
      <div class="actions"><a class="button secondary" href="${urlOf(request, model, "index")}">${t.message("Back to the list")}</a></div>
    </div>
    ${refused > 0 && html`<section class="related"><div class="related-header"><h2>${caption}</h2></div>${table(request, { caption, rows: errors, columns })}</section>`}`;
}
