import type { Model } from "./model.ts";

/** Whether an index finds a workspace's live rows by this column. @internal */
export const hasIndexOn = (model: Model, name: string): boolean =>
  model.schema.indexes.some(
    ({ columns }) => columns.find((each) => each !== "tenant_id" && each !== model.deletedAt) === name,
  );
