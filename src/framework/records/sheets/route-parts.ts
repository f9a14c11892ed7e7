import { z } from "zod";
import { fieldsOf } from "#framework/fields/internal";
import type { Request, RouteGroup } from "#framework/http";
import type { Model } from "#framework/orm";
import type { Session } from "#framework/session";
import type { Importer } from "./record-sheet.ts";

export const CSV = { type: "text/csv; charset=utf-8" };
export const XLSX = { type: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet" };

export const Formats = z
  .record(z.string().max(64), z.enum(["dmy", "mdy", "point", "comma"]))
  .default({})
  .describe("For a column that can be read in two ways, such as formats[due]=dmy.");

export type Asks = Request<Importer<Model> & { session: Session }>;

// A group's guards give the actor, which the type checker can't see through its model.
export const loose = (group: unknown): RouteGroup<Importer<Model> & { session: Session }> => group as never;

/** The id of the parent that the route is under, by its column. */
export const parentIn = (request: Request, model: Model): Record<string, number> =>
  Object.fromEntries(
    Object.entries(fieldsOf(model)).flatMap(([name, { spec }]) =>
      spec.type === "parent" ? [[name, Object(request).parent.id]] : [],
    ),
  );
