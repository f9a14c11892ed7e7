import type { Features } from "#framework/features";

/** Sent by the test button alone. */
export const TEST_EVENT = "webhook.test";

/** One event for a whole spreadsheet, whose rows send none of their own. */
export const IMPORT_EVENT = "import.completed";

/** The events that someone with these permissions may be sent. */
export function eventsFor(features: Features, permissions: ReadonlySet<string>): string[] {
  const readable = features.published.filter(({ model }) => features.mayRead(permissions, model, { own: true }));
  // Nobody makes or deletes a workspace's single record.
  const names = readable.flatMap(({ model, type }) =>
    (model.display?.single ? ["updated"] : ["created", "updated", "deleted"]).map((action) => `${type}.${action}`),
  );
  return names.length > 0 ? [...names, IMPORT_EVENT] : [];
}
