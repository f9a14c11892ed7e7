import { z } from "zod";
import { refuseIfViewing } from "#framework/auth";
import { ValidationError } from "#framework/errors";
import { displayOf, offers, urlOf } from "#framework/fields/internal";
import { json, page, type Request, type Response, stream } from "#framework/http";
import { envelopeOf } from "#framework/openapi";
import { csvStream, xlsxWriter } from "#framework/sheets/internal";
import { html } from "#framework/view";
import type { AnyService } from "../service/record-service.ts";
import { audit } from "../sheets/audit.ts";
import { CSV, parentIn, XLSX } from "../sheets/route-parts.ts";
import { link } from "../sheets/views/upload.ts";
import type { Group } from "../summaries/summarise.ts";
import type { Summary } from "../summaries/summary.ts";
import { summaryCharts } from "../summaries/summary-charts.ts";
import { summarySheet } from "../summaries/summary-file.ts";
import { dimensionsOf, type SummaryQuery, summarySchema } from "../summaries/summary-query.ts";
import { summaryControls, summaryTable, summaryTitle } from "../summaries/summary-views.ts";
import { listFilterBar } from "../views/record-list.ts";
import { amountsAmong } from "../views/record-table.ts";
import type { ApiSurface, Asking, PageSurface } from "./surfaces.ts";

type Summing = Request<Asking & { query: SummaryQuery }>;

const FORMAT = { format: z.enum(["csv", "xlsx"]).default("csv") };
const Key = z.union([z.string(), z.int(), z.boolean()]).nullable();
const Sum = z.union([z.string(), z.int()]);
const Figures = z.object({
  count: z.int().describe("Of records."),
  sum: Sum.nullable().describe("The first of the sums."),
  sums: z.record(z.string(), Sum).optional().describe("All of them by name, if there are several."),
  currency: z.string().optional().describe("Where the amounts take it from a field."),
});
const Answer = envelopeOf(z.array(Figures.extend({ key: Key, split: Key.optional() }))).extend({
  meta: z.object({
    totals: z.array(Figures),
    labels: z.record(z.string(), z.string()).describe("By key, in the caller's language."),
  }),
});

const summaryFor = (service: AnyService, request: Summing, query = request.query): Promise<Summary> =>
  service.summary(request, { ...query, ...parentIn(request, service.model) });

/** A page that is opened with no choices shows the likeliest: its total or its first amount, by the month of its first date. */
function withUsualChoices(service: AnyService, request: Summing): SummaryQuery {
  const fields = service.fieldsSeenBy(request);
  const own = dimensionsOf(service.model, fields).filter(({ within, spec }) => !within && spec.type !== "parent");
  const by = (own.find(({ unit, name }) => unit && name in fields) ?? own.find(({ spec }) => spec.moves) ?? own[0])
    ?.path;
  const amounts = amountsAmong(service.model, fields);
  const sum = amounts.find((name) => fields[name]?.spec.formula) ?? amounts[0];
  return { ...request.query, ...(!("by" in request.rawQuery) && { by }), ...(!("sum" in request.rawQuery) && { sum }) };
}

async function summaryFile(service: AnyService, request: Summing, locale: string): Promise<Response> {
  refuseIfViewing(request);
  const { t } = request;
  const { headings, rows } = summarySheet(t, await summaryFor(service, request));
  await audit(service, request, "export");
  const name = `${displayOf(service.model).name}-summary`;
  if (request.rawQuery.format !== "xlsx")
    return stream(() => csvStream(headings, rows, { locale }), CSV).download(`${name}.csv`);
  const { xlsxStream } = await xlsxWriter();
  return stream(() => xlsxStream(headings, rows, { timeZone: t.timeZone, tab: t.message("Summary") }), XLSX).download(
    `${name}.xlsx`,
  );
}

/** `GET /summary`, and `GET /summary/export` where the list can be exported. */
export function summaryPages({ service, name, read, has, query }: PageSurface): void {
  const { model, filters } = service;
  read.get(
    "/summary",
    async (request) => {
      const [{ t, pages }, asked] = [request, withUsualChoices(service, request)];
      // The controls come back with the reason, since they can be set to what doesn't go together.
      const found = await summaryFor(service, request, asked).catch((error) =>
        error instanceof ValidationError ? error : Promise.reject(error),
      );
      const links = await service.listLinks(request, [], { ...asked, ...parentIn(request, model) });
      const choices = html`<div class="summary-choices">${summaryControls(request, model, service.fieldsSeenBy(request), asked)}</div>`;
      const bar = listFilterBar(request, model, links, filters, choices);
      if (found instanceof ValidationError) {
        const notice = html`<p class="notice error" role="alert">${Object.values(found.fields)
          .flat()
          .map((text) => t.message(text))
          .join(" ")}</p>`;
        return page(pages.frame(request, t.message("Summary"), undefined, [bar, notice]), { status: 422 });
      }
      const title = summaryTitle(t, model, found);
      const exportIn = (format: string): string => {
        const search = new URLSearchParams(request.search);
        for (const [key, value = ""] of Object.entries({ by: asked.by, sum: asked.sum, format }))
          search.set(key, value);
        return `${urlOf(request, model, "summary.export")}?${search}`;
      };
      const buttons = offers(request, model, "summary.export") &&
        !Object(request).viewing && [
          link(exportIn("csv"), t.message("Export")),
          link(exportIn("xlsx"), t.message("Export .xlsx")),
        ];
      return page(
        pages.frame(request, t.message("Summary"), buttons, [
          bar,
          summaryCharts(request, found, title),
          summaryTable(request, found, title),
        ]),
      );
    },
    { name: `${name}.summary`, query: summarySchema(query) },
  );
  if (!has("export")) return;
  read.get("/summary/export", (request) => summaryFile(service, request, request.t.locale), {
    name: `${name}.summary.export`,
    query: summarySchema(query, FORMAT),
  });
}

function figuresOf({ count, sums, currency }: Group): z.output<typeof Figures> {
  const all = Object.values(sums);
  return { count, sum: all[0] ?? null, ...(all.length > 1 && { sums }), currency };
}

export function summaryApi({ service, name, read, has, query, tags }: ApiSurface): void {
  read.get(
    "/summary",
    async (request) => {
      const { groups, totals } = await summaryFor(service, request);
      const labels = Object.fromEntries(groups.flatMap(({ key, label }) => (key === null ? [] : [[key, label]])));
      const data = groups.map((group) => ({ key: group.key, split: group.split, ...figuresOf(group) }));
      return json(data, { meta: { totals: totals.map(figuresOf), labels } });
    },
    {
      name: `${name}.summary`,
      query: summarySchema(query),
      docs: { tags, summary: "Count and sum the list in groups", returns: Answer },
    },
  );
  if (!has("export")) return;
  read.get("/summary/export", (request) => summaryFile(service, request, "en"), {
    name: `${name}.summary.export`,
    query: summarySchema(query, FORMAT),
    docs: { tags, summary: "Export a summary as CSV or .xlsx", description: "The answer is a file.", status: 200 },
  });
}
