import type { Activity } from "#framework/accounts";
import type { TenantRequest } from "#framework/auth";
import type { Features } from "#framework/features";
import type { Fields } from "#framework/fields";
import { type Phrase, phrase, type Translator } from "#framework/i18n";
import type { Page } from "#framework/orm";
import { emptyState, pagination, table } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { pageHeader } from "../layout/components.ts";
import { workspaceLayout } from "../layout/layouts.ts";
import type { Figures } from "./figures.ts";
import { roleName } from "./roles.ts";

const ACTIONS: Record<Activity["action"], Phrase> = {
  created: phrase(":name created the :subject"),
  updated: phrase(":name updated the :subject"),
  deleted: phrase(":name deleted the :subject"),
  restored: phrase(":name restored the :subject"),
};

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

export function activityPage(request: TenantRequest, activity: Page<Activity>, audited: Features["audited"]): Html {
  const { t } = request;
  const fieldsOf = ({ subject }: Activity): Fields =>
    Object(audited.find((each) => each.subject === subject)?.model.display?.fields);
  const list = table(request, {
    caption: t("Activity"),
    rows: activity.items,
    columns: [
      { label: t("Change"), cell: (item) => change(request, item, fieldsOf(item)) },
      { label: t("When"), cell: ({ at }) => html`<span class="muted">${t.dateTime(at)} (${t.timeZone})</span>` },
    ],
    empty: emptyState(t("Nothing yet"), t("Changes in this workspace will be listed here.")),
  });
  return workspaceLayout(
    request,
    request.t("Activity"),
    html`
      ${pageHeader(request.t("Activity"))}
      ${list}
      ${pagination(request, activity)}`,
  );
}

const change = (
  { t }: TenantRequest,
  { actor, action, subject, label, changed }: Activity,
  fields: Fields,
): Html => html`
  <p>${t(ACTIONS[action], { name: actor?.name ?? t("Someone"), subject: t.message(subject) })} <strong>${label}</strong></p>
  ${changed.length > 0 && html`<p class="meta">${t("Changed: :fields", { fields: changed.map((each) => inWords(t, each, fields)).join(", ") })}</p>`}`;

/** An entry has a column's name, or `status: sent`. */
function inWords(t: Translator, changed: string, fields: Fields): string {
  const [name = "", value] = changed.split(/: (.*)/s);
  const spec = fields[name]?.spec;
  if (!spec) return changed;
  const label = t.message(spec.label).toLocaleLowerCase(t.locale);
  if (value === undefined) return label;
  return `${label}: ${spec.choices?.[value] ? t.message(spec.choices[value]) : value}`;
}

const figure = (label: string, value: string | number): Html =>
  html`<div class="card"><dt>${label}</dt><dd>${value}</dd></div>`;
