import { hash, randomUUID } from "node:crypto";
import { AppError } from "#framework/errors";
import { type Query, Repository } from "#framework/orm";
import type { RecordParts } from "../service/scope.ts";
import { PendingImport } from "../tables/models.ts";
import { BatchLog } from "./batch-log.ts";
import { doneOf, noProgress, type Progress } from "./counts.ts";
import { forgetOldImports } from "./pending.ts";
import type { Course } from "./save-sheet.ts";

// As long as the answer to a key is kept.
const KEPT_SECONDS = 24 * 3600;

/** One call of an import's API. */
interface Call {
  userId: number;
  workspaceId: number | null;
  /** Tells it from the same user's other calls: its `Idempotency-Key`, and the API key that it came with. */
  key: unknown;
  /** A digest of its address and its file. */
  asked: string;
}

type Details = Progress & { asked: string; folder: string };

/** Stores how far an API import with an `Idempotency-Key` has come, with each batch, so that a repeat goes on from there. */
export class KeyedImport {
  readonly #parts: RecordParts;
  readonly #call: Call;
  readonly #rows: Query<typeof PendingImport>;
  #id = 0;

  constructor(parts: RecordParts, call: Call) {
    this.#parts = parts;
    this.#call = call;
    this.#rows = new Repository(parts.db, PendingImport).query();
  }

  /** The key's own lease keeps two calls from being here at once. */
  async open(): Promise<Course> {
    const { db, files } = this.#parts;
    const { userId, workspaceId, key, asked } = this.#call;
    // No table has such a name, so no page shows it.
    const own = { user_id: userId, workspace_id: workspaceId, target: hash("sha256", JSON.stringify(key)) };
    const earlier = await this.#rows
      .where(own)
      .where("created_at", ">", db.clock.after(-KEPT_SECONDS))
      .orderBy("id", "desc")
      .first();
    // Only this class writes these details.
    let details = earlier?.details as Details | undefined;
    if (earlier && details && doneOf(details.counts) > 0) {
      if (details.asked !== asked)
        throw new AppError(
          422,
          "IDEMPOTENCY_KEY_REUSED",
          "This Idempotency-Key was used for another request. Send a new one.",
        );
      this.#id = earlier.id;
    } else {
      await forgetOldImports(db);
      details = { ...noProgress(), asked, folder: `${workspaceId ?? 0}/${userId}/import-${randomUUID()}` };
      this.#id = await this.#rows.insert({ ...own, state: "importing", details });
    }
    return {
      progress: details,
      log: new BatchLog(files.unfinished, details.folder, "importing"),
      around: async (save, before) => {
        const stored = await this.#locked();
        if (doneOf(stored.counts) !== doneOf(before))
          throw new AppError(409, "STILL_RUNNING", "This was sent already, and is still being worked on.");
        const batch = await save();
        await this.#rows.where("id", this.#id).update({ details: { ...stored, ...batch.progress } });
        return batch;
      },
    };
  }

  /** False if another call has gone further, and will announce these rows itself. */
  async markAnnounced({ counts }: Progress): Promise<boolean> {
    const stored = await this.#locked();
    if (doneOf(stored.counts) !== doneOf(counts)) return false;
    await this.#rows.where("id", this.#id).update({ details: { ...stored, announced: counts } });
    return true;
  }

  async #locked(): Promise<Details> {
    return (await this.#rows.where("id", this.#id).lock().firstOrFail()).details as Details;
  }
}
