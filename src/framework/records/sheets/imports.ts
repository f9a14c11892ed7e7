import { randomUUID } from "node:crypto";
import { User, type Workspaces } from "#framework/accounts";
import type { Key } from "#framework/container";
import type { Database } from "#framework/database";
import { AppError, ForbiddenError, UsageError } from "#framework/errors";
import { type Disk, receive } from "#framework/files";
import type { Languages } from "#framework/i18n";
import { type Model, Repository } from "#framework/orm";
import type { Job, JobContext, Queue } from "#framework/queue";
import { AmbiguousSheetError, SHEET_LIMITS } from "#framework/sheets/internal";
import type { Schema } from "#framework/validation";
import { type AnyActor, tenantOf } from "../access/actor.ts";
import { holds } from "../access/rights.ts";
import { type AnyRecords, anyRecords } from "../service/records.ts";
import type { Loose, RecordParts } from "../service/scope.ts";
import { PendingImport } from "../tables/models.ts";
import { BATCH_ROWS, BatchLog, type BatchNotes } from "./batch-log.ts";
import { doneOf, type ImportCounts, importedOf, noProgress, unannounced } from "./counts.ts";
import { importJobOf, type Payload } from "./import-job.ts";
import { inTurnForFile } from "./in-turn.ts";
import {
  type Details,
  forgetOldImports,
  isRunning,
  KEPT_SECONDS,
  type Pending,
  previewOf,
  stageOf,
} from "./pending.ts";
import { checkedMatch, type Importer, openSheet, type RecordSheet, usualMatch } from "./record-sheet.ts";
import { announce, type Batch, saveSheet } from "./save-sheet.ts";

const TAKEN_OVER = Symbol("Another worker has the import.");

/** The job of a model's long imports and its handlers, to spread into `handles`. */
export const importJob = (
  model: Model,
  imports: Key<Imports>,
): [Job<Payload, Payload>, [Key<Imports>, "run"], { failed: [Key<Imports>, "fail"] }] => [
  importJobOf(model),
  [imports, "run"],
  { failed: [imports, "fail"] },
];

interface Options {
  /** The model's service. */
  records: { readonly model: Model; readonly parts: RecordParts };
  /** The form's schema. */
  input: Schema<object>;
  queue: Queue;
  workspaces: Workspaces;
  languages: Languages;
}

type Anyone = Importer<Loose<false>> & AnyActor;

/** One model's imports from a page. A file is checked, shown, and imported once that is confirmed. A long one is a job. */
export class Imports {
  readonly #options: Omit<Options, "records">;
  readonly #records: AnyRecords;
  readonly #db: Database;
  readonly #disk: Disk;
  readonly #pending: Repository<typeof PendingImport>;

  constructor({ records, ...options }: Options) {
    this.#options = options;
    this.#records = anyRecords(records);
    this.#db = records.parts.db;
    this.#disk = records.parts.files.unfinished;
    this.#pending = new Repository(this.#db, PendingImport);
  }

