import type { TenantRequest } from "#framework/auth";
import type { Clock } from "#framework/clock";
import { page, type Response } from "#framework/http";
import type { EndpointInput, WebhookEndpointRow, WebhookEndpoints } from "#framework/webhooks";
import { done } from "../layout/done.ts";
import { tenantUrl } from "../layout/navigation.ts";
import { endpointPage, endpointsPage } from "./views.ts";

type OnEndpoint<Adds = unknown> = TenantRequest<{ endpoint: WebhookEndpointRow } & Adds>;

const back = (request: OnEndpoint, text: string): Response =>
  done(request, text, tenantUrl(request, "webhooks.show", { id: request.endpoint.id }));

export class WebhookPagesController {
  readonly #endpoints: WebhookEndpoints;
  readonly #clock: Clock;

  constructor(endpoints: WebhookEndpoints, clock: Clock) {
    this.#endpoints = endpoints;
    this.#clock = clock;
  }

  index(request: TenantRequest): Promise<Response> {
    return this.#list(request);
  }

  async store(request: TenantRequest<{ body: EndpointInput }>): Promise<Response> {
    return this.#list(request, await this.#endpoints.create(request, request.body));
  }

  async rotate(request: OnEndpoint): Promise<Response> {
    return this.#list(request, await this.#endpoints.rotate(request, request.endpoint.id));
  }

  async show(request: OnEndpoint<{ query?: { page: number } }>): Promise<Response> {
    const log = await this.#endpoints.log(request.endpoint, request.query?.page ?? 1);
    return page(endpointPage(request, request.endpoint, log, this.#clock.now()));
  }

  async test(request: OnEndpoint): Promise<Response> {
    await this.#endpoints.test(request.endpoint);
    return back(request, request.t("It is on its way. Reload to see how it went."));
  }

  async redeliver(request: OnEndpoint<{ params: { delivery_id: number } }>): Promise<Response> {
    await this.#endpoints.redeliver(request.endpoint, request.params.delivery_id);
    if (Number(request.endpoint.paused_until) > this.#clock.nowMs())
      return back(request, request.t("It will be sent when the pause is over."));
    return back(request, request.t("It is on its way. Reload to see how it went."));
  }

  async turnOn(request: OnEndpoint): Promise<Response> {
    await this.#endpoints.turnOn(request, request.endpoint.id);
    return back(request, request.t("The endpoint is on."));
  }

  async destroy(request: OnEndpoint): Promise<Response> {
    await this.#endpoints.delete(request, request.endpoint.id);
    return done(request, request.t("Endpoint removed."), tenantUrl(request, "webhooks"));
  }

  // A secret is shown in the answer, with no redirect, so that it is never stored in the session.
  async #list(request: TenantRequest, fresh?: WebhookEndpointRow): Promise<Response> {
    return page(
      endpointsPage(request, await this.#endpoints.list(request.tenant), this.#endpoints.offered(request), fresh),
    );
  }
}
