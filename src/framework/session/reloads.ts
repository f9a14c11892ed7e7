import { hash } from "node:crypto";
import { ConflictError } from "#framework/errors";
import type { Request, Response } from "#framework/http";
import { sortingKeys } from "./idempotency.ts";
import type { Session } from "./session.ts";

const KEY = "_answered";
const KEPT = 50;

/**
 * Runs a form unless this session has had a page for it already. Such a page, as with a new secret, can't be reloaded
 * without the browser sending its form again. The form then comes back, and sending it on purpose works.
 */
export async function unlessReloaded(
  request: Request,
  session: Session,
  sent: unknown,
  run: () => Response | Promise<Response>,
): Promise<Response> {
  // Two uploads with the same fields may have different files.
  if (session.userId === null || /^multipart/i.test(request.headers["content-type"] ?? "")) return run();
  const digest = (): string =>
    hash("sha256", request.path + JSON.stringify(sent, sortingKeys), "base64url").slice(0, 16);
  // Only this function writes the key.
  const answered = (session.get(KEY) ?? []) as string[];
  if (answered.length > 0 && answered.includes(digest())) {
    request.trustedForm = sent;
    throw new ConflictError("This form was sent already. Reloading the page has not done it again.");
  }
  const response = await run();
  const isPage = response.status < 300 && String(response.headers["content-type"]).startsWith("text/html");
  if (isPage) session.set(KEY, [...answered, digest()].slice(-KEPT));
  return response;
}
