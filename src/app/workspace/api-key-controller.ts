import type { Roles } from "#framework/accounts";
import type { ApiKeys, TenantRequest } from "#framework/auth";
import type { Clock } from "#framework/clock";
import { page, type Response } from "#framework/http";
import { done } from "../layout/done.ts";
import { tenantUrl } from "../layout/navigation.ts";
import type { ApiKeyInput } from "./schemas.ts";
import { apiKeysPage } from "./settings-views.ts";

export class ApiKeyController {
  readonly #keys: ApiKeys;
  readonly #roles: Roles;
  readonly #clock: Clock;

  constructor({ keys, roles, clock }: { keys: ApiKeys; roles: Roles; clock: Clock }) {
    this.#keys = keys;
    this.#roles = roles;
    this.#clock = clock;
  }

  index(request: TenantRequest): Promise<Response> {
    return this.#list(request);
  }

  // Shown in this answer, with no redirect, so that the key is never stored in the session.
  async store(request: TenantRequest<{ body: ApiKeyInput }>): Promise<Response> {
    const { name, scopes, days } = request.body;
    const expiresAt = days === undefined ? null : this.#clock.after(days * 24 * 3600);
    const key = await this.#keys.create(request.tenant, request.user, { name, scopes, expiresAt });
    return this.#list(request, key);
  }

  async destroy(request: TenantRequest<{ params: { id: number } }>): Promise<Response> {
    await this.#keys.revoke(request.tenant, request.user, request.params.id);
    return done(request, request.t("API key revoked."), tenantUrl(request, "apiKeys"));
  }

  async #list(request: TenantRequest, created?: string): Promise<Response> {
    const [keys, creators] = [await this.#keys.list(request.tenant), await this.#keys.creatorsOf(request.tenant)];
    return page(apiKeysPage(request, this.#roles, { keys, creators, now: this.#clock.now() }, created));
  }
}
