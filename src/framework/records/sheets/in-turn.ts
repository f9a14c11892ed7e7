import { largeBodies } from "#framework/http";
import { type SheetSource, startOf } from "#framework/sheets/internal";

// An archive can unpack to a thousand times its size.
const SMALL_BYTES = { text: 1024 * 1024, archive: 20_000 };

/** Runs a request's work on a file to import. Unless the file is small, it first waits for the workspace's turn. */
export async function inTurnForFile<T>(source: SheetSource, size: number, task: () => Promise<T>): Promise<T> {
  const isArchive = (await startOf(source)).toString("latin1", 0, 2) === "PK";
  return size > SMALL_BYTES[isArchive ? "archive" : "text"] ? largeBodies.run(task) : task();
}
