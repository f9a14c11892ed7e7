import type { Device, SessionRequest, SignInRow, UserRequest } from "#framework/auth";
import { badge, form, input, select } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { languageName } from "../lang/choice.ts";
import { listRow, pageHeader, section } from "../layout/components.ts";
import { accountLayout, cardLayout } from "../layout/layouts.ts";
import { deviceName, signInHistory } from "./security-views.ts";
import { currentPassword } from "./views.ts";

const submit = (label: string): Html => html`<div class="actions"><button>${label}</button></div>`;

export function accountPage(
  request: UserRequest,
  { devices, signIns, sections }: { devices: Device[]; signIns: SignInRow[]; sections: Content },
): Html {
  const { user } = request;
  const name = html`${input(request, { name: "name", label: request.t("Your name"), value: user.name, autocomplete: "name", required: true })}${submit(request.t("Change name"))}`;
  const email = html`
    <p class="muted">${request.t("It is now :email. We will send a link to the new one.", { email: user.email })}</p>
    ${input(request, { name: "email", label: request.t("New email"), type: "email", autocomplete: "email", required: true })}
    ${currentPassword(request)}${submit(request.t("Change email"))}`;
  const password = html`
    ${currentPassword(request, "current_password")}
    ${input(request, { name: "new_password", label: request.t("New password"), type: "password", autocomplete: "new-password", required: true, hint: request.t("At least 8 characters.") })}
    ${submit(request.t("Change password"))}`;
  const rows = devices.map((device) => {
    const signOut = form(
      request,
      { action: request.url("account.device", { id: device.id }), method: "DELETE" },
      html`<button class="secondary">${request.t("Sign it out")}</button>`,
    );
    return listRow(
      deviceName(request, device.agent, device.kind === "api"),
      `${device.ip} · ${request.t("since :day", { day: request.t.date(device.since) })}`,
      device.current ? badge(request.t("This device"), "success") : signOut,
    );
  });
  return accountLayout(
    request,
    request.t("Account"),
    html`
      ${pageHeader(request.t("Account"))}
      ${!user.password_hash && html`<p class="notice info"><span>${request.t("You have no password yet, and the changes below need one.")} <a href="${request.url("password.forgot")}">${request.t("Choose a password")}</a></span></p>`}
      ${section(request.t("Name"), form(request, { action: request.url("account"), method: "PUT" }, name))}
      ${section(request.t("Language and time zone"), regionForm(request))}
      ${section(request.t("Email"), form(request, { action: request.url("account.email") }, email))}
      ${section(request.t("Password"), form(request, { action: request.url("account.password"), method: "PUT" }, password))}
      ${sections}
      <h2>${request.t("Signed-in devices")}</h2>
      <ul class="card list">${rows}</ul>
      ${signInHistory(request, signIns)}`,
  );
}

function regionForm(request: UserRequest): Html {
  const { locale, time_zone } = request.user;
  const languages = [...request.locales, ...(locale ? [locale] : [])].map((each) => [each, languageName(each)]);
  const zones = ["UTC", ...Intl.supportedValuesOf("timeZone"), time_zone ?? "UTC"].map((zone) => [
    zone,
    zone.replaceAll("_", " "),
  ]);
  const fields = html`
    ${select(request, { name: "locale", label: request.t("Language"), value: locale, choices: { "": request.t("As the browser asks"), ...Object.fromEntries(languages) } })}
    ${select(request, { name: "time_zone", label: request.t("Time zone"), value: time_zone, choices: Object.fromEntries(zones) })}
    ${submit(request.t("Save"))}`;
  return form(request, { action: request.url("account.region"), method: "PUT" }, fields);
}

export function confirmEmailPage(request: SessionRequest, token: string, email: string): Html {
  const fields = html`<input type="hidden" name="token" value="${token}"><p>${request.t("You will sign in as :email.", { email })}</p><button>${request.t("Use this address")}</button>`;
  return cardLayout(
    request,
    request.t("Change your email"),
    form(request, { action: request.url("account.email.confirm", { token }) }, fields),
  );
}
