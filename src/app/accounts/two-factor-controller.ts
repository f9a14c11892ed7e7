import { hash } from "node:crypto";
import type { Workspaces } from "#framework/accounts";
import { type Authenticator, type Guards, type TwoFactor, takeWantedPage, type UserRequest } from "#framework/auth";
import { ValidationError } from "#framework/errors";
import { page, type Response, redirect } from "#framework/http";
import { phrase } from "#framework/i18n";
import { done } from "../layout/done.ts";
import { confirmPassword } from "./confirm-password.ts";
import type { CodeInput, CurrentPasswordInput } from "./schemas.ts";
import { recoveryCodesPage, twoFactorPage, twoFactorSetUpPage } from "./two-factor-views.ts";

// Ties a secret to the session that asked for it, so that no other of the user's sessions can use it.
const SETTING_UP = "settingUpTwoFactor";

interface Options {
  twoFactor: TwoFactor;
  auth: Authenticator;
  guards: Guards;
  workspaces: Workspaces;
}

/** Turning two-factor on and off. Signing in with it is in the session controller. */
export class TwoFactorController {
  readonly #twoFactor: TwoFactor;
  readonly #auth: Authenticator;
  readonly #guards: Guards;
  readonly #workspaces: Workspaces;

  constructor({ twoFactor, auth, guards, workspaces }: Options) {
    this.#twoFactor = twoFactor;
    this.#auth = auth;
    this.#guards = guards;
    this.#workspaces = workspaces;
  }

  async show(request: UserRequest): Promise<Response> {
    const { user } = request;
    const setUp = await this.#ownSetUp(request);
    if (setUp) return page(twoFactorSetUpPage(request, setUp));
    const codesLeft = (await this.#twoFactor.isOn(user)) ? await this.#twoFactor.recoveryCodesLeft(user) : undefined;
    const tenants = (await this.#workspaces.of(user)).map(({ tenant }) => tenant);
    const requiring = tenants.filter((tenant) => tenant.requires_two_factor);
    return page(twoFactorPage(request, codesLeft, requiring));
  }

  begin(request: UserRequest<{ body: CurrentPasswordInput }>): Promise<Response> {
    return this.#onceProved(request, async () => {
      await this.#twoFactor.begin(request.user);
      request.session.set(SETTING_UP, hash("sha256", (await this.#twoFactor.setUp(request.user))?.secret ?? ""));
      return redirect(request.url("account.twoFactor"));
    });
  }

  async confirm(request: UserRequest<{ body: CodeInput }>): Promise<Response> {
    const codes = (await this.#ownSetUp(request)) && (await this.#twoFactor.confirm(request.user, request.body.code));
    if (!codes) throw wrongCode();
    request.session.delete(SETTING_UP);
    return page(recoveryCodesPage(request, codes, takeWantedPage(request)));
  }

  async renewCodes(request: UserRequest): Promise<Response> {
    return page(recoveryCodesPage(request, await this.#twoFactor.renewRecoveryCodes(request.user)));
  }

  destroy(request: UserRequest<{ body: CurrentPasswordInput & CodeInput }>): Promise<Response> {
    return this.#onceProved(request, async () => {
      if (!(await this.#twoFactor.verify(request.user, request.body.code))) throw wrongCode();
      await this.#twoFactor.turnOff(request.user);
      return done(request, request.t("Two-factor authentication is off."), request.url("account"));
    });
  }

  // The password that these forms ask for counts as a confirmation. A user who has none confirms by mail.
  async #onceProved(
    request: UserRequest<{ body: CurrentPasswordInput }>,
    act: () => Promise<Response>,
  ): Promise<Response> {
    if (!request.user.password_hash) return this.#guards.whenConfirmed(request, act);
    await confirmPassword(this.#auth, request, "password");
    const response = await act();
    if (!this.#auth.isConfirmed(request.session)) this.#auth.confirm(request.session);
    return response;
  }

  async #ownSetUp({ user, session }: UserRequest): ReturnType<TwoFactor["setUp"]> {
    const isOpen = session.get(SETTING_UP) !== undefined && this.#auth.isConfirmed(session);
    const setUp = isOpen ? await this.#twoFactor.setUp(user) : undefined;
    return setUp && hash("sha256", setUp.secret) === session.get(SETTING_UP) ? setUp : undefined;
  }
}

export const wrongCode = (): Error => new ValidationError({ code: [phrase("This code is wrong, or has been used.")] });
