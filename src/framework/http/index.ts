export {
  ExceptionThrown,
  RateLimitExceeded,
  type RequestFacts,
  RequestReceived,
  ResponseSent,
  slowRequestLogging,
} from "./events.ts";
export { Form } from "./forms/form.ts";
export {
  DROP_DRAFT,
  type FormMark,
  markOf,
  ownFields,
  READ_AS,
  typedFields,
  USE_INSTEAD,
  unkeptList,
} from "./forms/marks.ts";
export { hasReturnedForm, withUnseen } from "./forms/refusal.ts";
export { SESSION_CHANGED } from "./forms/show-again.ts";
export { cors } from "./middleware/cors.ts";
export type { ApiProblem } from "./middleware/error-format.ts";
export {
  combine,
  defineMiddleware,
  errorFormat,
  type Middleware,
  type Next,
  serviceMiddleware,
} from "./middleware/middleware.ts";
export { securityHeaders, withFormsTo } from "./middleware/security-headers.ts";
export { serverTiming } from "./middleware/server-timing.ts";
export { clientKey, type Limit, Throttle } from "./middleware/throttle.ts";
export { loggedPath } from "./request/logged-path.ts";
export { jsonOf } from "./request/read-body.ts";
export { largeBodies } from "./request/received-bytes.ts";
export { bearerOf, type Link, type Request } from "./request/request.ts";
export { Assets } from "./response/assets.ts";
export { ErrorHandler, type ErrorPage, type Problem } from "./response/error-handler.ts";
export { file, ranged } from "./response/file-response.ts";
export { localPath } from "./response/local-path.ts";
export { type CookieOptions, empty, json, page, Response, redirect, stream } from "./response/response.ts";
export { type Finder, finder, serviceFinder } from "./routing/finder.ts";
export type { RouteGroup } from "./routing/route-group.ts";
export { type DescribedRoute, Router } from "./routing/router.ts";
export { type Rule, rule } from "./routing/rule.ts";
export type { UrlValues } from "./routing/urls.ts";
export { serve } from "./server/serve.ts";
export { HttpServer } from "./server/server.ts";
export { type HttpSettings, readHttpSettings } from "./settings.ts";
