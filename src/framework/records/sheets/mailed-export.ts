import { z } from "zod";
import type { UserRepository, Workspaces } from "#framework/accounts";
import type { EmailService, Mail } from "#framework/mail";
import type { TenantRef } from "#framework/orm";
import { defineJob, type Job, type Queue } from "#framework/queue";
import { BYTE_ORDER_MARK, type CsvCell, csvLine } from "#framework/sheets/internal";

// Encoded, this still fits what mail servers accept.
const MAX_FILE_BYTES = 3_000_000;

// A later part has its number, and the id of the last row that has been sent.
const Payload = z.object({ tenantId: z.int(), userId: z.int(), part: z.int().optional(), after: z.int().optional() });
type Payload = z.output<typeof Payload>;

/** The job of a `MailedExport`. Dispatch it with `{ tenantId, userId }`. */
export const mailedExportJob = (name: string): Job<Payload, Payload> =>
  defineJob(name, { payload: Payload, queue: "slow", attempts: 20, timeoutSeconds: 3600 });

/** What a `MailedExport` is built from. */
export interface MailedExportOptions {
  users: UserRepository;
  workspaces: Workspaces;
  email: EmailService;
  queue: Queue;
}

interface Contents<Row> {
  job: Job<Payload, Payload>;
  /** What the user must still hold when each part is sent. */
  permission: string;
  /** Each column's cell, by its heading. */
  columns: Record<string, (row: Row) => CsvCell>;
  /** The rows after an id, in the order of their ids. */
  rows(tenant: TenantRef, afterId: number): AsyncIterable<Row>;
  /** It attaches `csv`. `part` is set if the rows take more than one mail. */
  mail: Mail<{ company: string; csv: string; part?: number }>;
}

/** Mails a member some rows as CSV, in parts of up to 3 MB. Each job sends one part itself, so no row waits in the queue. */
export class MailedExport<Row extends { id: number }> {
  readonly #options: MailedExportOptions;
  readonly #contents: Contents<Row>;

  constructor(options: MailedExportOptions, contents: Contents<Row>) {
    this.#options = options;
    this.#contents = contents;
  }

  /** The job's handler. */
  async run({ tenantId, userId, part = 1, after = 0 }: Payload): Promise<void> {
    const { users, workspaces, email, queue } = this.#options;
    const { job, permission, mail } = this.#contents;
    // A job runs later than its request, by when the user may have left the workspace.
    const user = await users.find(userId);
    const workspace = user && (await workspaces.find({ id: tenantId }, user));
    if (!user || !workspace?.permissions.has(permission)) return;
    const { csv, last } = await this.#file(workspace.tenant, after);
    const data = { company: workspace.tenant.name, csv, part: part === 1 && !last ? undefined : part };
    await email.send(mail, user.email, data, { tenant: workspace.tenant, reader: user });
    if (last) await queue.dispatch(job, { tenantId, userId, part: part + 1, after: last });
  }

  /** As many of the rows after this id as fit a mail. If there are more, `last` is the last one's id. */
  async #file(tenant: TenantRef, after: number): Promise<{ csv: string; last?: number }> {
    const { columns } = this.#contents;
    let [csv, bytes, last] = [BYTE_ORDER_MARK + csvLine(Object.keys(columns)), 0, after];
    for await (const row of this.#contents.rows(tenant, after)) {
      const line = csvLine(Object.values(columns).map((cellOf) => cellOf(row)));
      if (bytes > 0 && bytes + Buffer.byteLength(line) > MAX_FILE_BYTES) return { csv, last };
      last = row.id;
      csv += line;
      bytes += Buffer.byteLength(line);
    }
    return { csv };
  }
}
