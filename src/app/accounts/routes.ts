import type { Guards } from "#framework/auth";
import type { Middleware, Router, Throttle } from "#framework/http";
import { AccountController } from "./account-controller.ts";
import { ConfirmationController } from "./confirmation-controller.ts";
import { PasswordResetController } from "./password-reset-controller.ts";
import { ProviderController } from "./provider-controller.ts";
import {
  CodeInput,
  ConfirmationInput,
  CurrentPasswordInput,
  EmailChangeInput,
  EmailInput,
  LoginInput,
  NextInput,
  PasswordChangeInput,
  PasswordInput,
  ProfileInput,
  RegionInput,
  ResetInput,
  SignupInput,
  TokenInput,
} from "./schemas.ts";
import { SessionController } from "./session-controller.ts";
import { SignupController } from "./signup-controller.ts";
import { TwoFactorController } from "./two-factor-controller.ts";

export function accountRoutes(router: Router, guards: Guards, throttle: Throttle): void {
  const limited = (name: string): [Middleware] => [throttle.perClient({ name, attempts: 10, windowSeconds: 60 })];
  const anyone = router.group("/", [guards.visitor]);

  anyone.get("/signup", [SignupController, "create"], { name: "signup", middleware: [guards.guest] });
  anyone.post("/signup", [SignupController, "store"], {
    middleware: limited("signup"),
    body: SignupInput,
    form: "create",
  });
  anyone.get("/signup/verify", [SignupController, "verify"], { name: "signup.verify" });
  anyone.post("/signup/verify", [SignupController, "complete"], {
    middleware: limited("verify"),
    body: PasswordInput,
    form: "verify",
  });

  anyone.get("/login", [SessionController, "create"], { name: "login", middleware: [guards.guest] });
  anyone.post("/login", [SessionController, "store"], {
    middleware: [throttle.perClient({ name: "login", attempts: 60, windowSeconds: 60 })],
    body: LoginInput,
    form: "create",
  });
  anyone.get("/login/code", [SessionController, "askForCode"], { name: "login.code" });
  anyone.post("/login/code", [SessionController, "checkCode"], { body: CodeInput, form: "askForCode" });
  anyone.get("/auth/{provider:slug}", [SessionController, "startOAuth"], {
    name: "oauth.start",
    middleware: limited("oauth"),
  });
  anyone.get("/auth/{provider:slug}/callback", [SessionController, "finishOAuth"], {
    name: "oauth.callback",
    middleware: limited("oauth-callback"),
  });
  anyone.post("/logout", [SessionController, "destroy"], { name: "logout" });

  anyone.get("/forgot-password", [PasswordResetController, "create"], { name: "password.forgot" });
  anyone.post("/forgot-password", [PasswordResetController, "store"], {
    middleware: limited("forgot"),
    body: EmailInput,
    form: "create",
  });
  anyone.get("/reset-password", [PasswordResetController, "edit"], { name: "password.reset" });
  anyone.post("/reset-password", [PasswordResetController, "update"], {
    middleware: limited("reset"),
    body: ResetInput,
    form: "edit",
  });

  const account = router.group("/account", [guards.signedIn]);
  account.get("/", [AccountController, "show"], { name: "account" });
  account.put("/", [AccountController, "rename"], { body: ProfileInput, form: "show" });
  account.put("/region", [AccountController, "setRegion"], { name: "account.region", body: RegionInput, form: "show" });
  account.put("/password", [AccountController, "changePassword"], {
    name: "account.password",
    body: PasswordChangeInput,
    form: "show",
  });
  account.post("/email", [AccountController, "requestEmailChange"], {
    name: "account.email",
    middleware: limited("email-change"),
    body: EmailChangeInput,
    form: "show",
  });
  anyone.get("/account/email/confirm", [AccountController, "showEmailChange"], { name: "account.email.confirm" });
  account.post("/email/confirm", [AccountController, "confirmEmailChange"], {
    body: TokenInput,
    form: "showEmailChange",
  });
  account.delete("/devices/{id:slug}", [AccountController, "signOutDevice"], { name: "account.device" });

  const fewLinks = throttle.perUser({ name: "confirmation-links", attempts: 5, windowSeconds: 600 });
  account.get("/confirm", [ConfirmationController, "show"], { name: "confirm" });
  account.post("/confirm", [ConfirmationController, "checkPassword"], { body: ConfirmationInput, form: "show" });
  account.post("/confirm/mail", [ConfirmationController, "sendLink"], {
    name: "confirm.mail",
    middleware: [fewLinks],
    body: NextInput,
    form: "show",
  });
  account.get("/confirm/link", [ConfirmationController, "showLink"], { name: "confirm.link" });
  account.post("/confirm/link", [ConfirmationController, "useLink"], { body: TokenInput, form: "showLink" });

  const confirmed = account.group("/", [guards.confirmed]);
  confirmed.delete("/providers/{id:int}", [ProviderController, "unlink"], { name: "account.providers.unlink" });
  confirmed.get("/providers/{provider:slug}/link", [ProviderController, "relink"], { name: "account.providers.link" });

  account.get("/two-factor", [TwoFactorController, "show"], { name: "account.twoFactor" });
  account.post("/two-factor", [TwoFactorController, "begin"], { body: CurrentPasswordInput, form: "show" });
  confirmed.post("/two-factor/recovery-codes", [TwoFactorController, "renewCodes"], {
    name: "account.twoFactor.codes",
    form: "show",
  });
  confirmed.post("/two-factor/confirm", [TwoFactorController, "confirm"], {
    name: "account.twoFactor.confirm",
    body: CodeInput,
    form: "show",
  });
  account.delete("/two-factor", [TwoFactorController, "destroy"], {
    body: CodeInput.extend(CurrentPasswordInput.shape),
    form: "show",
  });
}
