import type { UserRow, Workspace } from "#framework/accounts";
import type { ApiKeyRow, Guards } from "#framework/auth";
import type { Key } from "#framework/container";
import { didYouMean, UsageError } from "#framework/errors";
import { displayOf, fieldOfType, fieldsOf, parentOf, type Row, specsOf } from "#framework/fields/internal";
import {
  defineMiddleware,
  type Finder,
  type Middleware,
  type Next,
  type Request,
  type RouteGroup,
  type Router,
  serviceMiddleware,
  type Throttle,
} from "#framework/http";
import type { Resource } from "#framework/openapi";
import type { Session } from "#framework/session";
import { accessOf } from "../access/access.ts";
import type { Actor } from "../access/actor.ts";
import { permissionsOf } from "../access/define-access.ts";
import { checkingReaders } from "../access/file-links.ts";
import { checkActions } from "../actions/action.ts";
import { sourceOf } from "../computed/roll-up-source.ts";
import { keepsHistory } from "../history/write-history.ts";
import { noApiKey, underParent } from "../routing/finders.ts";
import { listQueryOf } from "../service/list-filters.ts";
import { type AnyService, anyService, type RecordIn, type SomeService } from "../service/record-service.ts";
import { checkLock } from "../service/turns.ts";
import { apiRoutes } from "./api-routes.ts";
import { pageRoutes } from "./page-routes.ts";
import type { AnyApi } from "./record-api.ts";
import type { AnyPages } from "./record-pages.ts";
import { stockFinders } from "./stock-finders.ts";
import { type Asking, needing, OPTIONAL_ROUTES, type OptionalRoute } from "./surfaces.ts";

type Member<S extends SomeService> = { user: UserRow } & (S["model"]["tenant"] extends false
  ? unknown
  : Workspace & { params: { tenant_id: number } });

/** What a feature's own routes are added with. The two groups are at its path, and let in those who may read. */
export interface OwnRoutes<S extends SomeService> {
  pages: RouteGroup<Member<S> & { session: Session }>;
  api: RouteGroup<Member<S> & { apiKey: ApiKeyRow | undefined }>;
  /** For `bind`: the record that `{id:int}` names, if the person reaches it. */
  record: Finder<RecordIn<S>, Request<Actor<S["model"]>>>;
  /** The same, with a 403 unless they may edit it. */
  editable: Finder<RecordIn<S>, Request<Actor<S["model"]>>>;
  service: S;
  router: Router;
  guards: Guards;
  throttle: Throttle;
}

interface Options<S extends SomeService> {
  /** Under the workspace's, such as `/invoices`, or for a child `/invoices/{invoice_id:int}/comments`. */
  path: string;
  service: Key<S>;
  /** A subclass of `RecordPages`. */
  pages?: Key<{ frame: unknown }>;
  /** A subclass of `RecordApi`, which needs the `resource`. */
  api?: Key<{ show: unknown }>;
  /** What the API shows of a record, from `resourceOf`. */
  resource?: Resource<never>;
  /** Routes to leave out, with their buttons: of both the pages and the API, or as in `"api.import"` of one. */
  without?: readonly (OptionalRoute | `${"pages" | "api"}.${OptionalRoute}`)[];
  /** Adds routes of your own. */
  more?: (own: OwnRoutes<NoInfer<S>>) => void;
}

/** For a feature's `routes`: the pages and the API of a service's records, as far as its access rules allow each. */
export function recordRoutes<S extends SomeService>(
  options: Options<S>,
): { service: Key<S>; run(service: S, router: Router, guards: Guards, throttle: Throttle): void } {
  return {
    service: options.service,
    run(service, router, guards, throttle) {
      const groups = addRoutes(anyService(service), options, router, guards);
      // The same groups and finder, with the types that the feature's own code knows.
      options.more?.({ ...groups, service, router, guards, throttle } as object as OwnRoutes<S>);
    },
  };
}

type Groups = Record<"pages" | "api" | "record" | "editable", unknown>;

