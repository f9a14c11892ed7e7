import { normaliseText } from "#framework/i18n";

// What people type in English and Spanish, and what a spreadsheet saves in the commonest languages.
const YES = /^(true|yes|y|1|x|✓|s[ií]|verdadero|verdadeiro|wahr|vrai|vero|waar)$/;
const NO = /^(false|no|n|0|falso|falsch|faux|onwaar)$/;

/** `"true"` or `"false"`. `own` has the reader's words for the two. */
export function booleanOf(typed: string, own: { yes: string; no: string }): string | undefined {
  const word = normaliseText(typed).trim().toLowerCase();
  if (word === own.yes.toLowerCase() || YES.test(word)) return "true";
  return word === own.no.toLowerCase() || NO.test(word) ? "false" : undefined;
}
