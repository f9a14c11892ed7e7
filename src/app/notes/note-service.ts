import type { AuditTrail, UserRow } from "#framework/accounts";
import type { Database } from "#framework/database";
import type { Links } from "#framework/fields";
import { phrase, type Translator } from "#framework/i18n";
import type { NewRowOf, Page, TenantRef } from "#framework/orm";
import type { Queue } from "#framework/queue";
import { type Actor, type RecordParts, Records } from "#framework/records";
import { type FullNote, Note, type NoteRow, noteFields, noteTags, type TaggedNote } from "./note.ts";
import { ExportNotes } from "./note-export.ts";
import type { NoteRepository } from "./note-repository.ts";
import type { NoteChanges, NoteFilter, NoteInput, TrashFilter } from "./schemas.ts";
import type { TagRepository } from "./tag-repository.ts";

const ON_A_PAGE = { perPage: 20, countUpTo: 1000 };
const TAGS_OFFERED = 30;
const DAY_MS = 24 * 60 * 60 * 1000;

type NewNote = Omit<NewRowOf<typeof Note>, "author_id"> & Pick<NoteInput, "tags">;
export type Week = { monday: string; count: number };

/** What can be done with notes. It knows nothing of HTTP, so pages, commands and jobs can share it. */
export class NoteService {
  readonly #db: Database;
  readonly #notes: NoteRepository;
  readonly #tags: TagRepository;
  readonly #queue: Queue;
  readonly #audit: AuditTrail;
  readonly #records: Records<typeof Note, typeof noteFields>;

  constructor({
    notes,
    tags,
    queue,
    audit,
    ...parts
  }: RecordParts & { notes: NoteRepository; tags: TagRepository; queue: Queue; audit: AuditTrail }) {
    this.#records = new Records(parts, Note, noteFields);
    this.#db = parts.db;
    this.#queue = queue;
    this.#audit = audit;
    this.#notes = notes;
    this.#tags = tags;
  }

  /** With `perPage`, as from the API, the total is exact. */
  list(tenant: TenantRef, filter: NoteFilter, perPage?: number): Promise<Page<TaggedNote>> {
    return this.#notes.search(tenant, filter, perPage ? { perPage } : ON_A_PAGE);
  }

  /** Last deleted first. Those who moderate get everyone's, and others their own. */
  listDeleted({ tenant, user, permissions }: Actor, { q, page }: TrashFilter): Promise<Page<NoteRow>> {
    const deleted = this.#notes.forTenant(tenant).query().onlyTrashed().searchWords(["title", "body"], q);
    const own = permissions.has("notes.moderate") ? deleted : deleted.where("author_id", user.id);
    return own
      .orderBy("deleted_at", "desc")
      .orderBy("id", "desc")
      .paginate({ page, ...ON_A_PAGE });
  }

  recent(tenant: TenantRef, limit: number): Promise<TaggedNote[]> {
    return this.#notes.recent(tenant, limit);
  }

  /** How many were written in each of the last weeks, oldest first. A week starts on the reader's Monday. */
  async perWeek(tenant: TenantRef, weeks: number, t: Translator): Promise<Week[]> {
    const today = new Date(t.dayOf(this.#db.clock.now()));
    const thisMonday = today.getTime() - ((today.getUTCDay() + 6) % 7) * DAY_MS;
    const mondays = Array.from({ length: weeks }, (_, index) =>
      new Date(thisMonday - (weeks - 1 - index) * 7 * DAY_MS).toISOString().slice(0, 10),
    );
    const since = await this.#notes.countsSince(
      tenant,
      mondays.map((day) => t.startOf(day)),
    );
    return mondays.map((monday, index) => ({ monday, count: (since[index] ?? 0) - (since[index + 1] ?? 0) }));
  }

  /** The tags to offer as filters. */
  tagNames(tenant: TenantRef): Promise<string[]> {
    return this.#tags.namesInUse(tenant, TAGS_OFFERED);
  }

  find(tenant: TenantRef, id: number): Promise<FullNote | undefined> {
    return this.#notes.findFull(tenant, id);
  }

  /** Without its author. */
  findTagged(tenant: TenantRef, id: number): Promise<TaggedNote | undefined> {
    return this.#notes.forTenant(tenant).query().where("id", id).with({ tags: noteTags }).first();
  }

  findDeleted(tenant: TenantRef, id: number): Promise<NoteRow | undefined> {
    return this.#notes.forTenant(tenant).query().onlyTrashed().where("id", id).first();
  }

  /** Deleted or not. */
  findAny({ tenant }: Actor, id: number): Promise<TaggedNote | undefined> {
    return this.#notes.forTenant(tenant).query().withTrashed().where("id", id).with({ tags: noteTags }).first();
  }

  /** A note and its tags are saved together or not at all. */
  create(tenant: TenantRef, user: UserRow, { tags: names, ...text }: NewNote): Promise<TaggedNote> {
    const save = async (): Promise<TaggedNote> => {
      const note = await this.#notes
        .forTenant(tenant)
        .by(user)
        .create({ ...text, author_id: user.id });
      const tags = await this.#tags.named(tenant, names);
      await this.#tags.putOn(tenant, note.id, tags);
      return { ...note, tags };
    };
    return this.#db.transaction(save, { attempts: 3 });
  }

  update(tenant: TenantRef, user: UserRow, id: number, { tags, ...text }: NoteChanges): Promise<TaggedNote> {
    const notes = this.#notes.forTenant(tenant).by(user);
    const save = async (): Promise<TaggedNote> => {
      await notes.updateMany([id], text);
      if (tags)
        await notes.sync(
          id,
          noteTags,
          (await this.#tags.named(tenant, tags)).map((tag) => tag.id),
        );
      return notes.query().where("id", id).with({ tags: noteTags }).firstOrFail();
    };
    return this.#db.transaction(save, { attempts: 3 });
  }

  /** The note is only marked as deleted, so `restore` can undo this. It is refused while another feature's row refers to it. */
  delete(actor: Actor, id: number): Promise<void> {
    return this.#records.delete(actor, id);
  }

  restore(actor: Actor, id: number): Promise<NoteRow> {
    return this.#records.restore(actor, id);
  }

  /** The other features' rows that refer to it. */
  pageLinks(actor: Actor, note: NoteRow): Promise<Links> {
    return this.#records.pageLinks(actor, note);
  }

  /** Has the notes mailed to the user as a CSV file. Asking again before that is done sends no second one. */
  async requestExport(tenant: TenantRef, user: UserRow): Promise<void> {
    await this.#db.transaction(async () => {
      await this.#audit.add(tenant, user, { action: "created", subject: phrase("export of the notes") });
      await this.#queue.dispatch(ExportNotes, { tenantId: tenant.id, userId: user.id }, { uniqueKey: String(user.id) });
    });
  }
}
