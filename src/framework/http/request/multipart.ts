import { createHash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import { Busboy, type BusboyInstance } from "@fastify/busboy";
import { BadRequestError } from "#framework/errors";
import { tooLarge } from "./body-stream.ts";
import { addField, type FormFields, MAX_FORM_FIELDS } from "./parse-input.ts";

export interface IncomingFile {
  field: string;
  /** As the sender gave it, which may be with folders. */
  name: string;
  content: AsyncIterable<Buffer>;
}

type Part = { field: string; name: string; chunks: Buffer[]; ended: boolean };

interface Limits {
  /** For the text fields together. */
  textBytes: number;
  /** For the whole body. */
  totalBytes: number;
}

const malformed = (): Error => new BadRequestError("The body is not a whole multipart form.");

/** A multipart form, read only as far as it is asked for, so that guards run before any file is taken in. */
export class Multipart {
  /** The text fields so far. It fills up as the files are read. */
  readonly fields: FormFields = {};
  readonly #source: AsyncIterator<Buffer>;
  readonly #parser: BusboyInstance;
  readonly #parts: Part[] = [];
  readonly #hash = createHash("sha256");
  readonly #totalLimitBytes: number;
  #bytesRead = 0;
  #failure: unknown;
  #finished = false;
  #wake: (() => void) | undefined;

  constructor(source: AsyncIterable<Buffer>, type: string, { textBytes: textLimitBytes, totalBytes }: Limits) {
    this.#totalLimitBytes = totalBytes;
    this.#source = source[Symbol.asyncIterator]();
    const limits = { parts: MAX_FORM_FIELDS, fieldSize: textLimitBytes + 1, headerSize: 8192 };
    try {
      this.#parser = new Busboy({ headers: { "content-type": type }, limits, preservePath: true });
    } catch {
      throw malformed();
    }
    const fail = (error: unknown): void => {
      this.#failure ??= error;
      this.#wake?.();
    };
    let textBytes = 0;
    this.#parser.on("field", (name = "", value) => {
      textBytes += Buffer.byteLength(name + value);
      if (textBytes > textLimitBytes) return fail(tooLarge(textLimitBytes));
      try {
        addField(this.fields, name, value);
      } catch (error) {
        fail(error);
      }
    });
    this.#parser.on("file", (field = "", stream, name = "") => {
      const part: Part = { field, name, chunks: [], ended: false };
      this.#parts.push(part);
      stream.on("data", (chunk) => part.chunks.push(chunk)).on("error", () => fail(malformed()));
      stream.on("end", () => Object.assign(part, { ended: true }));
    });
    this.#parser.on("partsLimit", () => fail(new BadRequestError(`Send at most ${MAX_FORM_FIELDS} fields.`)));
    this.#parser.on("error", () => fail(malformed()));
    this.#parser.on("finish", () => {
      this.#finished = true;
      this.#wake?.();
    });
  }

  /** Reads up to the next file, or to the end. */
  toNextFile(): Promise<void> {
    return this.#readUntil(() => this.#parts.length > 0);
  }

  /** Read each one's content before asking for the next. */
  async *files(): AsyncGenerator<IncomingFile> {
    for (await this.toNextFile(); this.#parts[0]; await this.toNextFile()) {
      const [part] = this.#parts;
      this.#hash.update(JSON.stringify([part.field, part.name]));
      yield { field: part.field, name: part.name, content: this.#contentOf(part) };
      for await (const _unread of this.#contentOf(part));
      this.#parts.shift();
    }
  }

  /** Reads on past the limit, for up to `maxBytes` in all. It keeps the text fields, and throws the files away. */
  async skipFiles(maxBytes: number): Promise<void> {
    await this.#readUntil(() => {
      for (const part of this.#parts) part.chunks.length = 0;
      return false;
    }, maxBytes);
  }

  /** Stands for the names and contents of the files that have been read. */
  digest(): string {
    return this.#hash.copy().digest("base64url");
  }

  async *#contentOf(part: Part): AsyncGenerator<Buffer> {
    do {
      await this.#readUntil(() => part.chunks.length > 0 || part.ended);
      if (this.#finished && !part.ended) throw malformed();
      for (const chunk of part.chunks) this.#hash.update(chunk);
      yield* part.chunks.splice(0);
    } while (part.chunks.length > 0 || !part.ended);
  }

  async #readUntil(ready: () => boolean, limitBytes = this.#totalLimitBytes): Promise<void> {
    while (!this.#failure && !this.#finished && !ready()) {
      const { done, value } = await this.#source.next();
      if (!done) this.#parser.write(value);
      // The parser tells of what it has found a few turns later.
      await (done ? this.#end() : setImmediate());
      this.#bytesRead += value?.length ?? 0;
      if (this.#bytesRead > limitBytes) throw tooLarge(limitBytes);
    }
    if (this.#failure) throw this.#failure;
  }

  async #end(): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    // It has all the bytes, so if it says nothing now, it is waiting for an end that won't come.
    const timer = setTimeout(resolve, 2000);
    this.#wake = resolve;
    this.#parser.end();
    if (!this.#finished && !this.#failure) await promise;
    clearTimeout(timer);
    await setImmediate();
    if (!this.#finished) this.#failure ??= malformed();
  }
}
