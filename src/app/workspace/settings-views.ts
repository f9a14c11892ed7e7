import type { Role, Roles, Workspace } from "#framework/accounts";
import type { ApiKeyRow, TenantRequest, UserRequest } from "#framework/auth";
import { badge, checkbox, checkboxes, confirmStep, emptyState, form, input, numberInput, table } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { listRow, pageHeader, section, tabs } from "../layout/components.ts";
import { accountLayout, workspaceLayout } from "../layout/layouts.ts";
import { tenantUrl } from "../layout/navigation.ts";
import { roleName } from "./roles.ts";

type Overrides = Partial<Record<Role, readonly string[]>>;

interface Settings {
  roles: Roles;
  overrides: Overrides;
  sections: Content;
  /** How many members have two-factor off. */
  withoutTwoFactor: number;
}

interface Keys {
  keys: ApiKeyRow[];
  /** By the key's id. */
  creators: ReadonlyMap<number, { name: string }>;
  now: Date;
}

export function workspacesPage(request: UserRequest, workspaces: Omit<Workspace, "permissions">[]): Html {
  const rows = workspaces.map(({ tenant, role }) =>
    listRow(
      html`<a href="${request.url("dashboard", { tenant_id: tenant.id })}">${tenant.name}</a>`,
      request.t("Your role: :role", { role: roleName(request.t, role) }),
      tenant.standing?.suspension && badge(request.t("Suspended"), "error"),
    ),
  );
  const fields = html`${input(request, { name: "name", label: request.t("Name"), required: true })}<div class="actions"><button>${request.t("Create workspace")}</button></div>`;
  return accountLayout(
    request,
    request.t("Workspaces"),
    html`
      ${pageHeader(request.t("Workspaces"))}
      ${rows.length > 0 ? html`<ul class="card list">${rows}</ul>` : emptyState(request.t("No workspace"), request.t("Create one below, or ask to be invited."))}
      ${section(request.t("New workspace"), form(request, { action: request.url("workspaces") }, fields))}`,
  );
}

export function settingsPage(request: TenantRequest, { roles, overrides, sections, withoutTwoFactor }: Settings): Html {
  const { tenant, permissions } = request;
  const name = html`${input(request, { name: "name", label: request.t("Name"), value: tenant.name, required: true })}<div class="actions"><button>${request.t("Rename")}</button></div>`;
  return workspaceLayout(
    request,
    request.t("Settings"),
    html`
      ${pageHeader(request.t("Settings"))}
      ${settingsTabs(request, "settings")}
      ${permissions.has("workspace.rename") && section(request.t("Workspace"), form(request, { action: tenantUrl(request, "settings"), method: "PUT" }, name))}
      ${sections}
      ${request.role === "owner" && [rolesSection(request, roles, overrides), twoFactorRuleSection(request, withoutTwoFactor)]}
      ${leaveSection(request)}
      ${request.role === "owner" && deleteSection(request)}`,
  );
}

export function leaveSection(request: TenantRequest): Html {
  const { t, tenant } = request;
  const leave = form(
    request,
    { action: tenantUrl(request, "settings.leave") },
    html`<button class="danger">${t("Leave :company", { company: tenant.name })}</button>`,
  );
  const question = t("Any API keys and open invitations that you made here are deleted.");
  return section(
    t("Leave"),
    html`<p class="muted">${t("You would need a new invitation to come back.")}</p><div class="actions">${confirmStep({ label: t("Leave this workspace"), question }, leave)}</div>`,
  );
}

const settingsTabs = (request: TenantRequest, current: string): Content =>
  request.permissions.has("api_keys.manage") &&
  tabs(request.t("Settings"), tenantUrl(request, current), [
    [request.t("General"), tenantUrl(request, "settings")],
    [request.t("API keys"), tenantUrl(request, "apiKeys")],
  ]);

/** The permissions that the user holds, and so may pass on. */
function permissionChoices({ permissions, t }: TenantRequest, roles: Roles): Record<string, string> {
  const held = Object.entries(roles.permissions).filter(([name]) => permissions.has(name));
  return Object.fromEntries(held.map(([name, description]) => [name, t.message(description)]));
}

function rolesSection(request: TenantRequest, roles: Roles, overrides: Overrides): Html {
  const group = (role: Role): Content => [
    html`<input type="hidden" name="shown_roles[]" value="${role}">`,
    checkboxes(request, {
      name: `${role}[]`,
      label: roleName(request.t, role),
      choices: permissionChoices(request, roles),
      checked: roles.of(role, overrides),
    }),
  ];
  const fields = html`
    <p class="muted">${request.t("Owners may do everything. Admins may also do whatever members may.")}</p>
    <input type="hidden" name="shows_members_read" value="1">
    <div class="grid">${roles.names.slice(1).toReversed().map(group)}</div>
    <div class="actions"><button>${request.t("Save permissions")}</button></div>`;
  return section(
    request.t("Roles"),
    form(request, { action: tenantUrl(request, "settings.roles"), method: "PUT" }, fields),
  );
}

