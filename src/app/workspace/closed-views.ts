import type { TenantRequest } from "#framework/auth";
import { type Content, type Html, html } from "#framework/view";
import { pageHeader } from "../layout/components.ts";
import { accountLayout } from "../layout/layouts.ts";
import { leaveSection } from "./settings-views.ts";

/** What a member can still do in a workspace that turns them away. `sections` are the features', for a suspension. */
export function closedPage(
  request: TenantRequest,
  { needsTwoFactor, sections }: { needsTwoFactor: boolean; sections: Content },
): Html {
  const { t, tenant } = request;
  const { suspension } = tenant.standing ?? {};
  const setUp = html`<a href="${request.url("account.twoFactor")}">${t("Turn it on")}</a>`;
  return accountLayout(
    request,
    tenant.name,
    html`
      ${pageHeader(tenant.name)}
      ${suspension && html`<p class="notice error">${t("This workspace is suspended. Nothing in it is deleted.")} ${suspension.reason && t("The reason: :reason", suspension)}</p>`}
      ${needsTwoFactor && html`<p class="notice info"><span>${t("This workspace requires two-factor authentication.")} ${setUp}</span></p>`}
      ${sections}
      ${leaveSection(request)}`,
  );
}
