import type { Readable } from "node:stream";
import { crc32 } from "node:zlib";
import { requireOptional } from "#framework/errors";
import { damaged, tooLarge } from "../../refusals.ts";
import { piecesOf } from "../source.ts";

/** A file in an archive. */
export interface Entry {
  readonly name: string;
  /** Unpacked, as the archive states it. A file that turns out larger is damaged. */
  readonly size: number;
  pieces(maxBytes: number): AsyncGenerator<Uint8Array>;
}

/** What is used of `yauzl`. Stated here, so that an app that hasn't installed it yet still type-checks. */
interface Yauzl {
  fromBufferPromise(zip: Buffer, options: { decodeStrings: false }): Promise<Archive>;
}

interface Archive {
  readonly entryCount: number;
  eachEntry(): AsyncIterable<Header>;
  openReadStreamPromise(header: Header): Promise<Readable>;
}

interface Header {
  readonly fileNameRaw: Buffer;
  readonly uncompressedSize: number;
  readonly crc32: number;
}

const MAX_ENTRIES = 0xffff;
const END_RECORD = { signature: "PK\x05\x06", bytes: 22, commentLengthAt: 20 };

/** The files of a ZIP archive. Nothing is unpacked yet. */
export async function entriesOf(zip: Buffer): Promise<Entry[]> {
  // When it decodes names, `yauzl` refuses any that is unsafe to write to a disk, such as `/xl/workbook.xml`.
  const archive = await requireOptional<Yauzl>("yauzl").fromBufferPromise(trimmed(zip), { decodeStrings: false });
  if (archive.entryCount > MAX_ENTRIES) throw damaged();
  return Array.fromAsync(archive.eachEntry(), (header) => ({
    name: header.fileNameRaw.toString(),
    size: header.uncompressedSize,
    pieces: (maxBytes: number) => unpacked(archive, header, maxBytes),
  }));
}

/** Some downloads have bytes after the archive's end, such as a line break, and `yauzl` refuses those. */
function trimmed(zip: Buffer): Buffer {
  const end = zip.lastIndexOf(END_RECORD.signature, -END_RECORD.bytes, "latin1");
  if (end < 0) throw damaged();
  return zip.subarray(0, end + END_RECORD.bytes + zip.readUInt16LE(end + END_RECORD.commentLengthAt));
}

/** `yauzl` checks the size while it unpacks, and leaves the checksum to its caller. */
async function* unpacked(archive: Archive, header: Header, maxBytes: number): AsyncGenerator<Uint8Array> {
  if (header.uncompressedSize > maxBytes) {
    throw tooLarge("Unpacked, a part of the file is larger than :count MB. Split it.", maxBytes);
  }
  const content = await archive.openReadStreamPromise(header);
  let checksum = 0;
  for await (const piece of piecesOf(() => content)) {
    checksum = crc32(piece, checksum);
    yield piece;
  }
  if (checksum !== header.crc32) throw damaged();
}
