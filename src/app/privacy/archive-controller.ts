import type { TenantRequest } from "#framework/auth";
import { type Response, stream } from "#framework/http";
import type { ArchiveService } from "#framework/privacy";
import { done } from "../layout/done.ts";
import { tenantUrl } from "../layout/navigation.ts";

export class ArchiveController {
  readonly #archives: ArchiveService;

  constructor(archives: ArchiveService) {
    this.#archives = archives;
  }

  async store(request: TenantRequest<{ query: { from?: "account" } }>): Promise<Response> {
    await this.#archives.request(request.tenant, request.user);
    const text = request.t("We will mail a link to :email when the archive is ready.", { email: request.user.email });
    return done(request, text, request.query.from ? request.url("account") : tenantUrl(request, "settings"));
  }

  async show({
    tenant,
    params,
    query,
  }: TenantRequest<{ params: { archive: string }; query: { until?: number } }>): Promise<Response> {
    const open = await this.#archives.open(tenant, params.archive, query.until);
    return stream(open, { type: "application/zip" }).download(`workspace-${tenant.id}.zip`);
  }
}
