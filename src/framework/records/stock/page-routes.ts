import type { Key } from "#framework/container";
import { ForbiddenError } from "#framework/errors";
import type { Fields } from "#framework/fields/internal";
import { defineMiddleware, type Middleware, type Next, type Request } from "#framework/http";
import type { Model } from "#framework/orm";
import { accessOf } from "../access/access.ts";
import type { AnyActor } from "../access/actor.ts";
import { fieldsFor, inputFor } from "../access/field-rights.ts";
import { holds, mayCreate } from "../access/rights.ts";
import { holdsAction } from "../actions/action.ts";
import { acceptFields } from "../routing/accept-fields.ts";
import { choicesRoute } from "../routing/finders.ts";
import { addImportPages } from "../sheets/pages.ts";
import { loose } from "../sheets/route-parts.ts";
import { exportRoute } from "../sheets/routes.ts";
import { isUnderReadOnly } from "../views/record-page.ts";
import { actionPages } from "./action-routes.ts";
import { bulkChoices } from "./bulk-choices.ts";
import { bulkPages } from "./bulk-routes.ts";
import type { Bulk } from "./bulk-views.ts";
import { historyPage } from "./history-routes.ts";
import { pdfPage } from "./pdf-routes.ts";
import type { AnyPages } from "./record-pages.ts";
import { sharePages } from "./share-routes.ts";
import type { StockFinders } from "./stock-finders.ts";
import { summaryPages } from "./summary-routes.ts";
import { type Asking, allowing, moveSchema, needing, type PageSurface } from "./surfaces.ts";

/** Turns away from a form that could only be refused. One that has been refused still comes back with what was typed. */
const notUnderReadOnly = (model: Model): Middleware =>
  defineMiddleware("notUnderReadOnly", (request: Request, next) => {
    if (request.method === "GET" && !request.form.refused && isUnderReadOnly(request, model))
      throw new ForbiddenError();
    return next();
  });

/** Adds the routes of a feature's pages. */
export function pageRoutes(
  surface: PageSurface,
  Pages: Key<AnyPages>,
  { record, editable, deleted }: StockFinders,
): void {
  const { service, key, guards, name, read, write, has, query, item } = surface;
  const { model, fields, actions, input: body } = service;
  const saving = write.group("/", [acceptFields(model, key)]);
  const bodyFor = (request: Request<Asking>) => inputFor(request, fields, body);

  if (item) {
    const bulk = has("bulk") ? { model, actions, choices: bulkChoices(service, has) } : undefined;
    const selecting = defineMiddleware("selecting", (_request, next: Next<{ bulk?: Bulk }>) => next({ bulk }));
    read.get("/", [Pages, "index"], { name: `${name}.index`, middleware: [selecting], query });
  }
  read.get(item, [Pages, "show"], { name: `${name}.show`, bind: { record } });
  if (has("create")) {
    const adding = saving.group("/", [
      allowing("mayCreate", (actor) => mayCreate(actor, model)),
      notUnderReadOnly(model),
    ]);
    adding.get("/new", [Pages, "create"], { name: `${name}.create` });
    adding.post("/", [Pages, "store"], { name: `${name}.store`, body, bodyFor, form: "create" });
  }
  if (has("edit")) {
    const options = { bind: { record: editable }, body, bodyFor, form: "edit" } as const;
    saving.get(`${item}/edit`, [Pages, "edit"], { name: `${name}.edit`, bind: options.bind });
    saving.put(item, [Pages, "update"], { ...options, name: `${name}.update` });
    if (item) saving.patch(item, [Pages, "update"], options);
  }
  if (has("move"))
    read.post(`${item}/status`, [Pages, "move"], { name: `${name}.move`, bind: { record }, body: moveSchema(fields) });
  if (has("destroy")) read.delete(item, [Pages, "destroy"], { name: `${name}.destroy`, bind: { record } });
  if (has("restore"))
    read.post(`${item}/restore`, [Pages, "restore"], { name: `${name}.restore`, bind: { record: deleted } });
  if (has("purge")) {
    const moderating = read.group("/", needing(guards, accessOf(model).permissions?.moderate));
    moderating.post(`${item}/purge`, [Pages, "purge"], { name: `${name}.purge`, bind: { record: deleted } });
  }
  if (has("export")) exportRoute(read, model, key, { query });
  if (has("import"))
    addImportPages(
      loose(write.group("/", [notUnderReadOnly(model)])),
      model,
      [key, ({ imports }) => imports],
      (request, ...parts) => Object(request).pages.frame(request, ...parts),
    );
  const formsOf = (actor: AnyActor): Fields[] => [
    ...Object.values(actions).flatMap((action) => (holdsAction(actor, action) ? [action.input] : [])),
    ...(holds(actor, model, "write") ? [fieldsFor(actor, fields)] : []),
  ];
  const choosing = read.group("/", [allowing("hasForm", (actor) => formsOf(actor).length > 0)]);
  choicesRoute(choosing, model, key, (actor) => Object.assign({}, ...formsOf(actor)));
  actionPages(surface);
  if (has("bulk")) bulkPages(surface);
  if (has("history")) historyPage(surface);
  if (has("shares")) sharePages(surface);
  if (has("summary")) summaryPages(surface);
  if (has("pdf")) pdfPage(surface);
}
