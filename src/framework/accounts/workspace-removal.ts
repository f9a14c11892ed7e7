import { z } from "zod";
import type { Key } from "#framework/container";
import type { Database } from "#framework/database";
import { defineJob, type JobContext, Queue } from "#framework/queue";

/** Removes a deleted workspace's rows for a while, and queues itself again if some are left. */
export const RemoveWorkspace = defineJob("plainwire.remove-workspace", {
  // Not `tenantId`, since a deleted workspace's own jobs are dropped.
  payload: z.object({ deletedTenantId: z.int() }),
  attempts: 20,
  timeoutSeconds: 600,
});

/** Short enough for a worker that is told to stop. */
const RUN_MS = 10_000;

interface Remover {
  /** Gives whether the workspace is gone. */
  removeRows(tenantId: number, mustStop: () => boolean): Promise<boolean>;
}

const queues = new WeakMap<Database, Queue>();

/** The queue that runs `RemoveWorkspace` for this database, if one has been built. */
export const removalQueue = (db: Database): Queue | undefined => queues.get(db);

/** Gives every queue the job. An app from an earlier release names it nowhere, and gives `Team` no queue. */
export function removeWorkspacesWith(remover: Key<Remover>): void {
  Queue.builtIn.push((queue, { db, container }) => {
    if (!container.has(remover)) return;
    queues.set(db, queue);
    queue.handle(RemoveWorkspace, async ({ deletedTenantId }: { deletedTenantId: number }, { signal }: JobContext) => {
      const until = performance.now() + RUN_MS;
      const mustStop = (): boolean => signal.aborted || performance.now() > until;
      const isGone = await container.make(remover).removeRows(deletedTenantId, mustStop);
      signal.throwIfAborted();
      if (!isGone) await queue.dispatch(RemoveWorkspace, { deletedTenantId });
    });
  });
}
