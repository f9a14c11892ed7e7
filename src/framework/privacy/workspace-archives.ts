import { randomUUID } from "node:crypto";
import { Membership, Tenant, type TenantRow, User } from "#framework/accounts";
import type { Database } from "#framework/database";
import { importOptional, NotFoundError } from "#framework/errors";
import type { Features } from "#framework/features";
import type { Files } from "#framework/files";
import type { Model, TenantRef } from "#framework/orm";
import { namedFilesOf, portableName } from "./row-files.ts";
import { allRows, jsonList, type Row } from "./rows.ts";

const FOLDER = "archives";

type Entry = { name: string; input: string | AsyncIterable<string | Uint8Array>; lastModified: Date };

interface Options {
  db: Database;
  files: Files;
  /** Every model of the app. */
  models: readonly Model[];
  /** For the names of uploads that aren't in file fields. */
  features?: Features;
}

/** A whole workspace as one ZIP file, which is kept on its disk for an hour. The caller checks who is asking. */
export class WorkspaceArchives {
  readonly ttlSeconds = 3600;
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  /**
   * Writes one as it is read, and gives its name. It has a JSON file for each table, and the files under `files/`,
   * where an upload is `files/<its path>/<its name>`.
   */
  async make(tenant: TenantRow, signal?: AbortSignal): Promise<string> {
    const { makeZip } = await importOptional("client-zip", () => import("client-zip"));
    const name = randomUUID();
    async function* checked(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      for await (const piece of pieces) {
        signal?.throwIfAborted();
        yield piece;
      }
    }
    await this.#options.files.forTenant(tenant).put(pathOf(name), checked(makeZip(this.#entries(tenant))));
    return name;
  }

  /** Throws `NotFoundError` if it is gone. */
  async open(tenant: TenantRef, name: string): Promise<() => AsyncIterable<Uint8Array>> {
    const disk = this.#options.files.forTenant(tenant);
    if (!(await disk.stat(pathOf(name)))) throw new NotFoundError();
    return () => disk.stream(pathOf(name));
  }

  delete(tenant: TenantRef, name: string): Promise<void> {
    return this.#options.files.forTenant(tenant).delete(pathOf(name));
  }

  async *#entries(tenant: TenantRow): AsyncGenerator<Entry> {
    const { db, files, models } = this.#options;
    const whole = models.findLast(({ table }) => table === Tenant.table) ?? Tenant;
    const lastModified = db.clock.now();
    const members = allRows(db, User).whereIn("id", allRows(db, Membership, tenant).select("user_id"));
    yield {
      name: "workspace.json",
      input: JSON.stringify(await allRows(db, whole).where("id", tenant.id).first(), null, 2),
      lastModified,
    };
    yield {
      name: "tables/users.json",
      input: jsonList(User, members.select("id", "name", "email").stream() as AsyncIterable<Row>),
      lastModified,
    };
    for (const model of models.filter((each) => each.tenant)) {
      const rows = allRows(db, model, tenant).stream({ batchSize: 200 });
      yield { name: `tables/${model.table}.json`, input: jsonList(model, rows), lastModified };
    }
    const [disk, names] = [files.forTenant(tenant), await this.#namesOfUploads(tenant)];
    for await (const { path, modifiedAt } of disk.list()) {
      // A file may have been deleted since it was listed.
      if (path.startsWith(`${FOLDER}/`) || !(await disk.stat(path))) continue;
      const name = names.get(path);
      const place = name === undefined ? path : `${path}/${portableName(name)}`;
      yield { name: `files/${place}`, input: disk.stream(path), lastModified: modifiedAt };
    }
  }

  /** By path. */
  async #namesOfUploads(tenant: TenantRef): Promise<Map<string, string>> {
    const { db, models, features } = this.#options;
    const names = new Map<string, string>();
    for (const model of models.filter((each) => each.tenant)) {
      const uploadsOf = namedFilesOf(model, features);
      if (!uploadsOf) continue;
      for await (const row of allRows(db, model, tenant).stream({ batchSize: 200 }))
        for (const { path, name } of uploadsOf(row)) names.set(path, name);
    }
    return names;
  }
}

const pathOf = (name: string): string => `${FOLDER}/${name}.zip`;
