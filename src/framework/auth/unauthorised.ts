import { AuthenticationError } from "#framework/errors";

const MESSAGES = {
  token_missing: "Send an access token or an API key, as Authorization: Bearer.",
  token_invalid: "The token is not valid.",
  token_expired: "The token has expired.",
  token_revoked: "The token has been revoked. Sign in again.",
  token_reused: "This refresh token was used before, so its sign-in has been ended.",
  key_expired: "The API key has expired.",
  account_disabled: "This account is disabled.",
  invalid_credentials: "The email or the password is wrong.",
  two_factor_required: "Send the code from your authenticator app as code.",
  invalid_code: "The code is wrong, or has been used.",
};

/** A 401 that gives its reason, in `error.details.reason`. */
export const unauthorised = (reason: keyof typeof MESSAGES): AuthenticationError =>
  new AuthenticationError(MESSAGES[reason], {
    details: { reason },
    headers: {
      "www-authenticate": /^(token|key)_(?!missing)/.test(reason) ? 'Bearer error="invalid_token"' : "Bearer",
    },
  });
