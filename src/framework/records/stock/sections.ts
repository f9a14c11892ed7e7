import { User } from "#framework/accounts";
import type { UserRequest } from "#framework/auth";
import { choicePairs, offers, type Row, urlOf } from "#framework/fields/internal";
import type { Page } from "#framework/orm";
import { form, input, select } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { accessOf } from "../access/access.ts";
import { mayReadHistory } from "../access/rights.ts";
import type { Share } from "../access/shares.ts";
import { historyList } from "../history/history-view.ts";
import { type HistoryEntry, historyLinks } from "../history/read-history.ts";
import { allChoices, seesMembers } from "../service/names.ts";
import type { AnyService } from "../service/record-service.ts";

const ENTRIES_ON_A_RECORD = 5;

/** One page of a record's history. */
export async function historyEntries(
  request: UserRequest,
  service: AnyService,
  { items }: Page<HistoryEntry>,
): Promise<Html> {
  const [{ model, actions }, fields] = [service, service.fieldsSeenBy(request)];
  const links = await historyLinks(service.scopeOf(request), model, fields, items);
  return historyList({ request, fields, links, actions }, items);
}

/** The latest of it, for the record's page. */
export async function historySection(request: UserRequest, service: AnyService, record: Row): Promise<Content> {
  const [{ model }, { t }] = [service, request];
  if (!offers(request, model, "history") || !mayReadHistory(request, model)) return undefined;
  const found = await service.history(request, record, { perPage: ENTRIES_ON_A_RECORD });
  if (found.total === 0) return undefined;
  const all = html`<a href="${urlOf(request, model, "history", record)}">${t.message("See all (:count)", { count: found.total })}</a>`;
  return html`
    <section class="related">
      <div class="related-header"><h2>${t.message("History")}</h2>${found.lastPage > 1 && all}</div>
      ${await historyEntries(request, service, found)}
    </section>`;
}

/** Whom a record is shared with, and a form for one more. */
export async function sharingSection(request: UserRequest, service: AnyService, record: Row): Promise<Content> {
  const [{ model }, { t }, scope] = [service, request, service.scopeOf(request)];
  if (!offers(request, model, "shares")) return undefined;
  const url = urlOf(request, model, "shares", record);
  const labels = { read: t.message("Can read"), write: t.message("Can read and change") };
  const item = ({ user_id, name, can }: Share): Html => html`
    <li class="row">
      <div><strong>${name}</strong><p class="muted">${labels[can]}</p></div>
      <div class="actions">${form(request, { action: `${url}/${user_id}`, method: "DELETE" }, html`<button class="secondary" aria-label="${t.message("Stop sharing with :name", { name })}">${t.message("Stop sharing")}</button>`)}</div>
    </li>`;
  const shares = await service.shares(request, record.id);
  const others = (await allChoices(scope, User))?.filter(({ id }) => id !== record[accessOf(model).author ?? ""]);
  const member = { name: "member", label: t.message("Member"), required: true };
  const adding = (): Content => [
    others
      ? select(request, {
          ...member,
          choices: [["", ""], ...choicePairs(others).map(([id, name]) => [`#${id}`, name] as const)],
        })
      : input(request, { ...member, hint: t.message("Their name or email address.") }),
    select(request, { name: "can", label: t.message("Access"), choices: labels }),
    html`<div class="actions"><button class="secondary">${t.message("Share")}</button></div>`,
  ];
  return html`
    <section class="related">
      <div class="related-header"><h2>${t.message("Shared with")}</h2></div>
      ${shares.length > 0 ? html`<ul class="card list">${shares.map(item)}</ul>` : html`<p class="muted">${t.message("Nobody yet.")}</p>`}
      ${seesMembers(scope) && others?.length !== 0 && form(request, { action: url, attributes: { class: "card" } }, adding)}
    </section>`;
}
