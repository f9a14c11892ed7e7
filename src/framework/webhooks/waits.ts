import type { WebhookEndpointRow } from "./endpoint.ts";

const DAY_MS = 24 * 3600 * 1000;
/** The shortest and the longest pause of an endpoint that doesn't say how long it needs. */
const PAUSE_SECONDS = { min: 5, max: 300 };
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

/** The columns of an endpoint that has no pause. */
export const NOT_BUSY = { busy_since: null, busy_answers: 0, paused_until: null };

/** Up to a tenth longer, so that deliveries which failed together aren't all tried again together. */
export const withJitter = (seconds: number): number => Math.floor(seconds * (1 + Math.random() * JITTER));

/** An endpoint's pause after one more overloaded answer: as long as it has been busy, or as it asks if that is longer. */
export function pauseOf(
  { busy_since, busy_answers, paused_until }: WebhookEndpointRow,
  askedSeconds: number,
  now: Date,
): { since: Date; answers: number; seconds: number; isHopeless: boolean } {
  // After a day with nothing to send, it starts afresh.
  const goesOn = busy_since && now.getTime() - Number(paused_until) < DAY_MS;
  const [since, answers] = goesOn ? [busy_since, busy_answers + 1] : [now, 1];
  const busyMs = now.getTime() - since.getTime();
  const own = Math.min(Math.max(busyMs / 1000, PAUSE_SECONDS.min), PAUSE_SECONDS.max);
  return { since, answers, seconds: withJitter(Math.max(own, askedSeconds)), isHopeless: busyMs > 3 * DAY_MS };
}
