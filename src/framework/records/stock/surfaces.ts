import { z } from "zod";
import type { UserRow } from "#framework/accounts";
import type { Guards, UserRequest } from "#framework/auth";
import type { Key } from "#framework/container";
import { ForbiddenError } from "#framework/errors";
import type { Row } from "#framework/fields/internal";
import { type Fields, fieldOfType } from "#framework/fields/internal";
import { defineMiddleware, type Finder, type Middleware, type Request, type RouteGroup } from "#framework/http";
import type { Resource } from "#framework/openapi";
import type { Schema } from "#framework/validation";
import type { AnyActor } from "../access/actor.ts";
import type { ListQuery } from "../list-query.ts";
import type { AnyService } from "../service/record-service.ts";
import type { AnyPages } from "./record-pages.ts";

/** What `without` can leave out. */
export const OPTIONAL_ROUTES = [
  "create",
  "edit",
  "move",
  "destroy",
  "restore",
  "purge",
  "export",
  "import",
  "bulk",
  "history",
  "shares",
  "summary",
  "pdf",
] as const;
export type OptionalRoute = (typeof OPTIONAL_ROUTES)[number];

export type Asking = { user: UserRow } & AnyActor;
export type RecordFinder = Finder<Row, Request<Asking>>;

/** The pages or the API of one feature, as the functions that add their routes need it. */
interface Surface<Context> {
  service: AnyService;
  key: Key<AnyService>;
  guards: Guards;
  /** What its routes' names start with. */
  name: string;
  /** For those who may read. */
  read: RouteGroup<Context>;
  /** For those who may write too. */
  write: RouteGroup<Context>;
  has(route: OptionalRoute): boolean;
  /** The schema of its list's address. */
  query: Schema<ListQuery>;
  /** `/{id:int}`, or nothing for a workspace's single record. */
  item: string;
  record: RecordFinder;
}

/** Its requests have `pages`, for the frame around what is shown. */
export type PageSurface = Surface<Pick<UserRequest, "session" | "user"> & { pages: AnyPages }>;
export type ApiSurface = Surface<{ user: UserRow; resource: Resource<Row> }> & {
  resource: Resource<Row>;
  tags: string[];
};

/** Gives a 403 to those whom a rule turns away, whichever record they ask for. */
export const allowing = (name: string, rule: (actor: AnyActor) => boolean): Middleware<unknown, { user: UserRow }> =>
  defineMiddleware(
    name,
    (request: Request<{ user: UserRow }>, next) => {
      if (!rule(request)) throw new ForbiddenError();
      return next();
    },
    { errors: [403] },
  );

/** `guards.can`, where there is a permission. A user's own rows take none. */
export const needing = (guards: Guards, permission: string | undefined): Middleware[] =>
  // A model has permissions only in a workspace, whose routes have passed `guards.member`.
  permission === undefined ? [] : [guards.can(permission) as Middleware];

/** The body of `POST .../status`. */
export const moveSchema = (fields: Fields): Schema<{ status: unknown }> =>
  z.object({ status: fieldOfType(fields, "status")?.[1].output ?? z.never() });
