import { buffer } from "node:stream/consumers";
import { BadRequestError, NotFoundError } from "#framework/errors";
import { contentType, HEAD_BYTES } from "./content-type.ts";
import type { ByteRange, Driver, StoredFile } from "./driver.ts";

export type FileContent = string | Uint8Array | AsyncIterable<Uint8Array>;

export interface LinkOptions {
  ttlSeconds: number;
  /** What a browser saves it as. */
  name?: string;
}

// What is safe on every file system, and can't be read as a way up or as a hidden file.
const SEGMENT = /^(?![. ])[^/\\:*?"<>|\p{Cc}\p{Cs}]+(?<![. ])$/u;

/** One tenant's files. A path is names joined by `/`, and can't lead out of the tenant's folder. */
export class Disk {
  readonly #driver: () => Promise<Driver>;
  readonly #root: string;
  readonly #sign: (path: string, options: LinkOptions) => string;

  constructor(driver: () => Promise<Driver>, root: string, sign: (path: string, options: LinkOptions) => string) {
    this.#driver = driver;
    this.#root = root;
    this.#sign = sign;
  }

  /** Writes all of it or nothing. It replaces a file that is there. */
  async put(path: string, content: FileContent): Promise<void> {
    const whole = this.#whole(path);
    async function* source(): AsyncGenerator<Uint8Array> {
      yield* typeof content === "string" ? [Buffer.from(content)] : content instanceof Uint8Array ? [content] : content;
    }
    await (await this.#driver()).put(whole, source());
  }

  /** The whole file in memory. A missing one is a `NotFoundError`, as for `stream` and `typeOf`. */
  get(path: string): Promise<Buffer> {
    return buffer(this.stream(path));
  }

  async *stream(path: string, range?: ByteRange): AsyncGenerator<Uint8Array> {
    yield* (await this.#driver()).read(this.#whole(path), range);
  }

  async stat(path: string): Promise<StoredFile | undefined> {
    const found = await (await this.#driver()).stat(this.#whole(path));
    return found && { ...found, path };
  }

  /** Judged by its content. */
  async typeOf(path: string): Promise<string> {
    const found = await this.stat(path);
    if (!found) throw new NotFoundError();
    const end = Math.min(found.size, HEAD_BYTES) - 1;
    return contentType(end < 0 ? new Uint8Array() : await buffer(this.stream(path, { start: 0, end })));
  }

  /** A file that isn't there is no error. */
  async delete(path: string): Promise<void> {
    await (await this.#driver()).delete(this.#whole(path));
  }

  /** Every file in a folder and below it, in no set order. With no folder, all of them. */
  async *list(folder?: string): AsyncGenerator<StoredFile> {
    for await (const file of (await this.#driver()).list(folder === undefined ? this.#root : this.#whole(folder))) {
      yield { ...file, path: file.path.slice(this.#root.length + 1) };
    }
  }

  async deleteFolder(folder: string): Promise<void> {
    // MinIO leaves "a/b" out of a listing while there is a file "a", so a pass can uncover more.
    for (let previous: string | undefined; ; ) {
      let last: string | undefined;
      for await (const { path } of this.list(folder)) {
        await this.delete(path);
        last = path;
      }
      if (last === undefined || last === previous) return;
      previous = last;
    }
  }

  /** A path on this site at which anyone can fetch the file until it expires. */
  signedUrl(path: string, options: LinkOptions): string {
    return this.#sign(this.#whole(path), options);
  }

  #whole(path: string): string {
    const fits = (name: string): boolean => Buffer.byteLength(name) <= 200 && SEGMENT.test(name);
    if (Buffer.byteLength(path) <= 800 && path.split("/").every(fits)) return `${this.#root}/${path}`;
    throw new BadRequestError(
      'A file\'s path is up to 800 bytes of names joined by "/". A name has up to 200, none of \\:*?"<>|, and no dot or space at either end.',
    );
  }
}
