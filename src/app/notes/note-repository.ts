import { type Database, sql } from "#framework/database";
import { type Page, type TenantRef, TenantRepository } from "#framework/orm";
import { type FullNote, Note, NoteTag, noteAuthor, noteTags, Tag, type TaggedNote } from "./note.ts";
import type { NoteFilter } from "./schemas.ts";

export type PageSize = { perPage: number; countUpTo?: number };

/** The queries on notes. Each starts from a tenant; the plain ones come with `forTenant`. */
export class NoteRepository extends TenantRepository<typeof Note> {
  readonly #links: TenantRepository<typeof NoteTag>;

  constructor(db: Database) {
    super(db, Note);
    this.#links = new TenantRepository(db, NoteTag);
  }

  /** The notes that match, last changed first. */
  search(tenant: TenantRef, { q, tag, page }: NoteFilter, size: PageSize): Promise<Page<TaggedNote>> {
    const links = this.#links.forTenant(tenant).query().join(Tag, ["tags.id", "tag_id"]);
    return this.#latest(tenant)
      .searchWords(["title", "body"], q)
      .when(tag, (notes, name) => notes.whereIdIn(links.where("tags.name", name).select("note_id")))
      .withPurpose("list notes")
      .paginate({ page, ...size });
  }

  recent(tenant: TenantRef, limit: number): Promise<TaggedNote[]> {
    return this.#latest(tenant).limit(limit).get();
  }

  /** How many were written since each of these moments, of which the first is the earliest. It is one query. */
  async countsSince(tenant: TenantRef, moments: readonly Date[]): Promise<number[]> {
    const counts = moments.map((moment, index) => [
      `n${index}`,
      sql`count(case when created_at >= ${moment} then 1 end)`,
    ]);
    const recent = this.forTenant(tenant)
      .query()
      .where("created_at", ">=", moments[0] ?? new Date(0));
    const [row] = await recent.select(Object.fromEntries(counts)).get();
    return Object.values(row ?? {}).map(Number);
  }

  /** Every note, oldest first, a batch in memory at a time. */
  streamAll(tenant: TenantRef, afterId = 0): AsyncIterable<TaggedNote> {
    return this.forTenant(tenant).query().where("id", ">", afterId).with({ tags: noteTags }).stream({ batchSize: 200 });
  }

  findFull(tenant: TenantRef, id: number): Promise<FullNote | undefined> {
    return this.forTenant(tenant).query().where("id", id).with({ tags: noteTags, author: noteAuthor }).first();
  }

  #latest(tenant: TenantRef) {
    return this.forTenant(tenant).query().orderBy("updated_at", "desc").orderBy("id", "desc").with({ tags: noteTags });
  }
}
