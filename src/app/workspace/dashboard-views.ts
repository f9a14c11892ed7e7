import type { TenantRequest } from "#framework/auth";
import { type Content, type Html, html } from "#framework/view";
import { pageHeader } from "../layout/components.ts";
import { workspaceLayout } from "../layout/layouts.ts";
import type { Figures } from "./figures.ts";
import { roleName } from "./roles.ts";

export function dashboardPage(request: TenantRequest, figures: Figures, panels: Content): Html {
  const { t, role } = request;
  return workspaceLayout(
    request,
    request.t("Dashboard"),
    html`
      ${pageHeader(request.t("Dashboard"))}
      <dl class="figures">
        ${figures.map(([label, count]) => figure(t(label), t.number(count)))}${figure(t("Your role"), roleName(t, role))}
      </dl>
      ${panels}`,
  );
}

const figure = (label: string, value: string | number): Html =>
  html`<div class="card"><dt>${label}</dt><dd>${value}</dd></div>`;
