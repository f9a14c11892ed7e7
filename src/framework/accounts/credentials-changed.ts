import { defineEvent } from "#framework/events";

/** What has changed about how a user signs in. */
export type CredentialChange = (typeof CREDENTIAL_CHANGES)[number];

/** Every `CredentialChange`. */
const CREDENTIAL_CHANGES = [
  "password",
  "two_factor_on",
  "two_factor_off",
  "recovery_codes",
  "provider_linked",
  "provider_unlinked",
] as const;

/** Dispatched inside the transaction that makes the change. `provider` is a label, such as "GitHub". */
export const CredentialsChanged = defineEvent<{ userId: number; change: CredentialChange; provider?: string }>(
  "user.credentials_changed",
);
