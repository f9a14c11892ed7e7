import { AuditTrail } from "#framework/accounts";
import { sql } from "#framework/database";
import type { Translator } from "#framework/i18n";
import { TenantRepository } from "#framework/orm";
import { type Actor, RecordService, type ServiceParts } from "#framework/records";
import { Note, NoteTag, noteAccess, noteFields, Tag } from "./note.ts";
import { ExportNotes } from "./note-export.ts";

const TAGS_OFFERED = 30;
/** With more notes than this, the chart is made once in five minutes. */
const COUNTED_EACH_TIME = 2000;
const DAY_MS = 24 * 60 * 60 * 1000;
const DICTIONARY = new Intl.Collator("en");

export type Week = { monday: string; count: number };

/** Business rules go in `check`, effects in `saved`, and buttons of your own in `actions`. See docs/records.md. */
export class NoteService extends RecordService<typeof Note, typeof noteFields> {
  override readonly defaultSort = "-updated_at";

  constructor(parts: ServiceParts) {
    super(parts, noteAccess, noteFields);
  }

  /** How many were written in each of the last weeks, oldest first. A week starts on the reader's Monday. */
  async perWeek(actor: Actor & { t: Translator }, weeks: number): Promise<Week[]> {
    const { t } = actor;
    const today = new Date(t.dayOf(this.parts.db.clock.now()));
    const thisMonday = today.getTime() - ((today.getUTCDay() + 6) % 7) * DAY_MS;
    const mondays = Array.from({ length: weeks }, (_, index) =>
      new Date(thisMonday - (weeks - 1 - index) * 7 * DAY_MS).toISOString().slice(0, 10),
    );
    const starts = mondays.map((day) => t.startOf(day));
    const counts = starts.map((start, index) => [`n${index}`, sql`count(case when created_at >= ${start} then 1 end)`]);
    const notes = this.readableRows(actor);
    const recent = notes.where("created_at", ">=", starts[0] ?? today).select(Object.fromEntries(counts));
    const areMany = await notes.select("id").offset(COUNTED_EACH_TIME).exists();
    const [row] = await (areMany ? recent.cached({ ttlSeconds: 300 }) : recent).get();
    const since = Object.values(row ?? {}).map(Number);
    return mondays.map((monday, index) => ({ monday, count: (since[index] ?? 0) - (since[index + 1] ?? 0) }));
  }

  /** The names of tags that are on a note, in dictionary order, to offer as filters. */
  async tagNames(actor: Actor): Promise<string[]> {
    const tags = new TenantRepository(this.parts.db, Tag).forTenant(actor.tenant).query();
    const links = new TenantRepository(this.parts.db, NoteTag).forTenant(actor.tenant).query();
    // Written this way, every engine stops at each tag's first live note. With `whereHas` they may read all the links.
    const note = this.readableRows(actor).where("id", sql.id("note_tags", "note_id")).select("id");
    const live = links.where("tag_id", sql.id("tags", "id")).where(sql`(${note}) is not null`);
    const inUse = tags.where(sql`(${live.orderBy("note_id").select("note_id").limit(1)}) is not null`);
    // Read in the order of the index, so that the database can stop at the limit.
    return (await inUse.orderBy("name").limit(TAGS_OFFERED).pluck("name")).sort(DICTIONARY.compare);
  }

  /** Has the notes mailed to the user as a CSV file. Asking again before that is done sends no second one. */
  async requestExport({ tenant, user, t }: Actor): Promise<void> {
    const { db, queue } = this.parts;
    await db.transaction(async () => {
      const label = t?.("Notes") ?? "Notes";
      await new AuditTrail(db).add(tenant, user, { action: "created", subject: "export", id: Note.table, label });
      await queue.dispatch(ExportNotes, { tenantId: tenant.id, userId: user.id }, { uniqueKey: String(user.id) });
    });
  }
}
