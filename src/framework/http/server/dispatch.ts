import { AppError, BadRequestError, NotFoundError, UsageError } from "#framework/errors";
import type { Events } from "#framework/events";
import { factsOf, RequestReceived } from "../events.ts";
import type { Pages } from "../forms/deleted-record.ts";
import { showAgain } from "../forms/show-again.ts";
import { chain, type Handler, type Reply, stepsOf } from "../middleware/middleware.ts";
import { loggedPath } from "../request/logged-path.ts";
import { MULTIPART_TYPE } from "../request/read-body.ts";
import type { Request } from "../request/request.ts";
import type { ErrorHandler } from "../response/error-handler.ts";
import { localPath } from "../response/local-path.ts";
import { empty, Response, redirect } from "../response/response.ts";
import type { Router } from "../routing/router.ts";

type Tree = ReturnType<Router["compile"]>["tree"];

const FORM_METHODS = ["POST", "PUT", "PATCH", "DELETE"];

/** Builds the function from request to response: global middleware, then the matching route. It never throws. */
export function dispatcher(
  { tree, global, formatNear }: ReturnType<Router["compile"]>,
  errors: ErrorHandler,
  events: Events,
): Handler {
  const route = (request: Request): Reply => {
    const match = tree.find(request.method, request.path);
    request.errorFormat = match ? match.route.errorFormat : formatNear(request.path);
    if (!match) return toForm(request, tree) ?? unmatched(request, tree.methodsAt(request.path));
    request.route = match.route.pattern;
    request.params = match.params;
    request.bodyLimitBytes = match.route.bodyLimitBytes ?? request.bodyLimitBytes;
    request.fileBytes = match.route.fileBytes;
    request.takesBytes = match.route.bytes;
    return match.route.handle(request);
  };

  const pages: Pages = {
    open: route,
    formOf(path) {
      const match = tree.find("POST", path);
      return match?.route.formPage?.pathFor(match.params);
    },
  };

  // The body names the route here, so it is read under the widest limit of the routes that it could name.
  const routeForm = async (request: Request): Promise<Response> => {
    const routes = FORM_METHODS.flatMap((method) => tree.find(method, request.path)?.route ?? []);
    if (routes.every(({ bytes }) => bytes)) return route(request);
    const usual = request.bodyLimitBytes;
    request.bodyLimitBytes = Math.max(...routes.map(({ bodyLimitBytes = usual }) => bodyLimitBytes));
    const { _method = "POST" } = Object(await request.rawBody());
    request.bodyLimitBytes = usual;
    return routeAs(request, _method);
  };

  const routeAs = async (request: Request, given: unknown): Promise<Response> => {
    const method = typeof given === "string" ? given.toUpperCase() : "";
    if (!FORM_METHODS.includes(method)) throw new BadRequestError("_method must be PUT, PATCH or DELETE.");
    request.method = method;
    try {
      return await route(request);
    } catch (error) {
      const declared = request.route ? tree.find(method, request.path)?.route.formPage : undefined;
      return showAgain(request, error, { pages, declared, errors });
    }
  };

  const routeAny: Handler = (request) => {
    if (request.method !== "POST") return route(request);
    if (request.isForm) return routeForm(request);
    // A multipart body is read only behind its route's guards, so there the query names the method.
    const isMultipart = MULTIPART_TYPE.test(request.headers["content-type"] ?? "");
    return isMultipart ? routeAs(request, request.rawQuery._method ?? "POST") : route(request);
  };
  // Inside the global middleware, so that a listener's refusal gets the security headers like any other answer.
  const answering = answerer(errors);
  const routed = answering((request) =>
    events.hasListeners(RequestReceived)
      ? events.dispatch(RequestReceived, factsOf(request)).then(() => routeAny(request))
      : routeAny(request),
  );
  return global.length === 0 ? routed : answering(chain(global, routed));
}

/** A refused form stays at the address that it was sent to. Opened from there, it is found on its own page. */
function toForm(request: Request, tree: Tree): Response | undefined {
  if (request.method !== "GET" || request.wantsJson) return undefined;
  const matches = FORM_METHODS.flatMap((method) => tree.find(method, request.path) ?? []);
  for (const { route, params } of matches) {
    const path = route.formPage?.pathFor(params);
    if (path && tree.find("GET", path)) return redirect(path + request.search);
  }
  // With no `form` option, the nearest page above is the best guess, and only a browser is sent there.
  const takesForm = matches.some(
    ({ route }) => route.body && stepsOf(route.middleware).some(({ name }) => name === "csrf"),
  );
  if (!takesForm || !request.headers.accept?.includes("text/html")) return undefined;
  const parts = request.path.split("/").filter(Boolean);
  const above = parts.map((_, index) => `/${parts.slice(0, index).join("/")}`);
  const page = localPath(above.findLast((path) => tree.find("GET", path)));
  return page ? redirect(page) : undefined;
}

function unmatched(request: Request, methods: string[]): Response {
  if (methods.length === 0) throw new NotFoundError();
  const allow = methods.join(", ");
  if (request.method === "OPTIONS") return empty().header("allow", allow);
  throw new AppError(405, "METHOD_NOT_ALLOWED", "This address accepts only :allow.", {
    headers: { allow },
    values: { allow },
  });
}

// Stays synchronous when the handler is, which spares simple routes a turn through the promise queue.
function answerer(errors: ErrorHandler): (handle: Handler) => Handler {
  // Global middleware mostly hands the route's promise straight back, and that needs no second guard.
  let guarded: Promise<Response> | undefined;
  const checked = (request: Request, reply: unknown): Response => {
    if (reply instanceof Response) return reply;
    const problem = `${request.method} ${loggedPath(request)} did not return a response.`;
    const fix = "Return json(), page(), redirect() or another from #framework/http. Middleware returns next().";
    return errors.respond(request, new UsageError("NO_RESPONSE", problem, fix));
  };
  return (handle) => (request) => {
    try {
      const reply = handle(request);
      if (!(reply instanceof Promise)) return checked(request, reply);
      if (reply !== guarded)
        guarded = reply.then(
          (response) => checked(request, response),
          (error) => errors.respond(request, error),
        );
      return guarded ?? reply;
    } catch (error) {
      return errors.respond(request, error);
    }
  };
}
