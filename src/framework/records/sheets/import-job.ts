import { z } from "zod";
import type { Model } from "#framework/orm";
import { defineJob, type Job } from "#framework/queue";

const Payload = z.object({ importId: z.int(), tenantId: z.int().optional() });
export type Payload = z.output<typeof Payload>;

const jobs = new WeakMap<Model, Job<Payload, Payload>>();

/** The job that runs a model's long imports. @internal */
export function importJobOf(model: Model): Job<Payload, Payload> {
  const job =
    jobs.get(model) ??
    defineJob(`${model.table}.import`, { payload: Payload, queue: "slow", attempts: 5, timeoutSeconds: 3600 });
  jobs.set(model, job);
  return job;
}
