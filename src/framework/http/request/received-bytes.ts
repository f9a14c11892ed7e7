import { createHash, randomUUID } from "node:crypto";
import { type FileHandle, open as openFile, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { UnavailableError, UploadError } from "#framework/errors";
import { currentCaller, HeavyWork, Overloaded } from "#framework/fairness";
import type { ByteBody } from "./byte-body.ts";

/** A body of up to so many bytes is held in memory from the start. */
const SMALL_BYTES = 1024 * 1024;
const PIECE_BYTES = 64 * 1024;

/** So that one workspace can't fill the disk with those that wait. */
const MAX_FILES = 20;
const filesByParty = new Map<string | undefined, number>();

/** A workspace's uploads write their pieces in turn, so that many at once take no more of the process than one. */
const writing = new HeavyWork({ atOnce: 2 });

/** Work on a large file that was sent, such as an import. @internal */
export const largeBodies: HeavyWork = new HeavyWork({ atOnce: 3 });

/** A whole body that has arrived. A large one waits on disk until it is its turn to be worked on. */
export class ReceivedBytes {
  readonly #hash = createHash("sha256");
  readonly #chunks: Buffer[] = [];
  #size = 0;
  #file: FileHandle | undefined;
  #uncount: (() => void) | undefined;

  /** A wrong type is refused before any of it is read, as `open` refuses a wrong length. */
  static async receive(
    { types, limitBytes }: ByteBody,
    contentType: string,
    open: (limitBytes: number) => AsyncIterable<Buffer>,
  ): Promise<ReceivedBytes> {
    if (!types.includes(contentType.replace(/;.*/, "").trim().toLowerCase()))
      throw new UploadError("Send the body as :types.", 415, { values: { types: types.join(", ") } });
    const received = new ReceivedBytes();
    try {
      for await (const chunk of open(limitBytes)) await received.#add(chunk);
    } catch (error) {
      await received.discard();
      throw error;
    }
    return received;
  }

  /** Its SHA-256, in hexadecimal. */
  get digest(): string {
    return this.#hash.copy().digest("hex");
  }

  get size(): number {
    return this.#size;
  }

  /** From the start, each time. */
  async *pieces(): AsyncGenerator<Buffer> {
    const file = this.#file;
    if (!file) return yield* this.#chunks;
    for (let at = 0; at < this.#size; ) {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(PIECE_BYTES), 0, PIECE_BYTES, at);
      if (bytesRead === 0) throw new UnavailableError("The temporary file of a request's body was cut short.");
      at += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }

  /** Runs `task` with the bytes. A large body is loaded only for its turn. */
  async use<T>(task: (bytes: Buffer) => T | Promise<T>): Promise<T> {
    if (!this.#file) return task(Buffer.concat(this.#chunks));
    return largeBodies.run(async () => {
      const bytes = Buffer.alloc(this.#size);
      let at = 0;
      for await (const piece of this.pieces()) at += piece.copy(bytes, at);
      return task(bytes);
    });
  }

  async discard(): Promise<void> {
    this.#uncount?.();
    this.#uncount = undefined;
    await this.#file?.close().catch(() => {});
  }

  async #add(chunk: Buffer): Promise<void> {
    this.#hash.update(chunk);
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    if (this.#size <= SMALL_BYTES) return;
    this.#uncount ??= countFile(currentCaller()?.party);
    try {
      await writing.run(async () => {
        this.#file ??= await namelessFile();
        for (const each of this.#chunks.splice(0)) await this.#file.appendFile(each);
      });
    } catch (cause) {
      const fix = "Check that it has room and that the app may write there, or set TMPDIR.";
      throw new UnavailableError(`A large request can't be kept in ${tmpdir()}.\n${fix}`, { cause });
    }
  }
}

/** Gives the function that takes it off the count again. */
function countFile(party: string | undefined): () => void {
  const change = (by: number): void => {
    const count = (filesByParty.get(party) ?? 0) + by;
    if (count > 0) filesByParty.set(party, count);
    else filesByParty.delete(party);
  };
  if ((filesByParty.get(party) ?? 0) >= MAX_FILES) throw new Overloaded(`${MAX_FILES} large bodies are waiting.`);
  change(1);
  return () => change(-1);
}

/** It is removed while open, so that not even a crash leaves it behind. */
async function namelessFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `plainwire-body-${randomUUID()}`);
  const file = await openFile(path, "wx+", 0o600);
  await unlink(path);
  return file;
}
