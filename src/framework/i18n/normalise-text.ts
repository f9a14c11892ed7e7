// Longer than a password, so that none changes, and far longer than the marks on any real letter.
const LONG_RUN_OF_MARKS = /[\p{M}\p{Grapheme_Extend}]{200}/gu;

/**
 * `text.normalize()` for a user's text. That sorts each run of accents in time by the square of its length, which is
 * over a minute for a megabyte, so a very long run is taken in parts. @internal
 */
export function normaliseText(text: string, form: "NFC" | "NFD" | "NFKC" | "NFKD" = "NFC"): string {
  if (text.length <= 200) return text.normalize(form);
  let [done, from] = ["", 0];
  for (const { 0: marks, index } of text.matchAll(LONG_RUN_OF_MARKS)) {
    done += text.slice(from, index + marks.length).normalize(form);
    from = index + marks.length;
  }
  return done + text.slice(from).normalize(form);
}
