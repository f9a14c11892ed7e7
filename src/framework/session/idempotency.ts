import { hash } from "node:crypto";
import { AppError, BadRequestError } from "#framework/errors";
import type { Request, Response } from "#framework/http";
import { outcomeOrTurn, responseOf, Turn } from "./once.ts";
import type { SealedStore } from "./sealed-store.ts";

const KEPT_SECONDS = 24 * 60 * 60;
const PARSED_TYPES = /^application\/(([\w.-]+\+)?json|x-www-form-urlencoded)\s*(;|$)/i;

/** Runs an API call once for each of a caller's `Idempotency-Key`s, and gives a repeat the first successful answer. */
export async function oncePerKey(
  sealed: SealedStore,
  request: Request,
  caller: string,
  run: () => Response | Promise<Response>,
): Promise<Response> {
  const key = String(request.headers["idempotency-key"]).replace(/^"(.*)"$/, "$1");
  if (!/^[ -~]{1,255}$/.test(key)) throw new BadRequestError("An Idempotency-Key has 1 to 255 ASCII characters.");
  const body = await comparedBody(request);
  const asked = hash("sha256", JSON.stringify([request.method, request.path, request.search, body], sortingKeys));

  const found = await outcomeOrTurn<string>(sealed("idempotency key", caller, key));
  if (found instanceof Turn) {
    await using turn = found;
    const response = await run();
    await turn.keep(response, asked, KEPT_SECONDS);
    return response;
  }
  if (found.extra !== asked)
    throw new AppError(
      422,
      "IDEMPOTENCY_KEY_REUSED",
      "This Idempotency-Key was used for another request. Send a new one.",
    );
  return responseOf(found).header("idempotent-replayed", "true");
}

async function comparedBody(request: Request): Promise<unknown> {
  const bytes = await request.wholeBytes();
  if (bytes) return bytes.digest;
  // A file or a streamed body is read only by its route, so it is not compared.
  return PARSED_TYPES.test(request.headers["content-type"] ?? "") ? request.rawBody() : null;
}

/** For `JSON.stringify`, so that the order of an object's keys makes no difference. */
export const sortingKeys = (_: string, value: unknown): unknown =>
  typeof value === "object" && value !== null && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;
