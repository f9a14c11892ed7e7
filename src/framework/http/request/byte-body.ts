import { createHash, randomUUID } from "node:crypto";
import { type FileHandle, open as openFile, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { UnavailableError, UploadError, UsageError } from "#framework/errors";
import { currentCaller, HeavyWork, Overloaded } from "#framework/fairness";
import { FORM_TYPE, MULTIPART_TYPE } from "./read-body.ts";

/** What a route takes as a body that is not parsed, such as a CSV file. */
export interface ByteBody {
  /** Content types in lower case, with no parameters: `["text/csv"]`. Any other gets 415. */
  readonly types: readonly string[];
  /** A larger body gets 413. The route gets it in memory, so this is at most 64 MiB. */
  readonly limitBytes: number;
}

const MAX_BYTES = 64 * 1024 * 1024;

/** Stops the boot for a `bytes` option that could not work. */
export function checkByteBody(label: string, { types, limitBytes }: ByteBody): void {
  if (!Number.isInteger(limitBytes) || limitBytes < 1 || limitBytes > MAX_BYTES) {
    const fix = `Give 1 to ${MAX_BYTES}. For more, use acceptFiles or request.bodyStream().`;
    throw new UsageError("BAD_ROUTE", `${label} has a limitBytes of ${limitBytes}.`, fix);
  }
  const isUsable = (type: string): boolean =>
    /^[a-z]+\/[a-z\d.+-]+$/.test(type) && !FORM_TYPE.test(type) && !MULTIPART_TYPE.test(type);
  if (types.length === 0 || !types.every(isUsable)) {
    const fix = 'List whole types in lower case, such as "text/csv". A form is read with the body option.';
    throw new UsageError("BAD_ROUTE", `${label} can't take bytes of the types [${types.join(", ")}].`, fix);
  }
}

/** A body of up to so many bytes is held in memory from the start. */
const SMALL_BYTES = 1024 * 1024;

/** So that one workspace can't fill the disk with those that wait. */
const MAX_FILES = 20;
const filesByParty = new Map<string | undefined, number>();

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

  /** Runs `task` with the bytes. A large body is loaded only for its turn. */
  async use<T>(task: (bytes: Buffer) => T | Promise<T>): Promise<T> {
    const file = this.#file;
    if (!file) return task(Buffer.concat(this.#chunks));
    return largeBodies.run(async () => {
      const bytes = Buffer.alloc(this.#size);
      for (let at = 0; at < bytes.length; ) {
        const { bytesRead } = await file.read(bytes, at, bytes.length - at, at);
        if (bytesRead === 0) throw new UnavailableError("The temporary file of a request's body was cut short.");
        at += bytesRead;
      }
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
      this.#file ??= await namelessFile();
      for (const each of this.#chunks.splice(0)) await this.#file.appendFile(each);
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
