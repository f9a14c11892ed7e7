import { z } from "zod";
import type { EmailService, Mail } from "#framework/mail";
import { defineJob, type Job } from "#framework/queue";
import { BYTE_ORDER_MARK, type CsvCell, csvLine } from "#framework/sheets/internal";
import type { AnyActor } from "../access/actor.ts";
import { mayRead } from "../access/rights.ts";
import { actorOf } from "../access/stored-actor.ts";
import { type AnyService, anyService, type RecordIn, type SomeService } from "../service/record-service.ts";
import { asRecord } from "../service/typed.ts";

// Encoded, this still fits what mail servers accept.
const MAX_FILE_BYTES = 3_000_000;
const BATCH = 200;

// A later part has its number, and the id of the last row that has been sent.
const Payload = z.object({ tenantId: z.int(), userId: z.int(), part: z.int().optional(), after: z.int().optional() });
type Payload = z.output<typeof Payload>;

/** The job of a `MailedExport`. Dispatch it with `{ tenantId, userId }`. */
export const mailedExportJob = (name: string): Job<Payload, Payload> =>
  defineJob(name, { payload: Payload, queue: "slow", attempts: 20, timeoutSeconds: 3600 });

interface Contents<Record> {
  job: Job<Payload, Payload>;
  /** Each column's cell, by its heading. */
  columns: { [heading: string]: (record: Record) => CsvCell };
  /** It attaches `csv`. `part` is set if the records take more than one mail. */
  mail: Mail<{ company: string; csv: string; part?: number }>;
}

/** Mails a member the records that they may read, as CSV, in parts of up to 3 MB. Each job sends one part itself, so no record waits in the queue. */
export class MailedExport<S extends SomeService> {
  readonly #records: AnyService;
  readonly #email: EmailService;
  readonly #contents: Contents<RecordIn<S>>;

  constructor({ records, email }: { records: S; email: EmailService }, contents: Contents<RecordIn<S>>) {
    this.#records = anyService(records);
    this.#email = email;
    this.#contents = contents;
  }

  /** The job's handler. */
  async run({ tenantId, userId, part = 1, after = 0 }: Payload): Promise<void> {
    const [{ model, parts }, { job, mail }] = [this.#records, this.#contents];
    // A job runs later than its request, by when the user may have left the workspace.
    const actor = await actorOf(parts, { userId, tenantId, apiKeyId: null });
    const { tenant } = (await parts.workspaces.find({ id: tenantId }, { id: userId })) ?? {};
    if (!actor || !tenant || !mayRead(actor, model)) return;
    const { csv, last } = await this.#file(actor, after);
    const data = { company: tenant.name, csv, part: part === 1 && !last ? undefined : part };
    await this.#email.send(mail, actor.user.email, data, { tenant, reader: actor.user });
    if (last) await parts.queue.dispatch(job, { tenantId, userId, part: part + 1, after: last });
  }

  /** As many of the records after this id as fit a mail. If there are more, `last` is the last one's id. */
  async #file(actor: AnyActor, after: number): Promise<{ csv: string; last?: number }> {
    const { columns } = this.#contents;
    let [csv, bytes, last] = [BYTE_ORDER_MARK + csvLine(Object.keys(columns)), 0, after];
    for (let count = BATCH; count === BATCH; ) {
      const { items } = await this.#records.browse(actor, { sort: "id", per_page: BATCH }, (rows) =>
        rows.where("id", ">", last),
      );
      for (const row of items) {
        const line = csvLine(Object.values(columns).map((cellOf) => cellOf(asRecord<S["model"], S["fields"]>(row))));
        if (bytes > 0 && bytes + Buffer.byteLength(line) > MAX_FILE_BYTES) return { csv, last };
        last = row.id;
        csv += line;
        bytes += Buffer.byteLength(line);
      }
      count = items.length;
    }
    return { csv };
  }
}
