import type { SessionRequest } from "#framework/auth";
import { phrase } from "#framework/i18n";
import { type Content, type Html, html } from "#framework/view";
import { visitorLayout } from "../layout/layouts.ts";

const FEATURES = [
  [phrase("Private by design"), phrase("What a workspace keeps, no other workspace can reach.")],
  [phrase("Made for teams"), phrase("Invite people, give them roles, and see who changed what.")],
  [phrase("Works anywhere"), phrase("Plain, fast pages on any screen, in light or dark.")],
] as const;

const signUp = (request: SessionRequest): Html => html`
  <p class="lead">${request.t("Create a workspace in a minute, and write down what matters.")}</p>
  <div class="actions"><a class="button" href="${request.url("signup")}">${request.t("Sign up")}</a></div>`;

export const landingPage = (request: SessionRequest, maySignUp: boolean, sections?: Content): Html =>
  visitorLayout(
    request,
    request.t("Welcome"),
    html`
      <div class="hero">
        <h1>${request.t("One place for your team’s work")}</h1>
        ${maySignUp ? signUp(request) : html`<p class="lead">${request.t("To join, follow the link in your invitation.")}</p>`}
      </div>
      <div class="grid">
        ${FEATURES.map(([title, text]) => html`<section class="card"><h2>${request.t(title)}</h2><p class="muted">${request.t(text)}</p></section>`)}
      </div>
      ${sections}`,
  );
