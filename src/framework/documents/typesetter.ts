import type { Font, Fonts } from "./fonts.ts";

/** How a text looks. Sizes and widths are in points. */
export interface Style {
  size: number;
  bold?: boolean;
  muted?: boolean;
}

/** Some characters of one font. */
export interface Run {
  text: string;
  font: Font;
  width: number;
}

/** One line of text, as wide as its runs together. */
export interface Line {
  runs: Run[];
  width: number;
}

const STAND_IN = "\uFFFD";
// Their letters would be printed in the wrong order, since nothing here sets text from the right.
const RIGHT_TO_LEFT = /[\u0590-\u08FF\uFB1D-\uFDFF\uFE70-\uFEFC]/;
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Variation_Selector}]/gu;
// A word with its spaces. A very long one is taken in parts, since normalising is slow on long runs of accents.
const WORD = /[^ ]{1,100} {0,100}| {1,100}/gu;

/** Breaks text into lines, and finds a font for each character. It notes the characters that no font has. */
export class Typesetter {
  readonly missing = new Set<string>();
  readonly #fonts: Fonts;

  constructor(fonts: Fonts) {
    this.#fonts = fonts;
  }

  /** The width of its longest line, if nothing were wrapped. */
  widthOf(text: string, style: Style): number {
    return this.lines(text, style, Infinity).reduce((widest, { width }) => Math.max(widest, width), 0);
  }

  /** Lines of up to this width. A word that is wider is broken. */
  lines(text: string, style: Style, width: number): Line[] {
    return text.split(/\r\n|[\n\r\u2028\u2029]/).flatMap((paragraph) => {
      const lines: Run[][] = [[]];
      let used = 0;
      const add = (letters: readonly Run[]): void => {
        if (used > 0 && used + widthOf(trimmed(letters)) > width + 0.01) {
          lines.push([]);
          used = 0;
        }
        lines.at(-1)?.push(...letters);
        used += widthOf(letters);
      };
      for (const [word] of paragraph.replaceAll("\t", " ").replace(INVISIBLE, "").matchAll(WORD)) {
        const letters = Array.from(word.normalize(), (character) => this.#letter(character, style));
        if (widthOf(trimmed(letters)) <= width + 0.01) add(letters);
        else for (const letter of letters) add([letter]);
      }
      return lines.map((letters) => joined(trimmed(letters)));
    });
  }

  #letter(text: string, style: Style): Run {
    const code = text.codePointAt(0) ?? 0;
    for (const font of RIGHT_TO_LEFT.test(text) ? [] : this.#fonts[style.bold ? "bold" : "regular"]) {
      const ems = font.widthOf(code);
      if (ems !== undefined) return { text, font, width: ems * style.size };
    }
    if (/\s/.test(text)) return this.#letter(" ", style);
    this.missing.add(text);
    return this.#letter(STAND_IN, style);
  }
}

const widthOf = (runs: readonly Run[]): number => runs.reduce((sum, { width }) => sum + width, 0);

const trimmed = (letters: readonly Run[]): readonly Run[] =>
  letters.slice(0, letters.findLastIndex(({ text }) => text !== " ") + 1);

function joined(letters: readonly Run[]): Line {
  const runs: Run[] = [];
  for (const letter of letters) {
    const last = runs.at(-1);
    if (last?.font === letter.font)
      Object.assign(last, { text: last.text + letter.text, width: last.width + letter.width });
    else runs.push({ ...letter });
  }
  return { runs, width: widthOf(runs) };
}