  /** Stores a file, and begins to check it. One that can't be imported at all is refused, and not kept. @internal */
  async add(
    actor: Anyone & { hasRoute(name: string): boolean },
    file: { name: string; content: AsyncIterable<Uint8Array> },
    fixed: Details["fixed"],
  ): Promise<number> {
    const { user, t, appCurrency } = actor;
    const workspace_id = this.#workspaceOf(actor);
    // `Uploads` prunes a folder of this shape after a day, and it goes with its tenant.
    const folder = `${workspace_id ?? 0}/${user.id}/import-${randomUUID()}`;
    const { path, name } = await receive(this.#disk, file.name, file.content, {
      folder,
      maxBytes: SHEET_LIMITS.csvBytes,
    });
    const reader = { locale: t.locale, time_zone: t.timeZone };
    const routes = ["restore", "purge"]
      .map((action) => `${this.#records.model.display?.name}.${action}`)
      .filter((route) => actor.hasRoute(route));
    const details: Details = { name, folder, path, fixed, reader, appCurrency, routes, formats: {}, ...noProgress() };
    await forgetOldImports(this.#db);
    const id = await this.#pending
      .query()
      .insert({ user_id: user.id, workspace_id, target: this.#records.model.table, state: "asking", details });
    try {
      await this.answer(actor, await this.#get(id), {});
    } catch (error) {
      await this.#pending.query().where("id", id).delete();
      await this.#disk.deleteFolder(folder);
      throw error;
    }
    return id;
  }

  /** One of the actor's own, from the last day. @internal */
  async find(actor: Anyone, id: number): Promise<Pending | undefined> {
    const own = {
      id,
      user_id: actor.user.id,
      workspace_id: this.#workspaceOf(actor),
      target: this.#records.model.table,
    };
    const recent = this.#pending.query().where("created_at", ">", this.#db.clock.after(-KEPT_SECONDS));
    // Only this class writes the details.
    return (await recent.where(own).first()) as Pending | undefined;
  }

  /** Reads the file with these formats. It is then checked, unless a column is still ambiguous. @internal */
  async answer(actor: Anyone, pending: Pending, formats: Details["formats"]): Promise<void> {
    if (pending.state !== "asking") return;
    const details = { ...pending.details, formats: { ...pending.details.formats, ...formats } };
    const read = async (): Promise<Pick<Details, "match" | "preview">> => {
      const sheet = await this.#open(actor, details);
      return { match: usualMatch(this.#records.fieldsSeenBy(actor), sheet), preview: await previewOf(sheet) };
    };
    try {
      const { size = 0 } = (await this.#disk.stat(details.path)) ?? {};
      const found = await inTurnForFile(() => this.#disk.stream(details.path), size, read);
      await this.#begin(pending, "checking", { ...details, questions: [], ...found });
    } catch (error) {
      if (!(error instanceof AmbiguousSheetError)) throw error;
      await this.#change(pending, "asking", { ...details, questions: error.questions });
    }
  }

  /** Checks the file again, with another column finding the records. @internal */
  async rematch(actor: Anyone, pending: Pending, asked: string): Promise<void> {
    const { state, details } = pending;
    if (state !== "checked" || !details.preview) return;
    const match = checkedMatch(this.#records.fieldsSeenBy(actor), details.preview, asked, actor.t);
    await this.#begin(pending, "checking", { ...details, ...noProgress(), match });
  }

  /** Imports a file that has been checked, or goes on with one that has failed. Asking twice does it once. @internal */
  async confirm(pending: Pending): Promise<void> {
    const { state, details } = pending;
    if (state === "checked") await this.#begin(pending, "importing", { ...details, ...noProgress() });
    if (state === "failed" && details.stoppedIn) await this.#begin(pending, details.stoppedIn, details);
  }

  /** The rows that were refused, or that would be, or what a check has to say about the others. @internal */
  notesOf<Kind extends keyof BatchNotes>(pending: Pending, kind: Kind): AsyncGenerator<BatchNotes[Kind][number]> {
    const { folder, counts } = pending.details;
    return new BatchLog(this.#disk, folder, stageOf(pending)).read(kind, doneOf(counts));
  }

  /** The handler of `importJob`. After a crash, or when a failed job is retried, it goes on behind the last batch that committed. */
  async run({ importId }: Payload, { signal }: Partial<JobContext> = {}): Promise<void> {
    const found = (await this.#pending.find(importId)) as Pending | undefined;
    const pending = found?.state === "failed" ? await this.#revived(found) : found;
    if (!pending || !isRunning(pending)) return;
    const { state, details } = pending;
    const { fixed, match, preview } = details;
    const around = async (save: () => Promise<Batch>, before: ImportCounts): Promise<Batch> => {
      const now = await this.#locked(importId);
      if (now?.state !== state || now.details.match !== match || doneOf(now.details.counts) !== doneOf(before))
        throw TAKEN_OVER;
      await this.#actorOf(pending);
      const batch = await save();
      const next = doneOf(batch.progress.counts) !== preview?.count ? state : state === "checking" ? "checked" : "done";
      await this.#change(pending, next, { ...details, ...batch.progress });
      if (next === "done") await this.#db.afterCommit(() => this.#disk.delete(details.path));
      return batch;
    };
    try {
      const actor = await this.#actorOf(pending);
      const options = { input: this.#options.input, fixed, match, dryRun: state === "checking" };
      const log = new BatchLog(this.#disk, details.folder, stageOf(pending));
      const course = { progress: details, log, around, inFileOrder: match === undefined };
      for await (const _ of saveSheet(this.#records, actor, await this.#open(actor, details), options, course))
        signal?.throwIfAborted();
    } catch (error) {
      if (error instanceof AppError && error.status < 500) await this.fail({ importId }, error);
      else if (error !== TAKEN_OVER) throw error;
    }
  }

  /** Stops an import that can't go on. The rows that are in stay, and are announced. Its file is kept, for a retry. */
  async fail({ importId }: Payload, error: unknown): Promise<void> {
    await this.#db.transaction(async () => {
      const pending = await this.#locked(importId);
      if (!pending || !isRunning(pending)) return;
      const { state, details, user_id, workspace_id } = pending;
      const t = this.#options.languages.translator(details.reader);
      const problem = error instanceof ForbiddenError ? t.message(...error.phrase) : undefined;
      const announces = state === "importing" && importedOf(unannounced(details)) > 0;
      const announced = announces ? details.counts : details.announced;
      await this.#change(pending, "failed", { ...details, problem, announced, stoppedIn: stageOf(pending) });
      const user = await new Repository(this.#db, User).findOrFail(user_id);
      const actor = { user, t, tenant: { id: workspace_id ?? 0 }, permissions: new Set<string>() };
      if (announces) await announce(this.#records, actor, details);
    });
  }

  /** A failed import, running again. It throws if it can't, so that a retry doesn't look as if it had worked. */
  async #revived(pending: Pending): Promise<Pending> {
    const { id, details } = pending;
    if (!details.stoppedIn || !(await this.#disk.stat(details.path)))
      throw new UsageError("IMPORT_EXPIRED", `The file of import ${id} is no longer kept.`, "Have it uploaded again.");
    await this.#change(pending, details.stoppedIn, details);
    return this.#get(id);
  }

  #begin(pending: Pending, state: "checking" | "importing", details: Details): Promise<void> {
    const payload = { importId: pending.id, tenantId: pending.workspace_id ?? undefined };
    const begin = async (): Promise<void> => {
      if (!(await this.#change(pending, state, details))) return;
      if ((details.preview?.count ?? 0) > BATCH_ROWS)
        await this.#options.queue.dispatch(importJobOf(this.#records.model), payload);
      else await this.run(payload);
    };
    return this.#db.transaction(begin, { attempts: 3 });
  }

  /** False if its state is no longer the one in hand. */
  async #change({ id, state: from }: Pending, state: Pending["state"], details: Details): Promise<boolean> {
    return (await this.#pending.query().where({ id, state: from }).update({ state, details })) > 0;
  }

  // A job runs later than its request, and for a while, so this is asked for every batch.
  async #actorOf({ user_id, workspace_id, details: { reader, appCurrency, routes } }: Pending): Promise<Anyone> {
    const user = await new Repository(this.#db, User).findOrFail(user_id);
    const hasRoute = routes && ((name: string): boolean => routes.includes(name));
    const actor = { user, t: this.#options.languages.translator(reader), appCurrency, hasRoute };
    if (workspace_id === null) return actor;
    const workspace = await this.#options.workspaces.find({ id: workspace_id }, user);
    const [{ model }, member] = [this.#records, { ...actor, ...workspace }];
    if (workspace && holds(member, model, "read") && holds(member, model, "write")) return member;
    throw new ForbiddenError();
  }

  #open(actor: Anyone, { path, formats }: Details): Promise<RecordSheet> {
    return openSheet(this.#records, actor, () => this.#disk.stream(path), { formats });
  }

  async #locked(id: number): Promise<Pending | undefined> {
    return (await this.#pending.query().where("id", id).lock().first()) as Pending | undefined;
  }

  async #get(id: number): Promise<Pending> {
    return (await this.#pending.findOrFail(id)) as Pending;
  }

  #workspaceOf(actor: Anyone): number | null {
    return this.#records.model.tenant ? tenantOf(actor).id : null;
  }
}
