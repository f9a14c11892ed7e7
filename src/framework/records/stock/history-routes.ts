import { z } from "zod";
import { urlOf } from "#framework/fields/internal";
import { json, page } from "#framework/http";
import { envelopeOf, pageQuery } from "#framework/openapi";
import { emptyState, pagination } from "#framework/ui";
import { HISTORY_EVENTS } from "../tables/models.ts";
import { wording } from "../views/wording.ts";
import { historyEntries } from "./sections.ts";
import type { ApiSurface, PageSurface } from "./surfaces.ts";

const Paging = z.object({ page: pageQuery.page, per_page: pageQuery.per_page });
const Person = z.object({ id: z.int(), name: z.string() }).nullable();
const Entry = z.object({
  id: z.int(),
  at: z.iso.datetime(),
  event: z.enum(HISTORY_EVENTS),
  action: z.string().nullable(),
  member: Person.describe("Whose share changed."),
  user: Person.describe("None for the system, or once the account has been deleted."),
  via: z.enum(["api_key", "import", "system"]).nullable(),
  via_name: z.string().nullable().describe("The name of the API key or of the system actor."),
  changes: z.array(z.object({ field: z.string(), from: z.unknown(), to: z.unknown() })),
});
const Meta = z.object({ page: z.int(), per_page: z.int(), total: z.int(), last_page: z.int() });

/** `GET /{id}/history`. */
export function historyPage({ service, name, read, item, record }: PageSurface): void {
  const { model } = service;
  read.get(
    `${item}/history`,
    async (request) => {
      const { t, pages, record, query } = request;
      const found = await service.history(request, record, { page: query.page, perPage: query.per_page });
      const content =
        found.items.length > 0
          ? await historyEntries(request, service, found)
          : emptyState(t.message("History"), t.message("There is nothing here yet."));
      const above = [wording(request, model).title(record), urlOf(request, model, "show", record)] as const;
      return page(
        pages.frame(request, t.message("History"), undefined, [content, pagination(request, found)], [above]),
      );
    },
    { name: `${name}.history`, bind: { record }, query: Paging },
  );
}

export function historyApi({ service, name, read, item, record, tags }: ApiSurface): void {
  read.get(
    `${item}/history`,
    async (request) => {
      const { page, per_page } = request.query;
      const { items, total, lastPage } = await service.history(request, request.record, { page, perPage: per_page });
      return json(items, { meta: { page, per_page, total, last_page: lastPage } });
    },
    {
      name: `${name}.history`,
      bind: { record },
      query: Paging,
      docs: {
        tags,
        summary: "List what was done to one record, newest first",
        returns: envelopeOf(z.array(Entry)).extend({ meta: Meta }),
      },
    },
  );
}
