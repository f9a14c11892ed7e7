import type { Key } from "#framework/container";
import type { Versions } from "../forms/versions.ts";
import type { Request } from "../request/request.ts";

/** Finds the record that a route's `bind` option hands to the controller. Nothing found is a 404. */
export interface Finder<T, Needs = unknown> {
  readonly service: Key<unknown>;
  readonly find: (service: never, request: Needs) => Promise<T | null | undefined>;
  /** With these, a save is refused if someone else has changed the record since its form was opened. */
  readonly versions?: Versions;
}

/** A finder that asks a service from the container. Annotate `request` with the parameters and guards it needs. */
export function finder<Service, T, Needs = unknown>(
  service: Key<Service>,
  find: (service: Service, request: Request<Needs>) => Promise<T | null | undefined>,
): Finder<T, Request<Needs>> {
  return { service, find };
}

/** Puts a service itself on the request, for a handler that is a function and so has no constructor. @internal */
export const serviceFinder = <Service>(service: Key<Service>): Finder<Service, Request> =>
  finder(service, async (made) => made);
