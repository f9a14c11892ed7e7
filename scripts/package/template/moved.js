/** The template's files that have a new path, by their old one. An app's edits of such a file follow it. */
export const MOVED = {
  "src/app/privacy/archive-service.ts": "src/app/privacy/mails.ts",
  "test/app/billing/stand-in.ts": "test/support/stripe.ts",
};
