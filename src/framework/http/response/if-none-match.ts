import type { Request } from "../request/request.ts";

/** Whether `If-None-Match` says that the client has the answer with this ETag. A proxy may have marked it as weak. */
export function clientHas({ headers: { "if-none-match": known } }: Request, etag: string): boolean {
  if (known === undefined) return false;
  return known.trim() === "*" || known.split(",").some((each) => each.trim().replace(/^W\//, "") === etag);
}
