import { UnavailableError } from "#framework/errors";
import { type FieldSpec, fieldsOf, type KeptFile, specsOf } from "#framework/fields/internal";
import { images, receive } from "#framework/files";
import type { Model } from "#framework/orm";
import type { Scope } from "./scope.ts";
import { familyOf } from "./uses.ts";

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
      await images.thumbnail(() => disk.get(file.path), { width: THUMBNAIL_PIXELS, fit: "inside" }),
    );
    return { ...file, thumbnail };
  } catch (error) {
    // Without a thumbnail, as where `sharp` isn't installed, pages show the image itself. An outage refuses the upload.
    if (!(error instanceof UnavailableError)) return file;
    await disk.delete(file.path);
    throw error;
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

/** The files of a row, and of all that goes when it is purged. */
export async function filesUnder(scope: Scope, model: Model, id: number): Promise<unknown[]> {
  const found: unknown[] = [];
  for (const [each, rows] of familyOf(scope, model, id, { deleted: true })) {
    const names = specsOf(fieldsOf(each)).flatMap(([name, { upload }]) => (upload ? [name] : []));
    const kept = scope.keptFiles?.filter((place) => place.model === each) ?? [];
    for await (const row of names.length + kept.length > 0 ? rows.stream() : [])
      found.push(
        ...names.map((name) => row[name]),
        ...kept.flatMap(({ paths }) => paths(row).map((path) => ({ path }))),
      );
  }
  return found;
}
