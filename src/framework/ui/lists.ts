import type { Request } from "#framework/http";
import { attributes, type Content, type Html, html } from "#framework/view";
import { pageParts, pageWith } from "./address.ts";

/** What stands in place of a list that has nothing in it. */
export const emptyState = (title: string, text: string, action?: Content): Html =>
  html`<div class="empty"><h2>${title}</h2><p>${text}</p>${action}</div>`;

/**
 * A search box for `?q=` and any other controls, which narrow the list on the same page. The rest of the page's query
 * stays, except `page`.
 */
export function filterBar(request: Request, { search, filters }: { search?: string; filters?: Content }): Html {
  const [path, query] = pageParts(request);
  // A search that was refused isn't in the address.
  const typed = request.form.errors.q && request.form.value("q");
  const controls = html`
    ${search && html`<input type="search" name="q" value="${typed ?? query.get("q")}" maxlength="200" placeholder="${search}" aria-label="${search}">`}
    ${filters}`;
  const markup = controls.toString();
  const kept = [...query]
    .filter(([name]) => name !== "page" && !markup.includes(html` name="${name}"`.toString()))
    .map(([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`);
  return html`
    <form class="filter-bar" role="search" action="${path}">
      ${controls}${kept}<button class="secondary">${request.t.message(search ? "Search" : "Filter")}</button>
    </form>`;
}

/** Links to the first, last and nearby pages, by default at this address with another `page`. Nothing if there is only one. */
export function pagination(
  request: Request,
  { page, lastPage, more }: { page: number; lastPage: number; more?: boolean },
  urlOf = (page: number): string => pageWith(request, { page }),
): Content {
  if (lastPage <= 1) return undefined;
  const { t } = request;
  const numbers = [...new Set([1, page - 1, page, page + 1, lastPage])].filter((n) => n >= 1 && n <= lastPage);
  const links = numbers.map((number, index) => [
    number - (numbers[index - 1] ?? 0) > 1 && html`<span aria-hidden="true">…</span>`,
    number === page
      ? html`<span aria-current="page">${number}</span>`
      : html`<a ${attributes({ href: urlOf(number), "aria-label": t.message("Page :number", { number }) })}>${number}</a>`,
  ]);
  return html`
    <nav class="pagination" aria-label="${t.message("Pages")}">
      ${page > 1 && html`<a rel="prev" href="${urlOf(page - 1)}">${t.message("Previous")}</a>`}
      ${links}${more && html`<span aria-hidden="true">…</span>`}
      ${page < lastPage && html`<a rel="next" href="${urlOf(page + 1)}">${t.message("Next")}</a>`}
    </nav>`;
}
