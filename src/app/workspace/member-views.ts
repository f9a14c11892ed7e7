import type { InvitationRow, Member, OpenInvitation, Role } from "#framework/accounts";
import type { SessionRequest, TenantRequest } from "#framework/auth";
import type { Page } from "#framework/orm";
import { badge, confirmStep, form, input, pagination, select, timeZoneInput } from "#framework/ui";
import { attributes, type Content, type Html, html } from "#framework/view";
import { newPasswordInput } from "../accounts/views.ts";
import { listRow, pageHeader, section } from "../layout/components.ts";
import { cardLayout, workspaceLayout } from "../layout/layouts.ts";
import { tenantUrl } from "../layout/navigation.ts";

import { RANKS, roleName, USUAL_ROLE } from "./roles.ts";

interface People {
  members: Page<Member>;
  invitations: InvitationRow[];
  grantable: Role[];
  /** The id of each API key's creator. Only those who manage members get this and the next. */
  keyMakers?: readonly number[];
  withoutTwoFactor?: ReadonlySet<number>;
}

export function membersPage(request: TenantRequest, people: People): Html {
  const { members, invitations, grantable } = people;
  const choices = Object.fromEntries(grantable.map((role) => [role, roleName(request.t, role)]));
  const fields = html`
    ${input(request, { name: "email", label: request.t("Email"), type: "email", required: true })}
    ${select(request, { name: "role", label: request.t("Role"), choices, value: USUAL_ROLE })}
    <div class="actions"><button>${request.t("Send invitation")}</button></div>`;
  const invited = invitations.map(({ id, email, role, expires_at }) => {
    const revoke = form(
      request,
      { action: tenantUrl(request, "invitations.destroy", { id }), method: "DELETE" },
      html`<button class="danger">${request.t("Revoke")}</button>`,
    );
    return listRow(
      email,
      `${roleName(request.t, role)} · ${request.t("until :day", { day: request.t.date(expires_at) })}`,
      grantable.includes(role) && revoke,
    );
  });
  return workspaceLayout(
    request,
    request.t("Members"),
    html`
      ${pageHeader(request.t("Members"))}
      <ul class="card list">${members.items.map((member) => memberRow(request, member, people))}</ul>
      ${pagination(request, members, (page) => tenantUrl(request, "members", { page }))}
      ${invited.length > 0 && html`<h2>${request.t("Invited")}</h2><ul class="card list">${invited}</ul>`}
      ${grantable.length > 0 && section(request.t("Invite someone"), form(request, { action: tenantUrl(request, "invitations.store") }, fields))}`,
  );
}

function memberRow(request: TenantRequest, { user_id, name, email, role }: Member, people: People): Html {
  const { grantable, withoutTwoFactor } = people;
  const twoFactor = withoutTwoFactor?.has(user_id)
    ? badge(request.t("No two-factor"), request.tenant.requires_two_factor ? "warning" : "neutral")
    : withoutTwoFactor && badge(request.t("Two-factor on"), "success");
  const detail = [email, " ", twoFactor];
  const isSelf = user_id === request.user.id;
  const title = isSelf ? request.t(":name (you)", { name }) : name;
  if (grantable.length === 0 || (RANKS.includes(role) && !grantable.includes(role)))
    return listRow(title, detail, badge(roleName(request.t, role)));
  const options = grantable.map(
    (value) => html`<option ${attributes({ value, selected: value === role })}>${roleName(request.t, value)}</option>`,
  );
  const action = tenantUrl(request, "members.update", { user_id });
  const change = form(
    request,
    { action, method: "PUT" },
    html`<div class="inline"><select name="role" aria-label="${request.t("Role of :name", { name })}">${options}</select><button class="secondary">${request.t("Change role")}</button></div>`,
  );
  const remove = form(
    request,
    { action, method: "DELETE" },
    html`${removalWarning(request, user_id, people)}<button class="danger">${request.t("Remove :name", { name })}</button>`,
  );
  const transfer = form(
    request,
    { action: tenantUrl(request, "members.transfer", { user_id }) },
    html`<button class="danger">${request.t("Transfer ownership to :name", { name })}</button>`,
  );
  return listRow(title, detail, [
    change,
    !isSelf && confirmStep({ label: request.t("More") }, [request.role === "owner" && transfer, remove]),
  ]);
}

function removalWarning({ t }: TenantRequest, userId: number, { invitations, keyMakers = [] }: People): Content {
  const keys = keyMakers.filter((id) => id === userId).length;
  const sent = invitations.filter(({ inviter_id }) => inviter_id === userId).length;
  const warnings = [
    keys > 0 && t("Removing them deletes their API key.|Removing them deletes their :count API keys.", { count: keys }),
    sent > 0 &&
      t(
        "Removing them revokes the invitation that they sent.|Removing them revokes the :count invitations that they sent.",
        { count: sent },
      ),
  ];
  return warnings.map((text) => text && html`<p class="notice warning">${text}</p>`);
}

export function invitationPage(
  request: SessionRequest,
  token: string,
  { tenant, email, role, hasAccount }: OpenInvitation,
): Html {
  const hidden = html`<input type="hidden" name="token" value="${token}">`;
  let step: Html;
  if (request.user?.email === email) {
    step = form(
      request,
      { action: request.url("invitations.accept") },
      html`${hidden}<button>${request.t("Accept invitation")}</button>`,
    );
  } else if (request.user) {
    step = html`<p class="notice info">${request.t("You are signed in as :email. Sign out, and open the link again.", { email: request.user.email })}</p>`;
  } else if (hasAccount) {
    step = html`<a class="button" href="${request.url("login", { next: request.url("invitations.accept", { token }) })}">${request.t("Sign in to accept")}</a>`;
  } else {
    const name = input(request, {
      name: "name",
      label: request.t("Your name"),
      autocomplete: "name",
      required: true,
      autofocus: true,
    });
    step = form(
      request,
      { action: request.url("invitations.join", { token }) },
      html`${hidden}${name}${newPasswordInput(request, email, false)}${timeZoneInput(request)}<button>${request.t("Create account and join")}</button>`,
    );
  }
  return cardLayout(
    request,
    request.t("Join :company", { company: tenant.name }),
    html`<p class="muted">${request.t(":email is invited. Role: :role.", { email, role: roleName(request.t, role) })}</p>${step}`,
  );
}

export const deadInvitationPage = (request: SessionRequest): Html =>
  cardLayout(
    request,
    request.t("This invitation no longer works"),
    html`<p>${request.t("It has expired, been used or been revoked. Ask the person who sent it for a new one.")}</p>`,
  );