function addRoutes(
  service: AnyService,
  options: Omit<Options<SomeService>, "more">,
  router: Router,
  guards: Guards,
): Groups {
  checkFeature(service, options);
  const { model, fields, filters, parts } = service;
  const [{ name, many, single }, { permissions }] = [displayOf(model), accessOf(model)];
  // The options' types have tied these classes to the one service.
  const { service: key, pages: Pages, api: Api, resource } = options as object as Loosened;
  parts.files.checkReadersWith(checkingReaders(() => parts));

  const path = `${model.tenant ? "/tenant/{tenant_id:int}" : ""}${options.path}`;
  const member: Middleware[] = model.tenant ? [guards.member as Middleware] : [];
  const parent = parentOf(model) ? [underParent(model, key)] : [];
  const [reader, writer] = [needing(guards, permissions?.read), needing(guards, permissions?.write)];
  const finders = stockFinders(service, key);
  function surface<Context>(side: "pages" | "api", read: RouteGroup<Context>) {
    const has = routesOf(service, side, options.without ?? []);
    const query = listQueryOf(fields, filters, { trash: has("restore") });
    const [item, write] = [single ? "" : "/{id:int}", read.group("/", writer)];
    return {
      service,
      key,
      guards,
      read,
      write,
      has,
      query,
      item,
      record: finders.record,
      name: side === "api" ? `api.${name}` : name,
    };
  }

  const pages = router.group(path, [guards.signedIn]).group("/", member).group("/", reader).group("/", parent);
  if (Pages) {
    const framed = serviceMiddleware("pages", Pages, (pages, _request, next: Next<{ pages: AnyPages }>) =>
      next({ pages }),
    );
    pageRoutes(surface("pages", pages.group("/", [framed])), Pages, finders);
  }
  const callers = router
    .group(`/api/v1${path}`, [guards.token])
    .group("/", model.tenant ? member : [noApiKey as Middleware]);
  if (Api && resource) {
    const shaped = defineMiddleware("resource", (_request, next: Next<{ resource: Resource<Row> }>) =>
      next({ resource }),
    );
    // A permission is asked before the parent is looked up, as on the pages.
    const behind = (own: Middleware<unknown, Asking>[]) =>
      callers.group("/", own).group("/", parent).group("/", [shaped]);
    apiRoutes({ ...surface("api", behind(reader)), resource, tags: [many] }, behind, Api, finders);
  }
  const api = callers.group("/", reader).group("/", parent);
  return { pages, api, record: finders.record, editable: finders.editable };
}

type Loosened = { service: Key<AnyService>; pages?: Key<AnyPages>; api?: Key<AnyApi>; resource?: Resource<Row> };

/** Which of the optional routes one side has: those that its model and its rules have a use for, and that weren't left out. */
function routesOf(
  { model, fields, document }: AnyService,
  side: string,
  without: readonly string[],
): (route: OptionalRoute) => boolean {
  const [access, isList] = [accessOf(model), !displayOf(model).single];
  const uses: Record<OptionalRoute, () => unknown> = {
    create: () => isList,
    edit: () => access.edit !== "nobody",
    move: () => fieldOfType(fields, "status"),
    destroy: () => isList && access.delete !== "nobody",
    restore: () => model.deletedAt && has("destroy"),
    purge: () => has("restore") && (!model.tenant || access.permissions?.moderate),
    export: () => isList,
    import: () => isList,
    bulk: () => isList,
    history: () => keepsHistory(model),
    shares: () => access.shares,
    summary: () => isList,
    pdf: () => document,
  };
  const has = (route: OptionalRoute): boolean =>
    !without.includes(route) && !without.includes(`${side}.${route}`) && Boolean(uses[route]());
  return has;
}

function checkFeature(
  { model, parts, actions, lock }: AnyService,
  { path, api, resource, without = [] }: Omit<Options<SomeService>, "more">,
): void {
  const refuse = (problem: string, fix: string): never => {
    throw new UsageError("BAD_ROUTE", `The routes of "${model.table}" ${problem}.`, fix);
  };
  const { key } = parentOf(model) ?? {};
  if (key && !path.includes(`{${key}:int}`)) refuse("don't name their parent", `Put {${key}:int} in the path.`);
  if (api && !resource) refuse("have an API and no resource", "Give recordRoutes a resource, from resourceOf.");
  for (const route of without.map((each) => each.replace(/^(pages|api)\./, ""))) {
    if (!OPTIONAL_ROUTES.some((each) => each === route))
      refuse(
        `can't be without "${route}"`,
        `${didYouMean(route, [...OPTIONAL_ROUTES])}These can be left out: ${OPTIONAL_ROUTES.join(", ")}.`,
      );
  }
  checkActions(model, actions);
  checkLock(model, lock);
  for (const field of specsOf(fieldsOf(model))) if (field[1].rollUp) sourceOf(parts, model, field);
  const { roles } = parts.workspaces;
  for (const name of [
    ...permissionsOf(model),
    ...Object.values(actions).flatMap(({ permission }) => permission ?? []),
  ]) {
    roles.check(name);
    if (!Object.hasOwn(roles.permissions, name))
      refuse(`name "${name}"`, "An access rule takes one permission, not a wildcard.");
  }
}
