import { type FormPage, formPageOf } from "../forms/form-page.ts";
import { isList, showingRefusedQuery } from "../forms/refused-query.ts";
import type { ErrorFormat } from "../middleware/error-format.ts";
import {
  type AnyMiddleware,
  chain,
  type Handler,
  type Middleware,
  type Step,
  stepsOf,
} from "../middleware/middleware.ts";
import type { Request } from "../request/request.ts";
import { type Services, unbound } from "./controller-method.ts";
import { parsePattern, type Segment } from "./pattern.ts";
import { type RouteDefinition, RouteGroup } from "./route-group.ts";
import { routeHandler } from "./route-handler.ts";
import { RouteTree } from "./route-tree.ts";
import { Urls, type UrlValues } from "./urls.ts";

type ParsedRoute = RouteDefinition & { segments: readonly Segment[]; feature?: string };
/** A route as `router.describe()` lists it. @internal */
export type DescribedRoute = ParsedRoute & { steps: readonly Step[] };
export type CompiledRoute = ParsedRoute & {
  handle: Handler;
  fileBytes: number;
  formPage: FormPage | undefined;
  errorFormat: ErrorFormat | undefined;
};

/** The app's routes. It is the outermost group, and it builds URLs from route names. */
export class Router extends RouteGroup {
  /** The origin that absolute URLs start with. */
  origin: string;
  readonly #routes: ParsedRoute[] = [];
  readonly #urls = new Urls();
  readonly #global: AnyMiddleware[] = [];
  #feature: string | undefined;

  constructor(origin: string) {
    super((definition) => {
      const route = { ...definition, segments: parsePattern(definition.pattern), feature: this.#feature };
      if (route.name) this.#urls.add(route.name, route);
      this.#routes.push(route);
    });
    this.origin = origin;
  }

  /** Marks the routes that `add` declares as a feature's, for listings and for the message of a conflict. @internal */
  forFeature(name: string, add: () => void): void {
    this.#feature = name;
    try {
      add();
    } finally {
      this.#feature = undefined;
    }
  }

  /** Adds middleware that sees every request and every answer, error pages and unknown paths included. */
  use(middleware: Middleware<unknown, Request>): void {
    this.#global.push(middleware);
  }

  /** A named route's path and query, for links and redirects within the site. */
  url(name: string, values?: UrlValues): string {
    return this.#urls.path(name, values);
  }

  /** The same, from `APP_URL`, for links that leave the site. It never depends on a request's `Host`. */
  absoluteUrl(name: string, values?: UrlValues): string {
    return this.origin + this.url(name, values);
  }

  /** @internal */
  hasRoute(name: string): boolean {
    return this.#urls.has(name);
  }

  /** Every route as it was declared, with its middleware as steps. */
  describe(): DescribedRoute[] {
    return this.#routes.map((route) => ({ ...route, steps: stepsOf(route.middleware) }));
  }

  /** Does all per-route work, once. Throws on conflicting routes and on controllers that can't be built. */
  compile(services: Services): {
    tree: RouteTree<CompiledRoute>;
    global: Step[];
    formatNear(path: string): ErrorFormat | undefined;
  } {
    const tree = new RouteTree<CompiledRoute>();
    for (const route of this.#routes) {
      const steps = stepsOf(route.middleware);
      const fileBytes = Math.max(0, ...steps.map((step) => step.fileBytes ?? 0));
      const formPage = formPageOf(route, this.#routes);
      const served = steps.map((step) => withService(step, services, `${route.method} ${route.pattern}`));
      const handle = chain(served, routeHandler(route, services, formPage));
      tree.add({
        ...route,
        errorFormat: formatOf(steps),
        fileBytes,
        formPage,
        handle: isList(route) ? showingRefusedQuery(handle) : handle,
      });
    }
    return { tree, global: stepsOf(this.#global), formatNear: nearestFormat(this.describe()) };
  }
}

/** The innermost group's. */
const formatOf = (steps: readonly Step[]): ErrorFormat | undefined =>
  steps.findLast((step) => step.errorFormat)?.errorFormat;

// A path with no route gets the error format of the routes that it has most in common with, if they have one.
function nearestFormat(routes: readonly DescribedRoute[]): (path: string) => ErrorFormat | undefined {
  const all = routes.map(({ segments, steps }) => ({ segments, format: formatOf(steps) }));
  if (!all.some(({ format }) => format)) return () => undefined;
  return (path) => {
    let near = all;
    for (const [place, part] of path.split("/").slice(1).entries()) {
      const named = near.filter(({ segments }) => segments[place] === part);
      const nearer = named.length > 0 ? named : near.filter(({ segments }) => typeof segments[place] === "object");
      if (nearer.length === 0) return place === 0 ? undefined : near.find(({ format }) => format)?.format;
      near = nearer;
    }
    return near.find(({ format }) => format)?.format;
  };
}

function withService(step: Step, services: Services, label: string): Step {
  if (!step.served) return step;
  const { service, handleWith } = step.served;
  if (!services.has(service)) throw unbound(label, service);
  // serviceMiddleware() ties the function to its service.
  return { ...step, handle: handleWith(() => services.make(service) as never) };
}
