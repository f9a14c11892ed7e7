import type { Team, Workspaces } from "#framework/accounts";
import type { TenantRequest, TwoFactor } from "#framework/auth";
import { ValidationError } from "#framework/errors";
import type { Features } from "#framework/features";
import { page, type Response, redirect } from "#framework/http";
import { done } from "../layout/done.ts";
import { tenantUrl } from "../layout/navigation.ts";
import { closedPage } from "./closed-views.ts";
import { roleName } from "./roles.ts";
import type { DeletionInput, NameInput, PermissionsInput, TwoFactorRuleInput } from "./schemas.ts";
import { settingsPage } from "./settings-views.ts";

interface Options {
  team: Team;
  workspaces: Workspaces;
  twoFactor: TwoFactor;
  sections: Features["sections"];
}

export class SettingsController {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  async show(request: TenantRequest): Promise<Response> {
    const overrides = await this.#options.workspaces.overridesOf(request.tenant);
    const sections = await Array.fromAsync(this.#options.sections.settings, (section) => section(request));
    const unprotected = request.role === "owner" ? await this.#options.twoFactor.lackingIn(request.tenant) : new Set();
    const { roles } = this.#options.workspaces;
    return page(settingsPage(request, { roles, overrides, sections, withoutTwoFactor: unprotected.size }));
  }

  /** For a member of a workspace that is suspended, or that requires two-factor of them. */
  async closed(request: TenantRequest): Promise<Response> {
    const { tenant, user } = request;
    const needsTwoFactor = tenant.requires_two_factor && !(await this.#options.twoFactor.isOn(user));
    const isSuspended = tenant.standing?.suspension !== undefined;
    if (!isSuspended && !needsTwoFactor) return redirect(tenantUrl(request, "dashboard"));
    const open = needsTwoFactor ? [] : this.#options.sections.suspended;
    const sections = await Array.fromAsync(open, (section) => section(request));
    return page(closedPage(request, { needsTwoFactor, sections }));
  }

  async rename(request: TenantRequest<{ body: NameInput }>): Promise<Response> {
    await this.#options.team.rename(request.tenant, request.user, request.body.name);
    return done(request, request.t("Workspace renamed."), tenantUrl(request, "settings"));
  }

  async setPermissions(request: TenantRequest<{ body: PermissionsInput }>): Promise<Response> {
    const { tenant, user, body, t } = request;
    const { team, workspaces } = this.#options;
    const { roles } = workspaces;
    const before = await workspaces.overridesOf(tenant);
    // A form from before members.read has no box for it, and so can't have unticked it.
    for (const role of body.shows_members_read ? [] : roles.names) {
      if (roles.of(role, before).includes("members.read")) body[role]?.push("members.read");
    }
    await team.setPermissions(tenant, user, body);
    const saved = await workspaces.overridesOf(tenant);
    const exceptions = roles.names.flatMap((role) => {
      const unticked = roles.inheritedBy(role, saved).filter((name) => body[role]?.includes(name) === false);
      const labels = unticked.map((name) => `“${t.message(roles.permissions[name] ?? name)}”`).join(", ");
      return labels
        ? t(":role has :labels all the same, since a lower role has.", { role: roleName(t, role), labels })
        : [];
    });
    for (const role of roles.names) {
      if (body[role]?.includes("members.manage") && !body[role].includes("members.read"))
        exceptions.push(t(":role sees the members all the same, since it manages them.", { role: roleName(t, role) }));
    }
    if (exceptions.length === 0) return done(request, t("Permissions saved."), tenantUrl(request, "settings"));
    request.session.flash({ kind: "info", text: [...exceptions, t("The rest is saved.")].join(" ") });
    return redirect(tenantUrl(request, "settings"));
  }

  async setTwoFactorRule(request: TenantRequest<{ body: TwoFactorRuleInput }>): Promise<Response> {
    const { tenant, user, body, t } = request;
    if (body.required && !(await this.#options.twoFactor.isOn(user)))
      throw new ValidationError({ required: [t("Turn on two-factor for your own account first.")] });
    await this.#options.team.requireTwoFactor(tenant, user, body.required);
    const text = body.required ? t("Members now need two-factor.") : t("Members don't need two-factor.");
    return done(request, text, tenantUrl(request, "settings"));
  }

  async leave(request: TenantRequest): Promise<Response> {
    await this.#options.team.leave(request.tenant, request.user);
    return done(
      request,
      request.t("You have left :company.", { company: request.tenant.name }),
      request.url("workspaces"),
    );
  }

  async destroy(request: TenantRequest<{ body: DeletionInput }>): Promise<Response> {
    const { tenant, user, body } = request;
    if (body.confirmation !== tenant.name)
      throw new ValidationError({ confirmation: [request.t("Type the workspace's name exactly.")] });
    await this.#options.team.delete(tenant, user);
    return done(request, request.t(":company has been deleted.", { company: tenant.name }), request.url("workspaces"));
  }
}
