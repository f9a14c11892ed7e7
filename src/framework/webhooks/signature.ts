import { createHmac, randomBytes } from "node:crypto";
import type { WebhookDeliveryRow, WebhookEndpointRow } from "./endpoint.ts";

const PREFIX = "whsec_";

export const newSecret = (): string => PREFIX + randomBytes(32).toString("base64");

/** The headers of Standard Webhooks. After a rotation, the old secret signs too for a while. */
export function signedHeaders(
  endpoint: WebhookEndpointRow,
  { message_id, body }: WebhookDeliveryRow,
  now: Date,
): Record<string, string> {
  const { secret, old_secret, old_secret_until } = endpoint;
  const seconds = String(Math.floor(now.getTime() / 1000));
  const sign = (key: string): string =>
    `v1,${createHmac("sha256", Buffer.from(key.slice(PREFIX.length), "base64"))
      .update(`${message_id}.${seconds}.${body}`)
      .digest("base64")}`;
  const secrets = old_secret && old_secret_until && old_secret_until > now ? [secret, old_secret] : [secret];
  return {
    "content-type": "application/json",
    "webhook-id": message_id,
    "webhook-timestamp": seconds,
    "webhook-signature": secrets.map(sign).join(" "),
  };
}
