import { randomUUID } from "node:crypto";
import { z } from "zod";
import type { DescribedRoute } from "#framework/http";

const TEXTS: Record<string, string> = {
  email: "someone@example.test",
  date: "2100-01-01",
  "date-time": "2100-01-01T00:00:00Z",
  uuid: "00000000-0000-4000-8000-000000000000",
  uri: "https://example.test/",
};
const ID_NAME = /^ids?$|_ids?$|[a-z]Ids?$/;
const MAX_DEPTH = 5;

/** What a sample has in place of the usual. */
interface Wanted {
  /** For each field that names records: one called like `note_id`, and any list of whole numbers or UUIDs. */
  id?: string;
  /** For each field of free text. */
  text?: string;
  /** Fields that may be left out are there too. */
  whole?: boolean;
  /** Which of its shapes, if the schema is a union. The default is the first. */
  shape?: number;
}

const schemas = new WeakMap<z.ZodType, unknown>();

function jsonSchemaOf(schema: z.ZodType): unknown {
  if (!schemas.has(schema)) schemas.set(schema, z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }));
  return schemas.get(schema);
}

/** Input that the schema is likely to accept, so that a request gets as far as its controller. */
export function sampleOf(
  schema: z.ZodType | undefined,
  { id, text, whole, shape = 0 }: Wanted = {},
): Record<string, unknown> | undefined {
  function sample(node: unknown, name: string, depth: number): { value: unknown; isWanted?: boolean } {
    const {
      type,
      oneOf,
      anyOf = oneOf,
      const: fixed,
      enum: choices = fixed === undefined ? undefined : [fixed],
      properties = {},
      required = [],
      items,
      format,
      minLength = 1,
      minimum = 1,
    } = Object(node);
    if (anyOf) return sample(anyOf[depth === 0 ? shape : 0], name, depth);
    if (choices || depth > MAX_DEPTH) return { value: choices?.at(-1) };
    if (type === "object") {
      const parts = Object.keys(properties).map((key) => ({ key, ...sample(properties[key], key, depth + 1) }));
      const kept = parts.filter(({ key, isWanted }) => whole || isWanted || required.includes(key));
      return {
        value: Object.fromEntries(kept.map(({ key, value }) => [key, value])),
        isWanted: parts.some((part) => part.isWanted),
      };
    }
    if (type === "array") {
      const item = sample(items, items?.type === "integer" || items?.format === "uuid" ? "id" : name, depth + 1);
      return { ...item, value: [item.value] };
    }
    if (id !== undefined && ID_NAME.test(name))
      return { value: type === "string" || !/^\d+$/.test(id) ? id : Number(id), isWanted: true };
    if (type !== "string") return { value: type === "boolean" || Math.max(1, minimum) };
    return text !== undefined && !format
      ? { value: text, isWanted: true }
      : { value: TEXTS[format] ?? "1".repeat(minLength) };
  }
  return schema && Object(sample(jsonSchemaOf(schema), "", 0).value);
}

/** The different bodies that these wishes give, for each shape of a union such as that of `/bulk`. A route with no body gets one `undefined`. */
export function bodiesOf({ body }: DescribedRoute, wishes: readonly Wanted[]): (Record<string, unknown> | undefined)[] {
  const { oneOf, anyOf = oneOf ?? [body] } = Object(body && jsonSchemaOf(body));
  const samples = wishes.flatMap((wanted) => Array.from(anyOf, (_, shape) => sampleOf(body, { ...wanted, shape })));
  return [...new Map(samples.map((json) => [JSON.stringify(json), json])).values()];
}

/** The names in a route's query string, each with its values if they are listed. */
export function paramsOf({ query }: DescribedRoute): Map<string, readonly unknown[]> {
  const { properties = {} } = Object(query && jsonSchemaOf(query));
  return new Map(Object.keys(properties).map((name) => [name, properties[name].enum ?? []]));
}

/** Whether a schema has any field for this. */
export const takes = (schema: z.ZodType | undefined, kind: "id" | "text"): boolean =>
  JSON.stringify(sampleOf(schema, { [kind]: "7" })) !== JSON.stringify(sampleOf(schema, { [kind]: "8" }));

/** A sample of a route's query string, with its `?`. */
export function searchOf({ query }: DescribedRoute, wanted?: Wanted): string {
  const pairs = Object.entries(sampleOf(query, wanted) ?? {}).map(([name, value]): [string, string] => [
    name,
    String(value),
  ]);
  return pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : "";
}

export const isInTenant = ({ pattern }: DescribedRoute): boolean => pattern.includes("{tenant_id");

export const hasStep = ({ steps }: DescribedRoute, ...names: string[]): boolean =>
  steps.some(({ name }) => names.includes(name));

/** Whether `recordRoutes` made it. */
export const isStock = (route: DescribedRoute): boolean => hasStep(route, "pages", "resource");

/** Whether its path names a record and then a user, as that of a share does. */
export const namesUser = ({ pattern }: DescribedRoute): boolean => /\{(?!tenant_id)\w+.*\{user_id\b/.test(pattern);

export const hasIds = ({ segments }: DescribedRoute): boolean =>
  segments.some((segment) => typeof segment !== "string" && segment.name !== "tenant_id");

/** A route's path for each way of putting these ids into it. With a `userId`, `{user_id}` is always that. */
export function pathsOf(
  { segments }: DescribedRoute,
  tenantId: number,
  ids: readonly string[],
  userId?: number,
): string[] {
  let paths = [""];
  for (const segment of segments) {
    let values = [typeof segment === "string" ? segment : String(tenantId)];
    if (typeof segment !== "string" && segment.name !== "tenant_id") {
      const fitting = (texts: readonly string[]): string[] => texts.filter((text) => segment.read(text) !== undefined);
      values = fitting(ids).length > 0 ? fitting(ids) : fitting([randomUUID(), "a", "a@example.test"]).slice(0, 1);
      if (userId && segment.name === "user_id") values = [String(userId)];
      if (values.length === 0) values = ["0"];
    }
    paths = paths.flatMap((path) => values.map((value) => `${path}/${value}`));
  }
  return paths.map((path) => path || "/");
}
