import type { ActivityFeed, ActivityQuery } from "#framework/activity";
import type { TenantRequest } from "#framework/auth";
import { page, type Response, redirect } from "#framework/http";
import { tenantUrl } from "../layout/navigation.ts";
import { activityPage } from "./activity-views.ts";

export class ActivityController {
  readonly #feed: ActivityFeed;

  constructor(feed: ActivityFeed) {
    this.#feed = feed;
  }

  async index(request: TenantRequest<{ query: ActivityQuery }>): Promise<Response> {
    const activity = await this.#feed.list(request, request.query);
    if (activity.page <= activity.lastPage) return page(activityPage(request, activity));
    return redirect(tenantUrl(request, "activity", { ...request.query, page: activity.lastPage }));
  }
}
