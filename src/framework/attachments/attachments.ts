import type { UserRow } from "#framework/accounts";
import type { Database } from "#framework/database";
import { ConflictError, UploadError } from "#framework/errors";
import { type Files, images, isImage, type UploadedFile, type Uploads } from "#framework/files";
import { type Model, type Repository, type RowOf, type TenantRef, TenantRepository } from "#framework/orm";
import type { Queue } from "#framework/queue";
import type { Quotas } from "#framework/quotas";
import { type Actor, diskForReader } from "#framework/records";
import {
  type AttachedFile,
  type AttachmentModel,
  type AttachmentsDefinition,
  type DeletePayload,
  type ThumbnailPayload,
  thumbnailPath,
} from "./definition.ts";

const MAX_IMAGE_BYTES = 50_000_000;
const LINK_SECONDS = 3600;

/** What a service of attachments is built from. */
export interface AttachmentOptions {
  db: Database;
  files: Files;
  queue: Queue;
  uploads: Uploads;
  quotas: Quotas;
}

// The casts to and from these are needed because one column's name is an option. The ORM checks it when a query runs.
type Columns = AttachedFile & Record<string, unknown>;
type Loose = Model<string, true, Columns, unknown, Partial<Columns>>;

/** The files on one kind of record. A row and its jobs are saved together; the bytes are on the tenant's disk before that. */
export class Attachments<M extends AttachmentModel> {
  /** @internal */
  readonly options: AttachmentOptions;
  /** @internal */
  readonly definition: AttachmentsDefinition<M>;

  constructor(options: AttachmentOptions, definition: AttachmentsDefinition<M>) {
    this.options = options;
    this.definition = definition;
  }

  /** A record's files. Each image has the address of its thumbnail, which works for up to an hour, while the reader may read the record. */
  async list(reader: Actor, recordId: number): Promise<(RowOf<M> & { thumbnailUrl: string | undefined })[]> {
    const [{ tenant }, disk] = [reader, diskForReader(this.options.files, reader, this.definition.parent, recordId)];
    return (await this.#rows(tenant).findWhere({ [this.definition.key]: recordId })).map((row) => ({
      ...(row as RowOf<M>),
      thumbnailUrl: row.has_thumbnail ? disk.signedUrl(thumbnailPath(row), { ttlSeconds: LINK_SECONDS }) : undefined,
    }));
  }

  async find(tenant: TenantRef, recordId: number, id: number): Promise<RowOf<M> | undefined> {
    return (await this.#rows(tenant).findBy({ id, [this.definition.key]: recordId })) as RowOf<M> | undefined;
  }

  /** An address that downloads the file for up to an hour, while the reader may read its record. */
  link(reader: Actor, file: Columns): string {
    const { parent, key } = this.definition;
    const disk = diskForReader(this.options.files, reader, parent, Number(file[key]));
    return disk.signedUrl(file.path, { ttlSeconds: LINK_SECONDS, name: file.name });
  }

  /** Throws a 409 unless the record may have `more` files. @internal */
  async checkRoom(tenant: TenantRef, recordId: number, more: number): Promise<void> {
    const { key, limit } = this.definition;
    if ((await this.#rows(tenant).query().where<string>(key, recordId).count()) + more <= limit.count) return;
    throw new ConflictError(limit.message, { values: { count: limit.count } });
  }

  /** Adds files that are on the disk already, and queues a thumbnail for each image of up to 50 MB. */
  attach(tenant: TenantRef, user: UserRow, recordId: number, files: readonly UploadedFile[]): Promise<void> {
    const { db, queue } = this.options;
    const { parent, key, jobs } = this.definition;
    const rows = this.#rows(tenant).by(user);
    // Under the record's lock, so that two uploads at once can't both take the last place.
    return new TenantRepository(db, parent as Loose).forTenant(tenant).withLock(recordId, async () => {
      await this.checkRoom(tenant, recordId, files.length);
      for (const { name, type, size, path } of files) {
        const { id } = await rows.create({ name, type, size, path, [key]: recordId, author_id: user.id });
        if (isImage(type) && size <= MAX_IMAGE_BYTES)
          await queue.dispatch(jobs.thumbnail, { tenantId: tenant.id, attachmentId: id });
      }
    });
  }

  /** Removes the row, and by a job the file, for good. */
  remove(tenant: TenantRef, user: UserRow, { id, path }: AttachedFile): Promise<void> {
    const { db, queue } = this.options;
    return db.transaction(async () => {
      await this.#rows(tenant).by(user).delete(id);
      await queue.dispatch(this.definition.jobs.deleteFile, { tenantId: tenant.id, path });
    });
  }

  /** @internal */
  async makeThumbnail({ tenantId, attachmentId }: ThumbnailPayload): Promise<void> {
    const [rows, disk] = [this.#rows({ id: tenantId }), this.options.files.forTenant({ id: tenantId })];
    const row = await rows.find(attachmentId);
    if (!row) return;
    try {
      await disk.put(thumbnailPath(row), await images.thumbnail(() => disk.get(row.path), { width: 128 }));
    } catch (error) {
      // A damaged or huge image stays an ordinary file.
      if (error instanceof UploadError) return;
      throw error;
    }
    const stillThere = await rows.query().where("id", row.id).update({ has_thumbnail: true });
    if (!stillThere) await disk.delete(thumbnailPath(row));
  }

  /** @internal */
  async deleteFile({ tenantId, path }: DeletePayload): Promise<void> {
    const disk = this.options.files.forTenant({ id: tenantId });
    for (const each of [path, thumbnailPath({ path })]) await disk.delete(each);
  }

  #rows(tenant: TenantRef): Repository<Loose> {
    return new TenantRepository(this.options.db, this.definition.model as unknown as Loose).forTenant(tenant);
  }
}
