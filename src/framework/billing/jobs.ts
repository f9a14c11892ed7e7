import { z } from "zod";
import { defineJob } from "#framework/queue";

/** Reads a workspace's subscription, and has its seats and receipts follow its members. */
export const SyncSeats = defineJob("billing.sync_seats", {
  payload: z.object({ tenantId: z.int() }),
  attempts: 10,
  timeoutSeconds: 300,
});

/** Ends the subscriptions of workspaces that have been deleted. */
export const CancelOrphans = defineJob("billing.cancel_orphans", {
  payload: z.object({}),
  attempts: 30,
  timeoutSeconds: 600,
});
