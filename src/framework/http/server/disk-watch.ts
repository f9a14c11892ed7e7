import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Logger } from "#framework/log";

// More than a few of SQLite's pages, so that the app's own small writes don't fail while this one still fits.
const PROBE_BYTES = 256 * 1024;
const NO_ROOM = ["ENOSPC", "EDQUOT", "EFBIG"];
const KNOWN_FOR_MS = 1000;

/** Tells whether a folder's disk is full, by writing to it. The free space that the system reports ignores quotas. */
export class DiskWatch {
  readonly #folder: string;
  readonly #log: Logger;
  #known = { isFull: false, until: 0 };

  constructor(folder: string, log: Logger) {
    this.#folder = folder;
    this.#log = log;
  }

  isFull(): boolean {
    if (performance.now() < this.#known.until) return this.#known.isFull;
    const isFull = this.#probe();
    if (isFull && !this.#known.isFull) this.#log.error("The disk is full, so /ready fails", { folder: this.#folder });
    this.#known = { isFull, until: performance.now() + KNOWN_FOR_MS };
    return isFull;
  }

  #probe(): boolean {
    const path = join(this.#folder, `.ready-${process.pid}`);
    try {
      try {
        writeFileSync(path, Buffer.alloc(PROBE_BYTES, "ready"));
      } finally {
        rmSync(path, { force: true });
      }
      return false;
    } catch (error) {
      // An app that keeps nothing on this machine needs no such folder.
      return NO_ROOM.includes(Object(error).code);
    }
  }
}
