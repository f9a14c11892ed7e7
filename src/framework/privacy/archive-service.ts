import { z } from "zod";
import type { AuditTrail, UserRepository, UserRow, Workspaces } from "#framework/accounts";
import type { Database } from "#framework/database";
import { AppError } from "#framework/errors";
import type { EmailService, Mail } from "#framework/mail";
import type { TenantRef } from "#framework/orm";
import { defineJob, type JobContext, type PayloadOf, type Queue } from "#framework/queue";
import type { WorkspaceArchives } from "./workspace-archives.ts";

export const MakeArchive = defineJob("privacy.make_archive", {
  payload: z.object({ tenantId: z.int(), userId: z.int() }),
  queue: "slow",
  timeoutSeconds: 6 * 3600,
});

export const DeleteArchive = defineJob("privacy.delete_archive", {
  payload: z.object({ tenantId: z.int(), name: z.uuid() }),
  attempts: 20,
});

interface Options {
  db: Database;
  archives: WorkspaceArchives;
  users: UserRepository;
  workspaces: Workspaces;
  audit: AuditTrail;
  queue: Queue;
  email: EmailService;
  /** Says that it is ready. `link` has the values for the address of the app's route that downloads it. */
  mail: Mail<{ company: string; link: { tenant_id: number; archive: string; until: number } }>;
}

/** An owner's export of a whole workspace: made by a job, announced by mail, and deleted when its link expires. */
export class ArchiveService {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  /** Queues the job, and lists the export on the activity page. The caller checks that the user is an owner. */
  request(tenant: TenantRef, user: UserRow): Promise<void> {
    const { db, audit, queue } = this.#options;
    return db.transaction(async () => {
      await audit.add(tenant, user, { action: "created", subject: "export of the workspace" });
      await queue.dispatch(
        MakeArchive,
        { tenantId: tenant.id, userId: user.id },
        { uniqueKey: `${tenant.id} ${user.id}` },
      );
    });
  }

  /** @internal */
  async make({ tenantId, userId }: PayloadOf<typeof MakeArchive>, { signal }: JobContext): Promise<void> {
    const { db, archives, users, workspaces, queue, email, mail } = this.#options;
    const user = await users.find(userId);
    const workspace = user && (await workspaces.find({ id: tenantId }, user));
    if (!user || workspace?.role !== "owner") return;
    const { tenant } = workspace;
    const name = await archives.make(tenant, signal);
    const link = { tenant_id: tenantId, archive: name, until: db.clock.after(archives.ttlSeconds).getTime() };
    await db.transaction(async () => {
      await queue.dispatch(DeleteArchive, { tenantId, name }, { delaySeconds: archives.ttlSeconds });
      await email.queue(mail, user.email, { company: tenant.name, link }, { tenant, reader: user });
    });
  }

  /** @internal */
  delete({ tenantId, name }: PayloadOf<typeof DeleteArchive>): Promise<void> {
    return this.#options.archives.delete({ id: tenantId }, name);
  }

  /** `until` only explains why an old link is dead. What ends it is that the file is deleted. */
  open(tenant: TenantRef, name: string, until = Number.POSITIVE_INFINITY): ReturnType<WorkspaceArchives["open"]> {
    if (until <= this.#options.db.clock.nowMs()) throw new AppError(410, "LINK_EXPIRED", "This link has expired.");
    return this.#options.archives.open(tenant, name);
  }
}
