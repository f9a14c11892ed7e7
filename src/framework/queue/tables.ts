import { FailedJob } from "./failed-jobs.ts";
import { JobRecord } from "./job-record.ts";
import { queueMigrations } from "./migrations.ts";
import { OutboxRecord } from "./outbox.ts";
import { Heartbeat } from "./presence.ts";

/** Where a job's payload may be. */
export const jobTables = [JobRecord, FailedJob, OutboxRecord];

/** This module's models and migrations, for `bootstrap.ts` to list. */
export const queueTables = { models: [...jobTables, Heartbeat], migrations: queueMigrations };