function twoFactorRuleSection(request: TenantRequest, count: number): Html {
  const { t } = request;
  const required = checkbox(request, {
    name: "required",
    label: t("Require it of every member"),
    hint: t("A member who has it off is shut out, with their API keys, until they turn it on."),
    checked: request.tenant.requires_two_factor,
  });
  const lacking =
    count > 0 &&
    html`<p class="muted">${t(":count member has it off.|:count members have it off.", { count })} <a href="${tenantUrl(request, "members")}">${t("See who")}</a></p>`;
  const fields = html`${required}${lacking}<div class="actions"><button>${t("Save rule")}</button></div>`;
  return section(
    t("Two-factor authentication"),
    form(request, { action: tenantUrl(request, "settings.twoFactor"), method: "PUT" }, fields),
  );
}

function deleteSection(request: TenantRequest): Html {
  const fields = html`
    <p class="muted">${request.t("This deletes everything in the workspace, for everyone, and can't be undone.")}</p>
    ${input(request, { name: "confirmation", label: request.t("Type “:company” to confirm", { company: request.tenant.name }), required: true, autocomplete: "off" })}
    <div class="actions"><button class="danger">${request.t("Delete workspace")}</button></div>`;
  return section(
    request.t("Delete"),
    form(request, { action: tenantUrl(request, "settings.destroy"), method: "DELETE" }, fields),
  );
}

export const apiKeysSection = (request: TenantRequest): Content =>
  request.permissions.has("api_keys.manage") &&
  section(
    request.t("API keys"),
    html`
      <p class="muted">${request.t("Keys let other programs use this workspace.")} <a href="${request.url("api.docs")}">${request.t("API documentation")}</a></p>
      <div class="actions"><a class="button secondary" href="${tenantUrl(request, "apiKeys")}">${request.t("Manage API keys")}</a></div>`,
  );

export function apiKeysPage(
  request: TenantRequest,
  roles: Roles,
  { keys, creators, now }: Keys,
  created?: string,
): Html {
  const { t } = request;
  const revoke = ({ id, name }: ApiKeyRow): Html =>
    confirmStep(
      { label: t("Revoke"), question: t("Whatever uses it will stop working.") },
      form(
        request,
        { action: tenantUrl(request, "apiKeys.destroy", { id }), method: "DELETE" },
        html`<button class="danger">${t("Revoke :name", { name })}</button>`,
      ),
    );
  const validity = ({ expires_at }: ApiKeyRow): Content => {
    if (!expires_at) return t("never expires");
    const day = t.date(expires_at);
    return expires_at > now ? t("until :day", { day }) : badge(t("expired on :day", { day }), "error");
  };
  const list = table(request, {
    caption: t("API keys"),
    rows: keys,
    columns: [
      { label: t("Name"), cell: ({ name, hint }) => html`<strong>${name}</strong> <code>${hint}…</code>` },
      { label: t("It may"), cell: ({ scopes }) => scopes.map((scope) => [badge(scope), " "]) },
      {
        label: t("Made by"),
        cell: ({ id, created_at }) => html`<p>${creators.get(id)?.name}</p><p class="meta">${t.date(created_at)}</p>`,
      },
      { label: t("Last used"), cell: ({ last_used_at }) => (last_used_at ? t.dateTime(last_used_at) : t("never")) },
      { label: t("Valid"), cell: validity },
      { label: t("Revoke"), cell: revoke, kind: "actions" },
    ],
    empty: emptyState(t("No API keys"), t("A key acts for the person who made it, and stops working if they leave.")),
  });
  const choices = permissionChoices(request, roles);
  const fields = html`
    ${input(request, { name: "name", label: request.t("Name"), required: true, hint: request.t("What will use it.") })}
    ${checkboxes(request, { name: "scopes[]", label: request.t("It may"), choices, checked: [] })}
    ${numberInput(request, { name: "days", label: request.t("Days until it expires"), hint: request.t("Leave this blank for a key that doesn't.") })}
    <div class="actions"><button>${request.t("Create key")}</button></div>`;
  return workspaceLayout(
    request,
    request.t("API keys"),
    html`
      ${pageHeader(request.t("API keys"))}
      ${settingsTabs(request, "apiKeys")}
      ${created && section(request.t("Copy your new key now"), html`<p><code class="secret">${created}</code></p><p class="muted">${request.t("It is not stored, and won't be shown again.")}</p>`)}
      ${list}
      ${section(request.t("New key"), form(request, { action: tenantUrl(request, "apiKeys") }, fields))}`,
  );
}
