import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * A file's `text`, with no byte-order mark and with `\n` for its line ends, and `encode`, which gives a new text the
 * file's own. If there is no file, it gives `undefined`. If the file isn't UTF-8 or UTF-16, `isText` is false.
 */
export function readTextFile(root, path) {
  if (!existsSync(join(root, path))) return undefined;
  const bytes = readFileSync(join(root, path));
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  let saved;
  try {
    saved = new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return { text: bytes.toString("latin1"), isText: false };
  }
  const mark = saved.startsWith("\ufeff") ? "\ufeff" : "";
  function encode(text) {
    const restored = mark + (saved.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text);
    const encoded = Buffer.from(restored, encoding === "utf-8" ? "utf8" : "utf16le");
    return encoding === "utf-16be" ? encoded.swap16() : encoded;
  }
  return { text: saved.slice(mark.length).replaceAll("\r\n", "\n"), isText: true, encode };
}
