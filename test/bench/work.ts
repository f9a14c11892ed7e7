// The cases that have no HTTP, on the app's own container.
import { z } from "zod";
import { Cache } from "#framework/cache";
import { Database } from "#framework/database";
import { TenantRepository } from "#framework/orm";
import { defineJob, Queue } from "#framework/queue";
import { createApp } from "../../bootstrap.ts";
import { loadConfig } from "../../config.ts";
import { Note } from "../../src/app/notes/note.ts";
import { answering, draining, repeating } from "./peers/shared.js";

const container = createApp(loadConfig(process.env));
const tenant = { id: 1 };
const notes = new TenantRepository(container.make(Database), Note);
const query = () => notes.forTenant(tenant).query().orderBy("updated_at", "desc").limit(20).get();

function queueWork() {
  const [queue, Empty] = [container.make(Queue), defineJob("empty", { payload: z.object({}) })];
  let ran = 0;
  queue.handle(Empty, () => void ran++);
  return draining({
    add: (count) => queue.dispatchMany(Empty, Array(count).fill({})),
    async run(maxJobs) {
      ran = 0;
      await queue.work({ concurrency: 50, maxJobs });
      return ran;
    },
  });
}

const cache = container.make(Cache).forTenant(tenant);
const work = {
  orm: () => repeating(query),
  frozen: () => repeating(() => cache.rememberFrozen("notes", query, { ttlSeconds: 600 })),
  copied: () => repeating(() => cache.remember("notes", query, { ttlSeconds: 600 })),
  queue: queueWork,
};
await answering(work[process.argv[2]]());
