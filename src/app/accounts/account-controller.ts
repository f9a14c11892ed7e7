import type { EmailChangeService, PasswordResetService, UserRepository } from "#framework/accounts";
import type { Authenticator, Devices, SessionRequest, SignInHistory, UserRequest } from "#framework/auth";
import { ValidationError } from "#framework/errors";
import type { Section } from "#framework/features";
import { page, type Response, redirect } from "#framework/http";
import { rememberLocale } from "../lang/choice.ts";
import { done } from "../layout/done.ts";
import { accountPage, confirmEmailPage } from "./account-views.ts";
import { carried } from "./carried.ts";
import { confirmPassword } from "./confirm-password.ts";
import type { EmailChangeInput, PasswordChangeInput, ProfileInput, RegionInput, TokenInput } from "./schemas.ts";
import { deadLinkPage } from "./views.ts";

interface Options {
  users: UserRepository;
  auth: Authenticator;
  passwords: PasswordResetService;
  emails: EmailChangeService;
  devices: Devices;
  history: SignInHistory;
  sections: readonly Section<UserRequest>[];
}

const back = (request: UserRequest, text: string): Response => done(request, text, request.url("account"));
const deadLink = (request: SessionRequest): Response => page(deadLinkPage(request, "account"), { status: 410 });

export class AccountController {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  async show(request: UserRequest): Promise<Response> {
    const devices = await this.#options.devices.of(request.user, request.session);
    const signIns = await this.#options.history.of(request.user);
    const sections = await Array.fromAsync(this.#options.sections, (section) => section(request));
    return page(accountPage(request, { devices, signIns, sections }));
  }

  async rename(request: UserRequest<{ body: ProfileInput }>): Promise<Response> {
    await this.#options.users.changeName(request.user, request.body.name);
    return back(request, request.t("Name changed."));
  }

  async setRegion(request: UserRequest<{ body: RegionInput }>): Promise<Response> {
    const { user, body } = request;
    if (body.locale !== null && body.locale !== user.locale && !request.locales.includes(body.locale)) {
      throw new ValidationError({ locale: [request.t("Choose a language from the list.")] });
    }
    request.user = await this.#options.users.by(user).update(user.id, body);
    const response = back(request, request.t("Language and time zone saved."));
    return body.locale ? rememberLocale(body.locale, response) : response.cookie("locale", "", { maxAgeSeconds: 0 });
  }

  async changePassword(request: UserRequest<{ body: PasswordChangeInput }>): Promise<Response> {
    const { auth, passwords } = this.#options;
    await confirmPassword(auth, request, "current_password");
    auth.startSession(request, await passwords.change(request.user, request.body.new_password));
    return back(request, request.t("Password changed. Your other devices are signed out."));
  }

  async requestEmailChange(request: UserRequest<{ body: EmailChangeInput }>): Promise<Response> {
    const { user, body } = request;
    if (body.email === user.email) throw new ValidationError({ email: [request.t("This is your address already.")] });
    await confirmPassword(this.#options.auth, request, "password");
    await this.#options.emails.request(user, body.email);
    return back(request, request.t("Follow the link that we have sent to :email.", { email: body.email }));
  }

  async showEmailChange(request: SessionRequest): Promise<Response> {
    const token = carried(request, "token");
    if (!request.user) return this.#toSignIn(request, token);
    const email = await this.#options.emails.find(token, request.user);
    return email ? page(confirmEmailPage(request, token, email)) : deadLink(request);
  }

  async confirmEmailChange(request: UserRequest<{ body: TokenInput }>): Promise<Response> {
    const result = await this.#options.emails.complete(request.body.token, request.user);
    if (result.ok) return back(request, request.t("Your address is now :email.", { email: result.value.email }));
    if (result.reason === "taken") throw new ValidationError({ _: [request.t("Another account has this address.")] });
    return deadLink(request);
  }

  async signOutDevice(request: UserRequest<{ params: { id: string } }>): Promise<Response> {
    await this.#options.devices.signOut(request.user, request.params.id);
    return back(request, request.t("That device is signed out."));
  }

  // The present address isn't named, since the link may have gone to a mistyped one.
  async #toSignIn(request: SessionRequest, token: string): Promise<Response> {
    const email = await this.#options.emails.addressOf(token);
    if (!email) return deadLink(request);
    const text = request.t("Sign in with your old address, not with :email. It changes once you have confirmed.", {
      email,
    });
    request.session.flash({ kind: "info", text });
    return redirect(request.url("login", { next: request.url("account.email.confirm", { token }) }));
  }
}
