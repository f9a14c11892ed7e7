import { z } from "zod";
import { json, type Response } from "#framework/http";
import type { CursorPage, Page } from "#framework/orm";

const MAX_PER_PAGE = 100;

/** `flat` is the fields themselves, and `jsonapi` is `{ id, type, attributes }`. */
export type ResourceFormat = "flat" | "jsonapi";

/** The query of a route that answers with a resource. */
export const ResourceQuery = z.object({ format: z.enum(["flat", "jsonapi"]).default("flat") });
export type ResourceQuery = z.output<typeof ResourceQuery>;

/** Query fields for a page of them. A `per_page` past the cap gets the cap. */
export const pageQuery = {
  ...ResourceQuery.shape,
  page: z.int().min(1).default(1),
  per_page: z
    .int()
    .min(1)
    .overwrite((count) => Math.min(count, MAX_PER_PAGE))
    .default(20)
    .describe(`At most ${MAX_PER_PAGE} are given.`),
};

const PageMeta = z.object({ page: z.int(), per_page: z.int(), total: z.int(), last_page: z.int() });

const CursorMeta = z.object({ per_page: z.int(), next_cursor: z.string().nullable() });

/** A resource's `pageSchema`, for a list that takes a cursor too. @internal */
export const withCursorPages = (pageSchema: z.ZodType): z.ZodType =>
  pageSchema instanceof z.ZodObject ? pageSchema.extend({ meta: z.union([PageMeta, CursorMeta]) }) : pageSchema;

/** The schema of a successful answer, for a route's `docs.returns`. */
export const envelopeOf = (data: z.ZodType): z.ZodObject => z.object({ success: z.literal(true), data });

export interface Resource<Row> {
  readonly type: string;
  /** Schemas of the whole answers, for `docs.returns`. */
  readonly oneSchema: z.ZodType;
  readonly pageSchema: z.ZodType;
  /** The fields and their schema, for use inside another answer. */
  readonly schema: z.ZodType;
  fieldsOf(row: Row): object;
  one(row: Row, options?: { format?: ResourceFormat; status?: number }): Response;
  /** For a cursor's page, `meta` has `next_cursor` in place of the totals. */
  page(page: Page<Row> | (CursorPage<Row> & { perPage: number }), options?: { format?: ResourceFormat }): Response;
}

function declaredPart(schema: z.core.$ZodType, value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  // Every zod schema is one of these; the base type just doesn't say which.
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if ("innerType" in def) return declaredPart(def.innerType, value);
  if (def.type === "array" && Array.isArray(value)) return value.map((item) => declaredPart(def.element, item));
  if (def.type !== "object")
    return def.type === "union" || def.type === "record" || def.type === "lazy" ? z.parse(schema, value) : value;
  return Object.fromEntries(
    Object.entries(def.shape).map(([name, field]) => [name, declaredPart(field, Object(value)[name])]),
  );
}

/** Decides which fields of a record go out. At every depth only those in `fields` do, whatever else `present` gives. */
export function defineResource<Row, Shape extends z.ZodRawShape>(
  type: string,
  fields: Shape,
  present: (row: Row) => z.input<z.ZodObject<Shape>>,
): Resource<Row> {
  const { id: key, ...attributes }: z.ZodRawShape = fields;
  const item = z.union([
    z.object(fields),
    z.object({ ...(key && { id: z.string() }), type: z.literal(type), attributes: z.object(attributes) }),
  ]);
  const whole = z.object(fields);
  const fieldsOf = (row: Row): Record<string, unknown> => Object(declaredPart(whole, present(row)));
  const shown = (row: Row, format: ResourceFormat | undefined): object => {
    if (format !== "jsonapi") return fieldsOf(row);
    const { id, ...rest } = fieldsOf(row);
    return { ...(key && { id: String(id) }), type, attributes: rest };
  };

  return {
    type,
    schema: whole,
    oneSchema: envelopeOf(item),
    pageSchema: envelopeOf(z.array(item)).extend({ meta: PageMeta }),
    fieldsOf,
    one: (row, { format, status } = {}) => json(shown(row, format), { status }),
    page: (found, { format } = {}) =>
      json(
        found.items.map((row) => shown(row, format)),
        {
          meta:
            "total" in found
              ? { page: found.page, per_page: found.perPage, total: found.total, last_page: found.lastPage }
              : { per_page: found.perPage, next_cursor: found.nextCursor },
        },
      ),
  };
}
