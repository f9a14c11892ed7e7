import { z } from "zod";
import type { Key } from "#framework/container";
import { fieldsOf } from "#framework/fields/internal";
import type { Request, RouteGroup } from "#framework/http";
import { type Finder, finder } from "#framework/http";
import type { Model } from "#framework/orm";
import type { Session } from "#framework/session";
import type { AnyActor } from "../access/actor.ts";
import { type AnyRecords, anyRecords } from "../service/records.ts";
import type { Loose } from "../service/scope.ts";
import type { Importer } from "./record-sheet.ts";

export const CSV = { type: "text/csv; charset=utf-8" };
export const XLSX = { type: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet" };

export const Formats = z
  .record(z.string().max(64), z.enum(["dmy", "mdy", "point", "comma"]))
  .default({})
  .describe("For a column that can be read in two ways, such as formats[due]=dmy.");

type Asking = Importer<Loose<false>> & AnyActor & { session: Session };
export type Asks = Request<Asking>;

/** A group's guards give the actor, which the type checker can't see through its model. */
export const loose = (group: unknown): RouteGroup<Asking> => group as RouteGroup<Asking>;

/** For a route's `bind`: the service itself. */
export const recordsFinder = (service: Key<Parameters<typeof anyRecords>[0]>): Finder<AnyRecords, Request> =>
  finder(service, async (records) => anyRecords(records));

/** The id of the parent that the route is under, by its column. */
export const parentIn = (request: Request, model: Model): Record<string, number> =>
  Object.fromEntries(
    Object.entries(fieldsOf(model)).flatMap(([name, { spec }]) =>
      spec.type === "parent" ? [[name, Object(request).parent.id]] : [],
    ),
  );
