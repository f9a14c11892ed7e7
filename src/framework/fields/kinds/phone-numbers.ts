// The number, and whatever follows it.
const PARTS = /^(\(?\+?[\d ()./-]+)(.*)$/;
// `x12`, `ext. 12`, `, extension 12`, `(ext 12)`, `#12` and `;ext=12`.
const EXTENSION = /^[,;]? ?\(?(?:x|ext|extn|extension|extensión|#)[.:=]? ?(\d+)#?\)?$/i;
// Keys to press once the call is answered. `,` and `p` pause, and `;` and `w` wait: `,12`, `,,1234#` and `;12`.
const KEYS = /^(?:[,;pw][,;pw ]*[\d*#]+ ?)+$/i;

/** Whether the text is a telephone number, perhaps with an extension or with keys to press after a pause. */
export function isPhoneNumber(text: string): boolean {
  const [, number = "", rest = ""] = PARTS.exec(text) ?? [];
  const extension = EXTENSION.exec(rest)?.[1];
  const digits = number.replace(/\D/g, "") + (extension ?? "");
  return /^\d{3,25}$/.test(digits) && (rest === "" || extension !== undefined || KEYS.test(rest));
}

/** The `tel:` address that dials it. An extension is written as RFC 3966 says, and a pause as phones read it. */
export function telAddress(text: string): string {
  // A value may have been written by something other than the form.
  const [, number = "", rest = ""] = PARTS.exec(text.replace(/^[^\d+(]+/, "")) ?? [];
  // The (0) of "+44 (0)20" is not dialled.
  const dialled = `tel:${number.replace(/(?<=\+.*)\(0\)|[^+\d]/g, "")}`;
  const extension = EXTENSION.exec(rest)?.[1];
  if (extension) return `${dialled};ext=${extension}`;
  if (!KEYS.test(rest)) return dialled;
  return dialled + rest.replaceAll(" ", "").replace(/p/gi, ",").replace(/w/gi, ";").replaceAll("#", "%23");
}
