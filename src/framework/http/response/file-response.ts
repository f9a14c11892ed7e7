import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { extname } from "node:path";
import type { Readable } from "node:stream";
import { NotFoundError } from "#framework/errors";
import type { Request } from "../request/request.ts";
import { clientHas } from "./if-none-match.ts";
import { Response } from "./response.ts";

const TYPES: Record<string, string> = {
  ".avif": "image/avif",
  ".css": "text/css; charset=utf-8",
  ".csv": "text/csv; charset=utf-8",
  ".gif": "image/gif",
  ".html": "text/html; charset=utf-8",
  ".ico": "image/x-icon",
  ".jpeg": "image/jpeg",
  ".jpg": "image/jpeg",
  ".js": "text/javascript; charset=utf-8",
  ".json": "application/json",
  ".map": "application/json",
  ".mjs": "text/javascript; charset=utf-8",
  ".mp3": "audio/mpeg",
  ".mp4": "video/mp4",
  ".pdf": "application/pdf",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
  ".wasm": "application/wasm",
  ".webm": "video/webm",
  ".webmanifest": "application/manifest+json",
  ".webp": "image/webp",
  ".woff": "font/woff",
  ".woff2": "font/woff2",
  ".xml": "application/xml",
};

/** A file from disk, with an ETag and ranges. A missing file is a 404. `path` must not come from a visitor. */
export async function file(request: Request, path: string, { type }: { type?: string } = {}): Promise<Response> {
  const stats = await stat(path).catch((error: NodeJS.ErrnoException) => {
    if (!["ENOENT", "ENOTDIR", "ENAMETOOLONG"].includes(error.code ?? "")) throw error;
  });
  if (!stats?.isFile()) throw new NotFoundError();
  return ranged(request, {
    size: stats.size,
    modifiedMs: stats.mtimeMs,
    type: type ?? TYPES[extname(path).toLowerCase()] ?? "application/octet-stream",
    open: (range) => createReadStream(path, range),
  });
}

/** Any content that can be read from the middle, with an ETag and ranges. */
export function ranged(
  request: Request,
  {
    size,
    modifiedMs,
    type,
    open,
  }: { size: number; modifiedMs: number; type: string; open: (range: { start: number; end: number }) => Readable },
): Response {
  const etag = `"${size.toString(36)}-${Math.round(modifiedMs * 1000).toString(36)}"`;
  const { "if-range": ifRange = etag, range: asked } = request.headers;
  if (clientHas(request, etag)) return new Response(304, undefined, { etag });

  const range = ifRange === etag ? byteRange(asked, size) : undefined;
  if (range && range.start > range.end) return new Response(416, undefined, { "content-range": `bytes */${size}` });
  const { start, end } = range ?? { start: 0, end: size - 1 };
  return new Response(range ? 206 : 200, size === 0 ? "" : () => open({ start, end }), {
    etag,
    "accept-ranges": "bytes",
    "content-type": type,
    "content-length": String(end - start + 1),
    ...(range && { "content-range": `bytes ${start}-${end}/${size}` }),
  });
}

// One range is honoured. A malformed header, or several ranges, gets the whole file, as HTTP allows.
function byteRange(header: string | undefined, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header ?? "") ?? [];
  if (!first) return last ? { start: Math.max(0, size - Number(last)), end: size - 1 } : undefined;
  if (last && Number(last) < Number(first)) return undefined;
  return { start: Number(first), end: Math.min(last ? Number(last) : size, size - 1) };
}
