import { UsageError } from "#framework/errors";
import type { Container } from "./container.ts";
import type { Key } from "./key.ts";

/** A function, or a bound service and its method. @internal */
export type Callable<Args extends unknown[], Method extends string = string> =
  ((...args: Args) => unknown) | readonly [NoInfer<Key<Record<Method, (...args: Args) => unknown>>>, Method];

/**
 * The function for a `Callable`, and its name. A missing binding fails now; the service is made at the first call.
 * @internal
 */
export function lazyMethod<Args extends unknown[], Method extends string>(
  container: Pick<Container, "has" | "make">,
  callable: Callable<Args, Method>,
): { name: string; call: (...args: Args) => unknown } {
  if (typeof callable === "function") return { name: callable.name || "anonymous", call: callable };
  const [service, method] = callable;
  const name = `${service.name}.${method}`;
  if (container.has(service)) return { name, call: (...args) => container.make(service)[method](...args) };
  const fix = `Add container.singleton(${service.name}, (c) => new ${service.name}(...)) to bootstrap.ts.`;
  throw new UsageError("NO_BINDING", `${name} has no binding.`, fix);
}
