import { SHEET_LIMITS } from "../../limits.ts";
import type { XmlListener } from "./xml.ts";

/** XML can't hold control characters, so a carriage return is written as `_x000D_`. */
export const unescaped = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));

/** Gathers a text from its runs, without the guides to its pronunciation. `take` gives it, and starts the next. */
export function richText(): Required<XmlListener> & { take(): string } {
  let text = "";
  let inGuide = false;
  return {
    open(name) {
      if (name === "rPh") inGuide = true;
    },
    close(name, content) {
      if (name === "rPh") inGuide = false;
      // A text that is cut off here is long enough to be refused.
      if (name === "t" && !inGuide && text.length <= SHEET_LIMITS.rowBytes) text += unescaped(content);
    },
    take() {
      const whole = text;
      text = "";
      return whole;
    },
  };
}

/** The texts that a workbook's cells refer to by number. Kept as bytes, they take a fraction of what strings would. */
export function sharedTexts(xmlBytes: number): XmlListener & { at(index: number): string | undefined } {
  // The part of each that is never written takes no memory. No text has less XML than `<si/>`.
  // Two bytes of a part in UTF-16 can become three here.
  const bytes = Buffer.alloc(Math.ceil(xmlBytes * 1.5));
  const starts = new Uint32Array(xmlBytes / "<si/>".length + 1);
  const text = richText();
  let count = 0;
  let end = 0;
  return {
    open: text.open,
    close(name, content) {
      if (name !== "si") return text.close(name, content);
      end += bytes.write(text.take(), end);
      starts[++count] = end;
    },
    at: (index) => (index >= 0 && index < count ? bytes.toString("utf8", starts[index], starts[index + 1]) : undefined),
  };
}
