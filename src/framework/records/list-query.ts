import { z } from "zod";
import { UsageError } from "#framework/errors";
import { type FieldSpec, type Fields, specsOf, tagText } from "#framework/fields/internal";
import { pageQuery, type ResourceFormat } from "#framework/openapi";
import { calendarDay, moment } from "#framework/validation";
import { type Referring, referringIn } from "./parts.ts";

/** What narrows, orders and pages a list. Filters go under their names in the address, such as `due_from`. */
export interface ListQuery {
  q?: string;
  /** A field's name, with `-` before it for the reverse. The default is newest first. */
  sort?: string;
  page?: number;
  per_page?: number;
  /** The deleted rows in place of the others. */
  deleted?: boolean;
  format?: ResourceFormat;
  [filter: string]: unknown;
}

/** One name in a list's address. */
export interface Filter extends Referring {
  param: string;
  test: "is" | "from" | "to";
}

/** The names that every list's address has, which no filter can take. */
export const OWN_PARAMS = /^(q|sort|page|per_page|format|deleted)$/;

export function filtersOf(fields: Fields): Filter[] {
  const plain = specsOf(fields).flatMap(([name, spec]): Filter[] => {
    if (/^date(time)?$/.test(spec.type))
      return (["from", "to"] as const).map((test) => ({ name, spec, test, param: `${name}_${test}` }));
    if (spec.filter) return [{ name, spec, test: "is", param: spec.filter }];
    return /^(enum|status|boolean|currency)$/.test(spec.type) ? [{ name, spec, test: "is", param: name }] : [];
  });
  const references = referringIn(fields).map((each): Filter => {
    const { name, within } = each;
    return { ...each, test: "is", param: within && name in fields ? `${within[0]}_${name}` : name };
  });
  return [...plain, ...references].map((each) =>
    OWN_PARAMS.test(each.param) ? { ...each, param: `${each.param}_is` } : each,
  );
}

export const isSortable = ({ column, long, upload }: FieldSpec): boolean => Boolean(column && !long && !upload);

function schemaOf({ spec, test }: Filter): z.ZodType {
  if (spec.type === "datetime")
    return z.union([calendarDay(), moment()]).describe("A moment, or a day on the user's clock.");
  if (test !== "is") return calendarDay();
  if (spec.type === "tags") return tagText();
  if (spec.choices) return z.enum(Object.keys(spec.choices));
  return spec.type === "boolean" ? z.boolean() : z.int().min(1);
}

/** The schema of a list's query string: `q`, `sort`, the pages, and a filter for each field that has one, and your `own`. */
export function queryOf<Own extends z.ZodRawShape = Record<never, never>>(
  fields: Fields,
  own?: Own,
): z.ZodType<ListQuery & z.output<z.ZodObject<Own>>> {
  const filters = filtersOf(fields).filter(({ spec }) => spec.type !== "parent");
  const twice = filters.find(({ param }, index) => filters.findIndex((other) => other.param === param) < index);
  if (twice) throw new UsageError("BAD_FIELD", `Two fields would be filtered by ?${twice.param}=.`, "Rename one.");
  const sorts = [
    ...specsOf(fields).flatMap(([name, spec]) => (isSortable(spec) ? [name] : [])),
    "id",
    "created_at",
    "updated_at",
  ];
  const shape: z.ZodRawShape = {
    q: z.string().trim().max(200).optional().describe("Text to look for."),
    sort: z.enum(sorts.flatMap((name) => [name, `-${name}`])).optional(),
    ...Object.fromEntries(filters.map((filter) => [filter.param, schemaOf(filter).optional()])),
    deleted: z.boolean().optional().describe("The deleted ones that the caller may restore, in place of the others."),
    ...pageQuery,
    ...own,
  };
  // Its shape has just the names that ListQuery states, the filters and `own`.
  return z.object(shape) as z.ZodType as z.ZodType<ListQuery & z.output<z.ZodObject<Own>>>;
}
