import { column } from "#framework/database";
import { defineModel } from "#framework/orm";
import { envelopeColumns } from "./envelope-columns.ts";

/**
 * A delayed job has `turn` 0 until `wake_at`. One with a later turn is ready unless it has a live lease.
 * One that a worker didn't know has `turn` -1 until then, and keeps its `wake_at` if no worker that knows it came.
 * The lease is in no index, which makes a claim several times cheaper.
 */
export const JobRecord = defineModel({
  table: "jobs",
  columns: {
    ...envelopeColumns,
    unique_key: column.string(64).nullable(),
    turn: column.integer(),
    wake_at: column.datetime().nullable(),
    lease: column.uuid().nullable(),
    lease_until: column.datetime().nullable(),
    failures: column.integer().default(0),
    crashes: column.integer().default(0),
    created_at: column.datetime(),
  },
  unique: [["unique_key"]],
  // The first finds both ready jobs and due ones. Each index slows every acknowledgement.
  indexes: [
    ["queue", "turn", "wake_at"],
    ["lane", "queue", "turn"],
  ],
});
