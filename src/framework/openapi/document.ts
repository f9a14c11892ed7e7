import { z } from "zod";
import type { DescribedRoute, Router } from "#framework/http";

// Not imported, for the reason in http/node-http.ts.
const { STATUS_CODES } = process.getBuiltinModule("node:http");

type Json = Record<string, unknown>;
type Parameter = Exclude<DescribedRoute["segments"][number], string>;

const ErrorAnswer = z.object({
  success: z.literal(false),
  message: z.string(),
  error: z.object({
    code: z.int(),
    type: z.string(),
    timestamp: z.iso.datetime(),
    request_id: z.string(),
    details: z
      .record(z.string(), z.unknown())
      .optional()
      .describe("Messages by field for a 422, and a reason for a 401."),
  }),
});

function schemaOf(schema: z.ZodType, io: "input" | "output"): Json {
  const { $schema: _dialect, ...rest } = z.toJSONSchema(schema, {
    io,
    unrepresentable: "any",
    // An answer may gain fields later, which must not break a generated client.
    override: ({ jsonSchema }) => {
      if (io === "output" && jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
    },
  });
  return rest;
}

// A schema that has an id, or contains itself, refers to its own root, which inside the document is somewhere else.
function hoisting(shared: Record<string, Json>): typeof schemaOf {
  return (schema, io) => {
    const own = schemaOf(schema, io);
    if (!JSON.stringify(own).includes('"$ref":"#')) return own;
    const name = `Schema${Object.keys(shared).length}`;
    const at = `#/components/schemas/${name}`;
    shared[name] = JSON.parse(JSON.stringify(own), (key, value) =>
      key === "$ref" && typeof value === "string" ? value.replace(/^#/, at) : value,
    );
    const { $ref, $defs } = Object(shared[name]);
    // A query's fields are read from the result, so a root that only points to a definition is followed.
    return { ...($ref ? $defs[$ref.split("/").at(-1)] : shared[name]), $defs: undefined, id: undefined };
  };
}

const asJson = (schema: Json): Json => ({ "application/json": { schema } });

const byteBody = ({ types, limitBytes }: NonNullable<DescribedRoute["bytes"]>): Json => ({
  required: true,
  description: `The content itself, up to ${limitBytes} bytes.`,
  content: Object.fromEntries(types.map((type) => [type, { schema: { type: "string", format: "binary" } }])),
});

function pathParameter({ name, constraint }: Parameter): Json {
  const format = constraint === "uuid" || constraint === "email" ? constraint : undefined;
  return {
    name,
    in: "path",
    required: true,
    schema: constraint === "int" ? { type: "integer", minimum: 0 } : { type: "string", format },
  };
}

function queryParameters(query: Json | undefined): Json[] {
  const { properties = {}, required = [] } = Object(query);
  return Object.entries<Json>(properties).map(([name, { description, ...schema }]) => ({
    name,
    in: "query",
    required: required.includes(name),
    description,
    schema,
  }));
}

const header = (name: string, description: string): Json => ({
  name,
  in: "header",
  description,
  schema: { type: "string" },
});

/** The name and the definition of a guard's security scheme. */
function schemeOf({ scheme = "Bearer", header }: Partial<DescribedRoute["steps"][number]>): [string, Json] {
  if (header) return [header.toLowerCase(), { type: "apiKey", in: "header", name: header }];
  if (/^bearer$/i.test(scheme))
    return ["bearer", { type: "http", scheme: "bearer", description: "An access token, or a workspace's API key." }];
  // OpenAPI's "http" type takes only registered schemes.
  return [
    scheme.toLowerCase(),
    { type: "apiKey", in: "header", name: "Authorization", description: `${scheme} <token>` },
  ];
}

function operation(route: DescribedRoute, parameters: Parameter[], isWhole: boolean, describe: typeof schemaOf): Json {
  const { name, body, bytes, query, docs = {}, steps } = route;
  const { summary, description, tags, deprecated, returns, status = returns ? 200 : 204 } = docs;
  const changes = route.method !== "GET";
  const isIdempotent = changes && steps.some(({ name }) => name === "token");
  const isTagged = Object.values(route.bind ?? {}).at(-1)?.versions?.tagged;
  const isConditional = changes && isTagged;
  const mayAnswer304 = !changes && isTagged && route.pattern.endsWith("}");
  const errors = new Set([
    ...(isIdempotent ? [400, 409, 422] : []),
    ...(isConditional ? [412] : []),
    ...(body || bytes ? [400, 413, 415] : []),
    ...(body || query ? [422] : []),
    ...(parameters.length > 0 ? [404] : []),
    ...[docs, ...steps].flatMap((source) => source.errors ?? []),
    500,
    503,
  ]);
  const own = steps.findLast(({ errorFormat }) => errorFormat)?.errorFormat;
  const failure = asJson(own ? describe(own.schema, "output") : { $ref: "#/components/schemas/Error" });
  const success = returns && asJson(describe(returns, "output"));
  const guard = steps.find(({ bearer }) => bearer);
  return {
    operationId: isWhole ? name : undefined,
    summary,
    description,
    tags,
    deprecated,
    security: guard ? [{ [schemeOf(guard)[0]]: [] }, ...(guard.optional ? [{}] : [])] : [],
    parameters: [
      ...parameters.map(pathParameter),
      ...queryParameters(query && describe(query, "input")),
      ...(isIdempotent
        ? [header("Idempotency-Key", "A repeat with the same key gets the first successful answer.")]
        : []),
      ...(isConditional ? [header("If-Match", "The ETag that was read. If the record has changed since, 412.")] : []),
      ...(mayAnswer304 ? [header("If-None-Match", "The ETag that was read. If the record is the same, 304.")] : []),
    ],
    requestBody: bytes ? byteBody(bytes) : body && { required: true, content: asJson(describe(body, "input")) },
    responses: Object.fromEntries([
      ...[status].flat().map((code) => [code, { description: STATUS_CODES[code], content: success }]),
      ...(mayAnswer304 ? [[304, { description: STATUS_CODES[304] }]] : []),
      ...Array.from(errors, (code) => [code, { description: STATUS_CODES[code], content: failure }]),
    ]),
  };
}

/** OpenAPI 3.1 for the routes that have a `docs` option, from the schemas that validate their requests. */
export function openApiDocument(router: Router, info: { title: string; version: string }): Json {
  const paths: Record<string, Json> = {};
  const schemas: Record<string, Json> = { Error: schemaOf(ErrorAnswer, "output") };
  for (const route of router.describe().filter(({ docs }) => docs)) {
    // OpenAPI has no optional path parameter, so such a route is listed once for each length.
    for (let length = route.segments.length; length >= 0; length--) {
      const segments = route.segments.slice(0, length);
      const path = `/${segments.map((segment) => (typeof segment === "string" ? segment : `{${segment.name}}`)).join("/")}`;
      const parameters = segments.filter((segment) => typeof segment !== "string");
      paths[path] = {
        ...paths[path],
        [route.method.toLowerCase()]: operation(route, parameters, length === route.segments.length, hoisting(schemas)),
      };
      if (!Object(segments.at(-1)).optional) break;
    }
  }
  const guards = router.describe().flatMap(({ docs, steps }) => (docs ? steps.filter(({ bearer }) => bearer) : []));
  const components = { schemas, securitySchemes: Object.fromEntries([{}, ...guards].map(schemeOf)) };
  // Through JSON, which drops what is undefined.
  return JSON.parse(JSON.stringify({ openapi: "3.1.0", info, servers: [{ url: router.origin }], paths, components }));
}
