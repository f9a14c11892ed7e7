import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { requireOptional } from "#framework/errors";

/** What is used of `yauzl`. */
interface Yauzl {
  fromBufferPromise(zip: Buffer): Promise<{
    eachEntry(): AsyncIterable<object>;
    openReadStreamPromise(entry: object): Promise<Readable>;
  }>;
}

/** The text of a download or an attachment. Of a ZIP archive, such as an .xlsx file, that of all its files. */
export async function textIn(bytes: Buffer): Promise<string> {
  if (bytes.toString("latin1", 0, 4) !== "PK\x03\x04") return bytes.toString();
  const archive = await requireOptional<Yauzl>("yauzl").fromBufferPromise(bytes);
  const texts: string[] = [];
  for await (const entry of archive.eachEntry()) texts.push(await text(await archive.openReadStreamPromise(entry)));
  return texts.join("\n");
}
