import { z } from "zod";
import type { MemberRequest } from "#framework/auth";
import { empty, type Response, type RouteGroup } from "#framework/http";
import { defineResource, ResourceQuery } from "#framework/openapi";
import { byId } from "#framework/orm";
import { WebhookEndpoint, type WebhookEndpointRow } from "./endpoint.ts";
import { EndpointInput } from "./endpoint-input.ts";
import type { WebhookEndpoints } from "./endpoints.ts";

const shape = {
  id: z.int(),
  url: z.string(),
  events: z.array(z.string()).nullable(),
  enabled: z.boolean(),
  created_at: z.iso.datetime(),
};
const present = ({ id, url, events, off, created_at }: WebhookEndpointRow) => ({
  id,
  url,
  events,
  enabled: !off,
  created_at: created_at.toISOString(),
});

const endpointResource = defineResource("webhook", shape, present);
const newEndpointResource = defineResource("webhook", { ...shape, secret: z.string() }, (row: WebhookEndpointRow) => ({
  ...present(row),
  secret: row.secret,
}));

/** Answers `webhookApiRoutes`. */
export class WebhookApiController {
  readonly #endpoints: WebhookEndpoints;

  constructor(endpoints: WebhookEndpoints) {
    this.#endpoints = endpoints;
  }

  /** @internal */
  async index({ tenant, query }: MemberRequest<{ query: ResourceQuery }>): Promise<Response> {
    const items = await this.#endpoints.list(tenant);
    return endpointResource.page({ items, page: 1, perPage: 20, total: items.length, lastPage: 1 }, query);
  }

  /** @internal */
  async store(request: MemberRequest<{ body: EndpointInput; query: ResourceQuery }>): Promise<Response> {
    return newEndpointResource.one(await this.#endpoints.create(request, request.body), {
      ...request.query,
      status: 201,
    });
  }

  /** @internal */
  async destroy(request: MemberRequest<{ endpoint: WebhookEndpointRow }>): Promise<Response> {
    await this.#endpoints.delete(request, request.endpoint.id);
    return empty();
  }
}

/** Adds the routes that list, add and remove endpoints, to a group whose guards admit those who may manage them. */
export function webhookApiRoutes(
  api: RouteGroup<Pick<MemberRequest, "user" | "tenant" | "permissions" | "role">>,
): void {
  const bind = { endpoint: byId(WebhookEndpoint) };
  const tags = ["Webhooks"];
  api.get("/", [WebhookApiController, "index"], {
    query: ResourceQuery,
    docs: { tags, summary: "List endpoints", returns: endpointResource.pageSchema },
  });
  api.post("/", [WebhookApiController, "store"], {
    query: ResourceQuery,
    body: EndpointInput,
    docs: {
      tags,
      summary: "Add an endpoint, and get its secret",
      status: 201,
      returns: newEndpointResource.oneSchema,
      errors: [409],
    },
  });
  api.delete("/{id:int}", [WebhookApiController, "destroy"], { bind, docs: { tags, summary: "Remove an endpoint" } });
}
