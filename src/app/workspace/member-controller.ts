import type { Invitations, Role, Team, Workspaces } from "#framework/accounts";
import type { ApiKeys, Guards, TenantRequest, TwoFactor } from "#framework/auth";
import { page, type Response, redirect } from "#framework/http";
import type { Quotas } from "#framework/quotas";
import { done } from "../layout/done.ts";
import { tenantUrl } from "../layout/navigation.ts";
import { membersPage } from "./member-views.ts";
import type { InvitationInput, PageQuery, RoleInput } from "./schemas.ts";

type ByUser = { params: { user_id: number } };

const back = (request: TenantRequest, text: string): Response => done(request, text, tenantUrl(request, "members"));

interface Options {
  team: Team;
  invitations: Invitations;
  workspaces: Workspaces;
  guards: Guards;
  quotas: Quotas;
  keys: ApiKeys;
  twoFactor: TwoFactor;
}

export class MemberController {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  async index(request: TenantRequest<{ query?: PageQuery }>): Promise<Response> {
    const { team, workspaces, invitations, keys, twoFactor } = this.#options;
    const { tenant } = request;
    const members = await team.members(tenant, request.query?.page ?? 1);
    const grantable = await workspaces.grantableBy(request);
    if (grantable.length === 0) return page(membersPage(request, { members, invitations: [], grantable }));
    const forManagers = {
      invitations: await invitations.list(tenant),
      keyMakers: Array.from((await keys.creatorsOf(tenant)).values(), ({ id }) => id),
      withoutTwoFactor: await twoFactor.lackingIn(tenant),
    };
    return page(membersPage(request, { members, grantable, ...forManagers }));
  }

  invite(request: TenantRequest<{ body: InvitationInput }>): Promise<Response> {
    return this.#giving(request, request.body.role, async () => {
      await this.#options.quotas.claim(request.tenant, "members");
      await this.#options.invitations.invite(request.tenant, request.user, request.body);
      return back(request, request.t("An invitation is on its way to :email.", { email: request.body.email }));
    });
  }

  async revoke(request: TenantRequest<{ params: { id: number } }>): Promise<Response> {
    await this.#options.invitations.revoke(request.tenant, request.user, request.params.id);
    return back(request, request.t("Invitation revoked."));
  }

  update(request: TenantRequest<ByUser & { body: RoleInput }>): Promise<Response> {
    return this.#giving(request, request.body.role, async () => {
      const { tenant, user, params, body } = request;
      const before = await this.#options.workspaces.find(tenant, { id: params.user_id });
      await this.#options.team.changeRole(tenant, user, params.user_id, body.role);
      if (before?.role !== body.role) return this.#backIfAllowed(request, request.t("Role changed."));
      request.session.flash({ kind: "info", text: request.t("They have that role already, so nothing was changed.") });
      return redirect(tenantUrl(request, "members"));
    });
  }

  async destroy(request: TenantRequest<ByUser>): Promise<Response> {
    const { user_id } = request.params;
    await this.#options.team.remove(request.tenant, request.user, user_id);
    return done(
      request,
      request.t("Member removed."),
      user_id === request.user.id ? request.url("workspaces") : tenantUrl(request, "members"),
    );
  }

  async transfer(request: TenantRequest<ByUser>): Promise<Response> {
    await this.#options.team.transferOwnership(request.tenant, request.user, request.params.user_id);
    return this.#backIfAllowed(request, request.t("Ownership transferred. You are now an admin."));
  }

  // Someone who has changed their own role may no longer see the members.
  async #backIfAllowed(request: TenantRequest, text: string): Promise<Response> {
    const own = await this.#options.workspaces.find(request.tenant, request.user);
    return done(request, text, tenantUrl(request, own?.permissions.has("members.read") ? "members" : "dashboard"));
  }

  // Making an owner takes a recent confirmation. Anyone who isn't one is refused by the service, without the detour.
  #giving(request: TenantRequest, role: Role, give: () => Promise<Response>): Promise<Response> {
    return role === "owner" && request.role === "owner" ? this.#options.guards.whenConfirmed(request, give) : give();
  }
}
