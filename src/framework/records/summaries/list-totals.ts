import { offers, urlOf } from "#framework/fields/internal";
import type { Request } from "#framework/http";
import type { Page } from "#framework/orm";
import { type Content, html } from "#framework/view";
import type { AnyActor } from "../access/actor.ts";
import type { ListQuery } from "../list-query.ts";
import type { AnyService } from "../service/record-service.ts";
import { narrowingOf } from "../stock/bulk-views.ts";
import { MAX_SUMS } from "./summary-query.ts";
import { sumText } from "./summary-views.ts";

/** The address of the summary of the list that is on this page, if there is one. */
export function summaryUrl(
  request: Request,
  { model }: AnyService,
  choices: Record<string, string> = {},
): string | undefined {
  if (!offers(request, model, "summary")) return undefined;
  const search = narrowingOf(request);
  for (const name of ["sort", "per_page"]) search.delete(name);
  for (const [name, value] of Object.entries(choices)) search.set(name, value);
  return urlOf(request, model, "summary") + (search.size > 0 ? `?${search}` : "");
}

/**
 * The totals of these amounts over every page of a list, one for each currency. A list that is too long to be counted
 * is too long to be added up for each page view, so it gets a link to them.
 */
export async function listTotals(
  request: Request<AnyActor>,
  service: AnyService,
  { query, found, amounts }: { query: ListQuery; found: Page<unknown>; amounts: readonly string[] },
): Promise<{ footers?: Record<string, string[]>; note?: Content }> {
  const readable = service.fieldsSeenBy(request);
  const alike = Map.groupBy(
    amounts.filter((name) => name in readable),
    (name) => readable[name]?.spec.money?.currency,
  );
  const sums = Array.from(alike.values(), (names) => names.slice(0, MAX_SUMS).join());
  if (found.total === 0 || sums[0] === undefined) return {};
  if (found.more) {
    const url = summaryUrl(request, service, { by: "", sum: sums[0] });
    return { note: url && html`<a href="${url}">${request.t.message("Show the totals")}</a>` };
  }
  const footers: Record<string, string[]> = {};
  for (const sum of sums) {
    const { totals, plan } = await service.summary(request, { ...query, by: undefined, split: undefined, sum });
    for (const summed of plan.sums) footers[summed.name] = totals.map((group) => sumText(request, summed, group));
  }
  return { footers };
}
