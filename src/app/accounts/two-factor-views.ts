import type { TenantRow } from "#framework/accounts";
import type { UserRequest } from "#framework/auth";
import { form } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { section } from "../layout/components.ts";
import { cardLayout } from "../layout/layouts.ts";
import { codeInput, currentPassword } from "./views.ts";

export const twoFactorSection = (request: UserRequest, on: boolean): Html =>
  section(
    request.t("Two-factor authentication"),
    html`
      <p class="muted">${on ? request.t("On. Signing in also asks for a code.") : request.t("Off. With it on, a stolen password is not enough to sign in.")}</p>
      <div class="actions"><a class="button secondary" href="${request.url("account.twoFactor")}">${on ? request.t("Manage") : request.t("Set up")}</a></div>`,
  );

// A user who has no password is asked to confirm in another way, once the form is sent.
const passwordIfAny = (request: UserRequest): Content => request.user.password_hash !== "" && currentPassword(request);

const twoFactorCard = (request: UserRequest, title: string, content: Html): Html =>
  cardLayout(
    request,
    title,
    content,
    html`<a href="${request.url("account")}">${request.t("Back to your account")}</a>`,
  );

/** `codesLeft` is `undefined` while it is off. `requiring` are the user's workspaces that require it. */
export function twoFactorPage(request: UserRequest, codesLeft: number | undefined, requiring: TenantRow[]): Html {
  const action = request.url("account.twoFactor");
  const leave = requiring.map(
    ({ id, name }) =>
      html`<p><a href="${request.url("workspace.closed", { tenant_id: id })}">${request.t("Leave :company instead", { company: name })}</a></p>`,
  );
  const names = requiring.map(({ name }) => name).join(", ");
  const warning =
    requiring.length > 0 &&
    html`<p class="notice warning">${request.t("It is required in :names. With it off, you and your API keys are shut out there until you turn it on again.", { names })}</p>`;
  const content =
    codesLeft === undefined
      ? html`<p class="muted">${request.t("You will need an authenticator app on your phone.")}</p>${form(request, { action }, html`${passwordIfAny(request)}<button>${request.t("Continue")}</button>`)}${leave}`
      : html`
        <p class="muted">${request.t("It is on, with :count recovery code left.|It is on, with :count recovery codes left.", { count: codesLeft })} ${request.t("For a new phone, turn it off and on again.")}</p>
        ${form(request, { action: request.url("account.twoFactor.codes") }, html`<button class="secondary">${request.t("Replace recovery codes")}</button>`)}
        <h2>${request.t("Turn it off")}</h2>
        ${warning}
        ${form(request, { action, method: "DELETE" }, html`${passwordIfAny(request)}${codeInput(request, false)}<button class="danger">${request.t("Turn off")}</button>`)}`;
  return twoFactorCard(request, request.t("Two-factor authentication"), content);
}

export function twoFactorSetUpPage(request: UserRequest, { secret, qrCode }: { secret: string; qrCode: Html }): Html {
  const content = html`
    <div class="qr" role="img" aria-label="${request.t("QR code for your authenticator app")}">${qrCode}</div>
    <p class="muted">${request.t("Or type this key:")} <code class="secret">${secret}</code></p>
    ${form(request, { action: request.url("account.twoFactor.confirm") }, html`${codeInput(request, false, request.t("The six digits that the app shows."))}<button>${request.t("Turn on")}</button>`)}`;
  return twoFactorCard(request, request.t("Scan this with your app"), content);
}

/** `wanted` is the page that sent the user here. */
export const recoveryCodesPage = (request: UserRequest, codes: string[], wanted?: string): Html =>
  twoFactorCard(
    request,
    request.t("Save your recovery codes"),
    html`<p>${request.t("Two-factor is on. If you lose your phone, each of these signs you in once. They won't be shown again.")}</p><pre class="secret">${codes.join("\n")}</pre>${wanted && html`<a class="button" href="${wanted}">${request.t("Continue")}</a>`}`,
  );
