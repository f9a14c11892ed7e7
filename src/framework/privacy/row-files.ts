import type { Feature, Features } from "#framework/features";
import { fieldsOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import type { Row } from "./rows.ts";

/** A file that someone uploaded: where it is on its tenant's disk, and what they called it. */
export interface NamedFile {
  path: string;
  name: string;
  /** The field that holds it, if one does. */
  field?: string;
}

/** Where a model's rows keep files: in its file fields, and wherever a feature's `keepsFiles` says. */
function placesOf(model: Model, features?: Features): { fields: string[]; kept: NonNullable<Feature["files"]> } {
  return {
    fields: Object.entries(fieldsOf(model)).flatMap(([name, { spec }]) => (spec.upload ? name : [])),
    kept: (features?.list ?? []).flatMap(({ files = [] }) => files).filter((each) => each.model === model),
  };
}

/** Finds the path of every file of a model's row, thumbnails included. */
export function pathsOf(model: Model, features: Features): (row: Row) => string[] {
  const { fields, kept } = placesOf(model, features);
  return (row) => [
    ...fields.flatMap((name) => [Object(row[name]).path ?? [], Object(row[name]).thumbnail ?? []].flat()),
    // `keepsFiles` ties each function to its model.
    ...kept.flatMap((each) => each.paths(row as never)),
  ];
}

/** Finds the uploads of a model's row, with their names. None if the model has no uploads. */
export function namedFilesOf(model: Model, features?: Features): ((row: Row) => NamedFile[]) | undefined {
  const { fields, kept } = placesOf(model, features);
  const finders = kept.flatMap(({ uploads }) => uploads ?? []);
  if (fields.length + finders.length === 0) return undefined;
  return (row) => [
    ...fields.flatMap((name): NamedFile[] => (row[name] ? [{ ...Object(row[name]), field: name }] : [])),
    // `keepsFiles` ties each function to its model.
    ...finders.flatMap((uploadsOf) => uploadsOf(row as never)),
  ];
}

/** A name that every system can unpack, and that stays inside its folder. */
export function portableName(name: string): string {
  const plain = name.replace(/[\p{Cc}\p{Cf}<>:"/\\|?*]/gu, "_").replace(/[. ]+$/, "");
  const [, stem = "", extension = ""] = /^(.*?)(\.[^.]{1,20})?$/s.exec(plain) ?? [];
  const short = Buffer.from(stem)
    .subarray(0, 160)
    .toString()
    .replace(/\uFFFD+$/, "");
  return `${/^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(short) ? "_" : ""}${short}${extension}` || "file";
}
