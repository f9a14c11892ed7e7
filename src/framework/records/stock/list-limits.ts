import type { UserRequest } from "#framework/auth";
import { type Response, redirect } from "#framework/http";
import type { Page } from "#framework/orm";
import { pageWith } from "#framework/ui";
import { type Content, html } from "#framework/view";
import type { ListQuery } from "../list-query.ts";
import { isIndexedSort } from "../service/indexes.ts";
import { PER_PAGE } from "../service/list.ts";
import type { AnyService } from "../service/record-service.ts";

/** A page is reached by reading past all the rows before it, so a list's pages end here. */
const MAX_PAGED_ROWS = 10_000;

const deepestPage = (perPage: number): number => Math.floor(MAX_PAGED_ROWS / perPage);

/** If a list's page is too deep, or would have to sort over `maxSorted` rows with no index, this leads to one that isn't. */
export async function pastListLimit(
  request: UserRequest,
  service: AnyService,
  query: ListQuery,
  maxSorted: number,
): Promise<Response | undefined> {
  const { sort = service.defaultSort, page = 1, per_page: perPage = PER_PAGE } = query;
  if (page > deepestPage(perPage)) return redirect(pageWith(request, { page: deepestPage(perPage) }));
  const readsAll = sort !== service.defaultSort && !isIndexedSort(service.model, sort);
  if (!readsAll || !Number.isFinite(maxSorted) || !(await service.listsOver(request, query, maxSorted)))
    return undefined;
  const text = "Only a list of up to :count can be sorted by that column. Search or filter first.";
  request.session.flash({ kind: "info", text: request.t.message(text, { count: request.t.number(maxSorted) }) });
  return redirect(pageWith(request, { sort: undefined, page: undefined }));
}

/** A page with no link past the deepest one, which says so if the list goes on. */
export function endingAtLimit<Row>({ t }: UserRequest, found: Page<Row>): { found: Page<Row>; notice?: Content } {
  const lastPage = deepestPage(found.perPage);
  if (found.lastPage <= lastPage) return { found };
  const text = "Only the first :count are listed. Search or filter to find the others, or export them.";
  const count = t.number(lastPage * found.perPage);
  const notice = found.page === lastPage && html`<p class="notice">${t.message(text, { count })}</p>`;
  return { found: { ...found, lastPage }, notice };
}
