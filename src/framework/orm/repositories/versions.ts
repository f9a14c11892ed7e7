import { hash } from "node:crypto";
import { Database } from "#framework/database";
import type { Finder, Response } from "#framework/http";
import { ciphertextOf } from "../model/encryption.ts";
import type { Model } from "../model/model.ts";
import type { AnyRow } from "../model/row-reader.ts";
import { Repository, TenantRepository } from "./repository.ts";

interface Options<T> {
  /** What else its form edits, such as its tags or lines. A change to that is a change to the record. */
  parts?: (record: T) => unknown;
  /** Gives the record as its form's schema would. With it, two people's changes are merged, and only a field that both changed is asked about. */
  merge?: (record: T) => object;
  /** As for `db.transaction`, which the controller runs in. */
  attempts?: number;
}

const digest = (value: unknown): string =>
  hash(
    "sha256",
    JSON.stringify([value], (_, item) => (typeof item === "bigint" ? String(item) : item)),
    "base64url",
  ).slice(0, 16);

/** The versions of a model's rows. */
export function versionsOf<T>(
  model: Model,
  { parts, merge, attempts, tagged }: Options<T> & { tagged: boolean },
): NonNullable<Finder<T>["versions"]> {
  const columns = Object.keys(model.columns);
  const stored = (record: AnyRow, name: string): unknown =>
    model.encrypted.includes(name) ? ciphertextOf(record, name) : record[name];
  return {
    service: Database,
    tagged,
    merging: merge && { valuesOf: merge },
    nameOf: ({ id }: AnyRow) => `${model.table}/${encodeURIComponent(String(id))}`,
    versionOf: (record: T & AnyRow) =>
      digest(columns.map((name) => stored(record, name))) + (parts ? `.${digest(parts(record))}` : ""),
    hold(db: Database, { id }: AnyRow, task: () => Promise<Response>) {
      // The casts only tell the type checker what the test has just shown.
      const rows = model.tenant
        ? new TenantRepository<Model>(db, model as Model<string, true>).acrossTenants()
        : new Repository<Model>(db, model as Model<string, false>);
      const held = async (): Promise<Response> => {
        await rows.query().where(Object({ id })).select("id").lock().first();
        return task();
      };
      return db.transaction(held, { attempts });
    },
  };
}

/**
 * For a route's `bind`: a finder of a model's rows that no two people can overwrite for each other. A form that was
 * opened before another's save comes back with both versions, and the API has `ETag`, `If-Match` and `If-None-Match`.
 */
export const versioned = <T extends { id: unknown }, Needs>(
  model: Model,
  found: Finder<T, Needs>,
  options: Options<NoInfer<T>> = {},
): Finder<T, Needs> => ({ ...found, versions: versionsOf(model, { ...options, tagged: true }) });
