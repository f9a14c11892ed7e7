import { Workspaces } from "#framework/accounts";
import type { Container, Key } from "#framework/container";
import { Database } from "#framework/database";
import { Files } from "#framework/files";
import { Languages } from "#framework/i18n";
import type { Model } from "#framework/orm";
import { type JobContext, Queue } from "#framework/queue";
import { Quotas } from "#framework/quotas";
import { bulkJobOf, importJobOf, type ServiceParts } from "#framework/records";
import { type Feature, handles } from "./feature.ts";
import { Features } from "./features.ts";

/** For `bootstrap.ts`: what a `RecordService` is built from. `models` is every model of the app. */
export const recordParts = (container: Pick<Container, "has" | "make">, models: readonly Model[]): ServiceParts => ({
  models,
  db: container.make(Database),
  files: container.make(Files),
  queue: container.make(Queue),
  workspaces: container.make(Workspaces),
  languages: container.make(Languages),
  keptFiles: container.has(Features) ? container.make(Features).list.flatMap(({ files = [] }) => files) : [],
  quotas: container.has(Quotas) ? container.make(Quotas) : undefined,
});

type Payload = { importId: number } | { runId: number };
type Runner = {
  runJob(payload: Payload, context: JobContext): Promise<void>;
  failJob(payload: Payload, error: unknown): Promise<void>;
};

/** For a feature's `jobs`: those that run a `RecordService`'s long imports and large selections. */
export const recordJobs = (model: Model, service: Key<Runner>): NonNullable<Feature["jobs"]> => [
  handles(importJobOf(model), [service, "runJob"], { failed: [service, "failJob"] }),
  handles(bulkJobOf(model), [service, "runJob"], { failed: [service, "failJob"] }),
];
