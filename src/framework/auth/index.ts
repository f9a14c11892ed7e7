export { ApiKey, type ApiKeyRow, ApiKeys } from "./api-keys.ts";
export { ApiTokens, readTokenLifetimes, type TokenLifetimes, type TokenPair } from "./api-tokens.ts";
export { AuthenticationFailed, Authenticator } from "./authenticator.ts";
export { ConfirmationLinks } from "./confirmation-links.ts";
export { type Device, Devices } from "./devices.ts";
export { SignedOut } from "./events.ts";
export {
  type ApiRequest,
  Guards,
  type MemberRequest,
  type Policy,
  type SessionRequest,
  type TenantRequest,
  type UserRequest,
} from "./guards.ts";
export { type LinkedProvider, LinkedProviders } from "./linked-providers.ts";
export { takeWantedPage } from "./member-guard.ts";
export { OAuth } from "./oauth.ts";
export { github, google, type OAuthProvider, type OAuthSettings, readOAuthSettings } from "./oauth-providers.ts";
export { byPublicLink, PublicLinks, publicLinkColumns } from "./public-links.ts";
export { SecurityLog, securityLogging } from "./security-log.ts";
export { SignInAttempted, SignInHistory, type SignInRow } from "./sign-in-history.ts";
export { authTables } from "./tables.ts";
export { hasTwoFactor, TwoFactor } from "./two-factor.ts";
export { unauthorised } from "./unauthorised.ts";
export { refuseIfViewing, startViewing, stopViewing, type Viewing } from "./viewing.ts";
