import type { Features } from "#framework/features";
import { fieldsOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import type { Row } from "./rows.ts";

/** A file that someone uploaded: where it is on its tenant's disk, and what they called it. */
export interface NamedFile {
  path: string;
  name: string;
}

/** Finds the uploads of a model's row, in its file fields and its feature's `files`. None if the model has no uploads. */
export function namedFilesOf(model: Model, features?: Features): ((row: Row) => NamedFile[]) | undefined {
  const fields = Object.entries(fieldsOf(model)).flatMap(([name, { spec }]) => (spec.upload ? name : []));
  const kept = (features?.list ?? []).flatMap(({ files = [] }) => files).filter((each) => each.model === model);
  const finders = kept.flatMap(({ uploads }) => uploads ?? []);
  if (fields.length + finders.length === 0) return undefined;
  return (row) => [
    ...fields.flatMap((name): NamedFile[] => (row[name] ? [Object(row[name])] : [])),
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
