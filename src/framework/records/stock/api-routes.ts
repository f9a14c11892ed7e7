import type { Key } from "#framework/container";
import type { Middleware, Request } from "#framework/http";
import { withCursorPages } from "#framework/openapi";
import { accessOf } from "../access/access.ts";
import { inputFor } from "../access/field-rights.ts";
import { holds, mayCreate } from "../access/rights.ts";
import { apiOptions } from "../api.ts";
import { acceptFields } from "../routing/accept-fields.ts";
import { exportRoute, importRoute } from "../sheets/routes.ts";
import { actionApi } from "./action-routes.ts";
import { bulkApi } from "./bulk-routes.ts";
import { withCursor } from "./cursor-query.ts";
import { historyApi } from "./history-routes.ts";
import { pdfApi } from "./pdf-routes.ts";
import type { AnyApi } from "./record-api.ts";
import { shareApi } from "./share-routes.ts";
import { type StockFinders, withoutReading } from "./stock-finders.ts";
import { summaryApi } from "./summary-routes.ts";
import { type ApiSurface, type Asking, allowing, moveSchema, needing } from "./surfaces.ts";

/** Adds the routes of a feature's API. A change that answers with the record takes the right to read too. `behind` gives a group with other guards than that. */
export function apiRoutes(
  surface: ApiSurface,
  behind: (guards: Middleware<unknown, Asking>[]) => ApiSurface["read"],
  Api: Key<AnyApi>,
  { record, editable, deleted }: StockFinders,
): void {
  const { service, key, guards, read, write, has, query, item, resource } = surface;
  const { model, fields, input, changes } = service;
  const [about, accept, { permissions }] = [apiOptions(model, resource), acceptFields(model, key), accessOf(model)];
  if (service.defaultSort !== "-id") about.index.docs.summary = about.index.docs.summary.replace(/, [^,]*$/, "");

  about.index.docs.returns = withCursorPages(resource.pageSchema);

  if (item) read.get("/", [Api, "index"], { ...about.index, query: withCursor(service, query) });
  read.get(item, [Api, "show"], { ...about.show, bind: { record } });
  if (has("create")) {
    behind(needing(guards, permissions?.write)).post("/", [Api, "store"], {
      ...about.store,
      middleware: [allowing("mayCreate", (actor) => mayCreate(actor, model)), accept],
      body: input,
      bodyFor: (request: Request<Asking>) => inputFor(request, fields, input),
    });
  }
  if (has("edit"))
    write.patch(item, [Api, "update"], {
      ...about.update,
      middleware: [accept],
      bind: { record: editable },
      body: changes,
    });
  if (has("move"))
    read.post(`${item}/status`, [Api, "move"], { ...about.move, bind: { record }, body: moveSchema(fields) });
  if (has("destroy")) {
    const changer = allowing("mayChange", (actor) => holds(actor, model, "write") || holds(actor, model, "moderate"));
    behind([changer]).delete(item, [Api, "destroy"], {
      ...about.destroy,
      bind: { record: withoutReading(service, record) },
    });
  }
  if (has("restore")) read.post(`${item}/restore`, [Api, "restore"], { ...about.restore, bind: { record: deleted } });
  if (has("purge")) {
    behind(needing(guards, permissions?.moderate)).post(`${item}/purge`, [Api, "purge"], {
      ...about.purge,
      bind: { record: withoutReading(service, deleted) },
    });
  }
  if (has("export")) exportRoute(read, model, key, { query, api: true });
  if (has("import")) importRoute(write, model, key, { input });
  actionApi(surface);
  if (has("bulk")) bulkApi(surface);
  if (has("history")) historyApi(surface);
  if (has("shares")) shareApi(surface);
  if (has("summary")) summaryApi(surface);
  if (has("pdf")) pdfApi(surface);
}
