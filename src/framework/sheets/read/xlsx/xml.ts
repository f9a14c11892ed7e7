import { TextDecoder } from "node:util";
import { requireOptional } from "#framework/errors";
import { SHEET_LIMITS } from "../../limits.ts";
import { damaged } from "../../refusals.ts";

type Decode = (text: string) => string;

/** What is used of `saxen`, which has no types. */
interface Parser {
  on(event: "openTag", hear: (name: string, attributes: () => Record<string, string>, decode: Decode) => void): void;
  on(event: "closeTag" | "cdata" | "error", hear: (value: string) => void): void;
  on(event: "text", hear: (text: string, decode: Decode) => void): void;
  write(text: string): void;
  end(): void;
}

/** Hears of the elements of a file, in order. */
export interface XmlListener {
  /** Names come without their prefixes. */
  open?(name: string, attribute: (name: string) => string | undefined): void;
  /** `text` is what came since the last tag. */
  close?(name: string, text: string): void;
}

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

/** `saxen` cuts a character's number to 16 bits, which would spoil an emoji. */
const withAstrals = (text: string): string =>
  text.replace(/&#(\d{5,7}|x[\da-f]{5,6});/gi, (entity, code) =>
    Number(`0${code}`) > 0xffff ? String.fromCodePoint(Number(`0${code}`)) : entity,
  );

// Extensions that only some programs understand. Of an `mc:AlternateContent`, that leaves its `mc:Fallback`.
const isExtension = (name: string): boolean => name === "Choice" || name === "extLst";

/** A part is in UTF-8 or UTF-16, and starts with a byte-order mark or with `<`. */
function decoderFor([first, second]: Uint8Array): TextDecoder {
  const encoding = first === 0xfe || first === 0 ? "utf-16be" : first === 0xff || second === 0 ? "utf-16le" : "utf-8";
  return new TextDecoder(encoding, { fatal: true });
}

/** Tells the listener of each element, and pauses after each piece of the file. */
export async function* walkXml(pieces: AsyncIterable<Uint8Array>, listener: XmlListener): AsyncGenerator<void> {
  const parser = new (requireOptional<{ Parser: new () => Parser }>("saxen").Parser)();
  let decoder: TextDecoder | undefined;
  let extensionDepth = 0;
  let text = "";
  let sinceTag = 0;
  parser.on("openTag", (name, attributes, decode) => {
    text = "";
    sinceTag = 0;
    const local = localName(name);
    if (extensionDepth > 0 || isExtension(local)) {
      extensionDepth++;
      return;
    }
    listener.open?.(local, (wanted) => {
      const all = attributes();
      // Only a relationship's id has a prefix, and the writer chooses it.
      const value = all[wanted === "id" ? (Object.keys(all).find((key) => localName(key) === "id") ?? "") : wanted];
      return value?.includes("&") ? decode(withAstrals(value)) : value;
    });
  });
  parser.on("closeTag", (name) => {
    if (extensionDepth > 0) extensionDepth--;
    else listener.close?.(localName(name), text);
  });
  parser.on("text", (value, decode) => {
    text += /[&\r]/.test(value) ? decode(withAstrals(value.replaceAll("\r\n", "\n"))) : value;
  });
  parser.on("cdata", (value) => {
    text += value;
  });
  parser.on("error", () => {
    throw damaged();
  });
  for await (const piece of pieces) {
    sinceTag += piece.length;
    if (sinceTag > SHEET_LIMITS.rowBytes) throw damaged();
    decoder ??= decoderFor(piece);
    parser.write(decoder.decode(piece, { stream: true }));
    yield;
  }
  parser.end();
}
