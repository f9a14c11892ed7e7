import { randomUUID } from "node:crypto";
import { AuditTrail, Tenant, type TenantRow, type UserRow, type Workspaces } from "#framework/accounts";
import type { Database } from "#framework/database";
import type { Paper } from "#framework/documents";
import { type Files, images } from "#framework/files";
import { type Query, Repository, type TenantRef, TenantRepository } from "#framework/orm";
import { FrozenCopy, WorkspaceProfile } from "../tables/models.ts";

/** What a workspace puts on its documents and its mail, and its time zone. */
export interface Profile {
  address: string | null;
  /** Where replies to its mail go. */
  reply_to: string | null;
  paper: Paper;
  time_zone: string | null;
  /** The path of a JPEG on its disk. */
  logo: string | null;
}

type Stored = Omit<Profile, "time_zone">;

const BLANK: Stored = { address: null, reply_to: null, paper: "A4", logo: null };
// About 300 dots to the inch, at the size that it is printed. A PDF takes a JPEG as it is, with no decoding.
const LOGO = { width: 720, height: 240, fit: "inside", format: "jpeg", quality: 95 } as const;

const profileRows = (db: Database, tenant: TenantRef): Query<typeof WorkspaceProfile> =>
  new TenantRepository(db, WorkspaceProfile).forTenant(tenant).query();

/** With `lock`, its logo isn't deleted before the transaction ends. */
export async function storedProfile(db: Database, tenant: TenantRef, { lock = false } = {}): Promise<Stored> {
  const rows = profileRows(db, tenant);
  const { address, reply_to, paper, logo } = (await (lock ? rows.lock("share") : rows).first()) ?? BLANK;
  return { address, reply_to, paper, logo };
}

/** Reads and changes workspaces' profiles. The caller checks who is asking. */
export class WorkspaceProfiles {
  readonly #db: Database;
  readonly #files: Files;
  readonly #workspaces: Workspaces;

  constructor({ db, files, workspaces }: { db: Database; files: Files; workspaces: Workspaces }) {
    this.#db = db;
    this.#files = files;
    this.#workspaces = workspaces;
  }

  async of(tenant: TenantRef): Promise<Profile> {
    const { timeZone = null } = await this.#workspaces.standingOf(tenant);
    return { ...(await storedProfile(this.#db, tenant)), time_zone: timeZone };
  }

  /** A link to its logo, for a page. */
  logoUrl(tenant: TenantRef, { logo }: Profile): string | undefined {
    return logo ? this.#files.forTenant(tenant).signedUrl(logo, { ttlSeconds: 3600 }) : undefined;
  }

  /** What is left out stays. `logo` is an image's bytes, or `null` to have none. One that can't be read is an `UploadError`. */
  async save(
    { tenant, user }: { tenant: TenantRow; user: UserRow },
    { logo: image, time_zone, ...changes }: Partial<Omit<Profile, "logo">> & { logo?: Uint8Array | null },
  ): Promise<void> {
    const [db, disk] = [this.#db, this.#files.forTenant(tenant)];
    const logo = image ? `logos/${randomUUID()}.jpg` : image;
    if (image && logo) await disk.put(logo, await images.thumbnail(image, LOGO));
    const write = async (): Promise<string | null> => {
      if (time_zone !== undefined) await this.#workspaces.setStanding(tenant, { timeZone: time_zone ?? undefined });
      const rows = profileRows(db, tenant);
      const before = await rows.lock().first();
      const values = { ...changes, paper: changes.paper ?? before?.paper ?? BLANK.paper, logo };
      await (before ? rows.where("id", before.id).update(values) : rows.insert(values));
      await new AuditTrail(db).add(tenant, user, {
        action: "updated",
        subject: "details of",
        id: tenant.id,
        label: tenant.name,
      });
      const copies = new TenantRepository(db, FrozenCopy).forTenant(tenant).query();
      return logo === undefined || !before?.logo || (await copies.where("logo", before.logo).exists())
        ? null
        : before.logo;
    };
    const unused = await db
      .transaction(() => new Repository(db, Tenant).withLock(tenant.id, write), { attempts: 3 })
      .catch(async (error) => {
        if (logo) await disk.delete(logo);
        throw error;
      });
    if (unused) await db.afterCommit(() => disk.delete(unused));
  }
}
