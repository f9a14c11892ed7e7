import { type Database, sql } from "#framework/database";
import { type TenantRef, TenantRepository } from "#framework/orm";
import { Note, NoteTag, Tag, type TagRow } from "./note.ts";

const DICTIONARY = new Intl.Collator("en");

export class TagRepository extends TenantRepository<typeof Tag> {
  readonly #notes: TenantRepository<typeof Note>;
  readonly #links: TenantRepository<typeof NoteTag>;

  constructor(db: Database) {
    super(db, Tag);
    this.#notes = new TenantRepository(db, Note);
    this.#links = new TenantRepository(db, NoteTag);
  }

  /** The tags with these names, in alphabetical order. Those that don't exist yet are created. */
  async named(tenant: TenantRef, names: readonly string[]): Promise<TagRow[]> {
    const tags = this.forTenant(tenant).query();
    const find = (): Promise<TagRow[]> => tags.whereIn("name", names).orderBy("name").get();
    const found = names.length > 0 ? await find() : [];
    if (found.length === names.length) return found;
    // Sorted, so that two saves at once lock the same tags in the same order.
    const rows = names.toSorted().map((name) => ({ name }));
    await tags.upsert(rows, { by: ["name"], update: [] });
    return find();
  }

  /** For a note that has no tags yet. */
  async putOn(tenant: TenantRef, note_id: number, tags: readonly TagRow[]): Promise<void> {
    await this.#links
      .forTenant(tenant)
      .query()
      .insertMany(tags.map(({ id }) => ({ note_id, tag_id: id })));
  }

  /** The names of tags that are on a note, in dictionary order. */
  async namesInUse(tenant: TenantRef, limit: number): Promise<string[]> {
    // Written this way, every engine stops at each tag's first live note. With `whereHas` they may read all the links.
    const note = this.#notes.forTenant(tenant).query().where("id", sql.id("note_tags", "note_id")).select("id");
    const links = this.#links.forTenant(tenant).query().where("tag_id", sql.id("tags", "id"));
    const first = links.where(sql`(${note}) is not null`).orderBy("note_id").select("note_id").limit(1);
    const inUse = this.forTenant(tenant).query().where(sql`(${first}) is not null`);
    // Read in the order of the index, so that the database can stop at the limit.
    return (await inUse.orderBy("name").limit(limit).pluck("name")).sort(DICTIONARY.compare);
  }
}
