import { type FieldSpec, fieldsOf, type KeptFile, specsOf } from "#framework/fields/internal";
import { images, receive } from "#framework/files";
import type { Model } from "#framework/orm";
import { rowsOf, type Scope, withDeleted } from "./scope.ts";
import { keysTo } from "./uses.ts";

const THUMBNAIL_PIXELS = 640;

/** Stores an upload for a field, within its limits. An image gets a small copy too. */
export async function keepFile(
  { files, actor }: Scope,
  model: Model,
  { type, upload }: FieldSpec,
  { name, content }: { name: string; content: AsyncIterable<Uint8Array> },
): Promise<KeptFile> {
  const disk = files.forTenant(Object(actor.tenant));
  const file = await receive(disk, name, content, { maxBytes: 0, ...upload, folder: model.table });
  if (type !== "image") return file;
  const thumbnail = `${file.path}-small`;
  try {
    await disk.put(
      thumbnail,
      await images.thumbnail(await disk.get(file.path), { width: THUMBNAIL_PIXELS, fit: "inside" }),
    );
    return { ...file, thumbnail };
  } catch {
    // Pages then show the image itself, as where `sharp` isn't installed.
    return file;
  }
}

/** Removes stored files, once the open transaction has committed. */
export async function dropFiles({ db, files, actor }: Scope, kept: readonly unknown[]): Promise<void> {
  const paths = kept.flatMap((file): string[] => [Object(file).path ?? [], Object(file).thumbnail ?? []].flat());
  if (paths.length === 0) return;
  await db.afterCommit(async () => {
    for (const path of paths) await files.forTenant(Object(actor.tenant)).delete(path);
  });
}

/** The files of these rows, and of all that go when they are purged. */
export async function filesUnder(scope: Scope, model: Model, key: string, ids: readonly number[]): Promise<unknown[]> {
  const names = specsOf(fieldsOf(model)).flatMap(([name, { upload }]) => (upload ? [name] : []));
  const rows = await withDeleted(rowsOf(scope, model), model)
    .whereIn(key, ids)
    .select("id", ...names)
    .get();
  const found = rows.flatMap((row) => names.map((name) => Object(row)[name]));
  for (const [child, key] of rows.length > 0 ? keysTo(scope, model, "cascade") : []) {
    if (child.display && child !== model && child.tenant === model.tenant)
      found.push(
        ...(await filesUnder(
          scope,
          child,
          key,
          rows.map((row) => Object(row).id),
        )),
      );
  }
  return found;
}
