import type { AuditTrail } from "#framework/accounts";
import type { TenantRequest } from "#framework/auth";
import type { Features } from "#framework/features";
import { page, type Response, redirect } from "#framework/http";
import { tenantUrl } from "../layout/navigation.ts";
import { activityPage } from "./dashboard-views.ts";
import type { PageQuery } from "./schemas.ts";

export class ActivityController {
  readonly #trail: AuditTrail;
  readonly #features: Features;

  constructor({ trail, features }: { trail: AuditTrail; features: Features }) {
    this.#trail = trail;
    this.#features = features;
  }

  async index(request: TenantRequest<{ query: PageQuery }>): Promise<Response> {
    const without = this.#features.hiddenFrom(request.permissions);
    const activity = await this.#trail.list(request.tenant, request.query.page, { without });
    if (activity.page > activity.lastPage) return redirect(tenantUrl(request, "activity", { page: activity.lastPage }));
    return page(activityPage(request, activity, this.#features.audited));
  }
}
