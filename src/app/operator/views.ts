import type { UserRow, Workspace } from "#framework/accounts";
import type { UserRequest } from "#framework/auth";
import type { Overview } from "#framework/operator";
import type { Page } from "#framework/orm";
import { badge, barChart, detailList, filterBar, form, lineChart, pagination, table } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { day, pageHeader, section, tabs } from "../layout/components.ts";
import { accountLayout } from "../layout/layouts.ts";
import { roleName } from "../workspace/roles.ts";

export const consoleSection = (request: UserRequest): Html =>
  section(
    request.t("Operator"),
    html`<div class="actions"><a class="button secondary" href="${request.url("operator")}">${request.t("Open the console")}</a></div>`,
  );

/** A page of the console, under the tab of this route. */
export function consoleLayout(request: UserRequest, route: string, title: string, content: Content): Html {
  const { t } = request;
  const links = tabs(t("Operator"), request.url(route), [
    [t("Overview"), request.url("operator")],
    [t("Workspaces"), request.url("operator.workspaces")],
    [t("Users"), request.url("operator.users")],
    [t("Jobs"), request.url("operator.jobs")],
  ]);
  return accountLayout(request, title, html`${pageHeader(title)}${links}${content}`);
}

export const workspaceLink = (request: UserRequest, { id, name }: { id: number; name: string }): Html =>
  html`<a href="${request.url("operator.workspace", { id })}">${name}</a>`;

export const userLink = (request: UserRequest, id: number, name: string): Html =>
  html`<a href="${request.url("operator.user", { id })}">${name}</a>`;

export function overviewPage(request: UserRequest, { totals, signUps, activity }: Overview, sections?: Content): Html {
  const { t } = request;
  const figures = [
    [t("Workspaces"), totals.workspaces],
    [t("Users"), totals.users],
    [t("Members"), totals.memberships],
  ] as const;
  return consoleLayout(
    request,
    "operator",
    t("Operator"),
    html`
      <dl class="figures">${figures.map(([label, count]) => html`<div class="card"><dt>${label}</dt><dd>${t.number(count)}</dd></div>`)}</dl>
      ${sections}
      ${barChart(request, { title: t("Sign-ups each day"), points: signUps })}
      ${lineChart(request, { title: t("Changes each day, in all workspaces"), points: activity })}`,
  );
}

const stateOf = ({ t }: UserRequest, { disabled_since }: UserRow): Html =>
  disabled_since ? badge(t("Disabled"), "error") : badge(t("Active"), "success");

export function usersPage(request: UserRequest, users: Page<UserRow>): Html {
  const { t } = request;
  const list = table(request, {
    caption: t("Users"),
    rows: users.items,
    columns: [
      { label: t("Name"), cell: ({ id, name }) => userLink(request, id, name) },
      { label: t("Email"), cell: ({ email }) => email },
      { label: t("State"), cell: (user) => stateOf(request, user) },
      { label: t("Since"), cell: ({ created_at }) => day(request, created_at) },
    ],
  });
  return consoleLayout(request, "operator.users", t("Users"), [
    filterBar(request, { search: t("Name, address or id") }),
    list,
    pagination(request, users),
  ]);
}

export function userPage(request: UserRequest, user: UserRow, workspaces: Omit<Workspace, "permissions">[]): Html {
  const { t } = request;
  const list = table(request, {
    caption: t("Workspaces"),
    rows: workspaces,
    columns: [
      { label: t("Workspace"), cell: ({ tenant }) => workspaceLink(request, tenant) },
      { label: t("Role"), cell: ({ role }) => roleName(t, role) },
    ],
  });
  const facts = detailList([
    [t("Id"), String(user.id)],
    [t("Email"), user.email],
    [t("State"), [stateOf(request, user), " ", user.disabled_since && day(request, user.disabled_since)]],
    [t("Since"), day(request, user.created_at)],
  ]);
  return consoleLayout(request, "operator.users", user.name, [
    facts,
    list,
    user.id !== request.user.id && lockSection(request, user),
  ]);
}

function lockSection(request: UserRequest, { id, disabled_since }: UserRow): Html {
  const { t } = request;
  const action = request.url("operator.lock", { id });
  const disable = html`
    <p class="muted">${t("Its sessions, tokens and API keys stop working, and it can't sign in. Nothing is deleted.")}</p>
    <div class="actions"><button class="danger">${t("Disable the account")}</button></div>`;
  return section(
    t("Access"),
    disabled_since
      ? form(
          request,
          { action, method: "DELETE" },
          html`<div class="actions"><button>${t("Enable the account")}</button></div>`,
        )
      : form(request, { action }, disable),
  );
}
