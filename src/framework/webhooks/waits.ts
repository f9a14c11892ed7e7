/** The longest that an endpoint's `Retry-After` holds its deliveries back. */
const MAX_RETRY_AFTER_SECONDS = 6 * 3600;
const JITTER = 0.1;

/** Whether an answer says that the server is overloaded, which concerns every delivery to it. */
export const asksToSlowDown = (status: number): boolean => [429, 502, 503, 504].includes(status);

/** What a `Retry-After` header asks for, as a number of seconds or a date. One that can't be read asks for nothing. */
export function retryAfterSeconds(header: string | undefined, nowMs: number): number {
  const text = header?.trim() ?? "";
  const asked = /^\d+$/.test(text) ? Number(text) : (Date.parse(text) - nowMs) / 1000;
  return asked > 0 ? Math.min(asked, MAX_RETRY_AFTER_SECONDS) : 0;
}

/** Up to a tenth longer, so that deliveries which failed together aren't all tried again together. */
export const withJitter = (seconds: number): number => Math.floor(seconds * (1 + Math.random() * JITTER));
