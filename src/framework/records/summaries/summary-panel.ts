import type { TenantRequest } from "#framework/auth";
import type { Key } from "#framework/container";
import { UsageError, ValidationError } from "#framework/errors";
import { offers, parentOf, urlOf } from "#framework/fields/internal";
import type { Phrase } from "#framework/i18n";
import { type Content, html } from "#framework/view";
import { mayRead } from "../access/rights.ts";
import { type AnyService, anyService, type SomeService } from "../service/record-service.ts";
import { summaryCharts } from "./summary-charts.ts";
import { planOf, type SummaryQuery } from "./summary-query.ts";
import { summaryTable, summaryTitle } from "./summary-views.ts";

type PanelOptions = SummaryQuery & { title?: Phrase };

/** For a feature's `panels`: a summary on the dashboard, for those who may read it. `summaryPanel(InvoiceService, { by: "issued:month", sum: "total" })`. */
export const summaryPanel = <S extends SomeService>(
  service: Key<S>,
  options: PanelOptions,
): { service: Key<S>; run(service: S, request: TenantRequest): Promise<Content> } => ({
  service,
  run: (own, request) => panel(anyService(own), request, options),
});

async function panel(service: AnyService, request: TenantRequest, { title, ...query }: PanelOptions): Promise<Content> {
  const [{ model, fields }, { t }] = [service, request];
  try {
    planOf(model, fields, query, t.message);
  } catch (error) {
    const fix = Object.entries<string[]>(Object(error).fields).map(([name, [message]]) => `${name}: ${message}`);
    throw new UsageError("BAD_SUMMARY", `The dashboard's summary of "${model.table}" can't be made.`, fix.join(" "));
  }
  if (!mayRead(request, model)) return false;
  // What is left to refuse is a field that is hidden from this reader, or too many groups. Neither should close the dashboard.
  const summary = await service
    .summary(request, query)
    .catch((error) => (error instanceof ValidationError ? undefined : Promise.reject(error)));
  if (!summary || summary.groups.length === 0) return false;
  const heading = title ? t.message(title) : summaryTitle(t, model, summary);
  const charts = summaryCharts(request, summary, heading);
  const asked = Object.fromEntries(
    Object.entries({ by: "", sum: "", ...query }).map(([name, value]) => [name, String(value ?? "")]),
  );
  const link =
    offers(request, model, "summary") &&
    !parentOf(model) &&
    html`<p class="meta"><a href="${urlOf(request, model, "summary", undefined, asked)}">${t.message("Open the summary")}</a></p>`;
  return html`<section class="related">${charts.length > 0 ? charts : [html`<h2>${heading}</h2>`, summaryTable(request, summary, heading)]}${link}</section>`;
}
