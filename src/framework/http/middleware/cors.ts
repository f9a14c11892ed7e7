import { empty } from "../response/response.ts";
import { defineMiddleware, type Middleware } from "./middleware.ts";

/**
 * Lets pages on these origins, or with `*` on any, call the paths under `prefix`. Cookies are never allowed, so
 * callers send a token. Add it with `router.use`, since a preflight matches no route.
 */
export function cors({ origins, prefix = "/api/" }: { origins: readonly string[]; prefix?: string }): Middleware {
  if (origins.length === 0) return { steps: [] };
  const anyOrigin = origins.includes("*");
  return defineMiddleware("cors", (request, next) => {
    if (!request.path.startsWith(prefix)) return next();
    const { origin = "", "access-control-request-method": asked } = request.headers;
    if (!anyOrigin) request.replyWith({ vary: "Origin" });
    if (!anyOrigin && !origins.includes(origin)) return next();
    request.replyWith({
      "access-control-allow-origin": anyOrigin ? "*" : origin,
      "access-control-expose-headers":
        "ETag, Idempotent-Replayed, Location, RateLimit, RateLimit-Policy, Retry-After, X-Request-Id",
    });
    if (request.method !== "OPTIONS" || !asked) return next();
    return empty()
      .header("access-control-allow-methods", "GET, POST, PUT, PATCH, DELETE")
      .header("access-control-allow-headers", "Authorization, Content-Type, Idempotency-Key, If-Match, If-None-Match")
      .header("access-control-max-age", "7200");
  });
}
