import { z } from "zod";
import { defineJob } from "#framework/queue";

/** Sends what is due to one endpoint. The deliveries themselves wait in their table, so this only wakes a sender. */
export const SendWebhooks = defineJob("webhooks.send", {
  payload: z.object({ tenantId: z.int(), endpointId: z.int() }),
  queue: "outbound",
  attempts: 5,
});
