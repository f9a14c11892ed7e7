/** How many of a file's first bytes `contentType` looks at. */
export const HEAD_BYTES = 4096;

// Each is matched against the first bytes as Latin-1 text.
// Not the usual library, which knows no text formats. HTML and SVG are the ones that matter.
const SIGNATURES: [type: string, start: string | RegExp][] = [
  ["image/png", "\x89PNG\r\n\x1a\n"],
  ["image/jpeg", "\xff\xd8\xff"],
  ["image/gif", /^GIF8[79]a/],
  ["image/webp", /^RIFF.{4}WEBP/s],
  ["image/tiff", /^(II\*\0|MM\0\*)/],
  ["image/avif", /^\0\0.{2}ftypavi[fs]/s],
  ["image/heic", /^\0\0.{2}ftyp(hei[cx]|mif1)/s],
  ["audio/mp4", /^\0\0.{2}ftypM4A/s],
  ["video/quicktime", /^\0\0.{2}ftypqt/s],
  ["video/mp4", /^\0\0.{2}ftyp/s],
  ["video/webm", "\x1a\x45\xdf\xa3"],
  ["audio/wav", /^RIFF.{4}WAVE/s],
  ["audio/ogg", "OggS\0"],
  ["audio/mpeg", /^(ID3.\0|\xff[\xfb\xf3\xf2])/s],
  ["application/pdf", "%PDF-"],
  ["application/zip", "PK\x03\x04"],
  ["application/gzip", "\x1f\x8b"],
];

/** A file's type, from its first bytes alone. Word and Excel files are `application/zip`, and CSV and JSON `text/plain`. */
export function contentType(bytes: Uint8Array): string {
  const head = Buffer.from(bytes.subarray(0, HEAD_BYTES)).toString("latin1");
  const known = SIGNATURES.find(([, start]) => (typeof start === "string" ? head.startsWith(start) : start.test(head)));
  if (known) return known[0];
  const isUtf16 = /^(\xff\xfe|\xfe\xff)/.test(head);
  const text = isUtf16 ? head.slice(2).replaceAll("\0", "") : head.replace(/^\xef\xbb\xbf/, "");
  if (!isUtf16 && /[^\t\n\f\r -\xff]/.test(text)) return "application/octet-stream";
  if (!/^\s*<[a-z!?]/i.test(text)) return "text/plain";
  if (/<(!doctype html|html)[\s>]/i.test(text)) return "text/html";
  if (/<(\w+:)?svg[\s/>]/i.test(text)) return "image/svg+xml";
  return /^\s*<\?xml/i.test(text) ? "application/xml" : "text/html";
}
