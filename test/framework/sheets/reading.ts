import { crc32, deflateRawSync } from "node:zlib";
import { Languages } from "#framework/i18n";
import { readSheet } from "#framework/sheets";

const languages = new Languages({ catalogues: { es: {} } });
export const translator = (locale = "en", time_zone = "UTC") => languages.translator({ locale, time_zone });

export const COLUMNS = { name: { labels: ["Full name", "Nombre"] }, price: { type: "number" } };

/** A sheet with all its rows, and with `values` as the values of each. */
export async function read(content, columns = COLUMNS, options = {}) {
  const source = typeof content === "string" ? Buffer.from(content) : content;
  const sheet = await readSheet(source, { columns, t: translator(), ...options });
  const rows = await Array.fromAsync(sheet.rows());
  return { ...sheet, rows, values: rows.map(({ values }) => values) };
}

/** The error with which a file is refused before any row is given. */
export const refusalOf = (content, columns = COLUMNS, options = {}) =>
  readSheet(typeof content === "string" ? Buffer.from(content) : content, {
    columns,
    t: translator(),
    ...options,
  }).then(
    () => ({ message: "(not refused)" }),
    (error) => error,
  );

/** A source that gives the bytes a few at a time. */
export const inPieces = (bytes, size) =>
  async function* () {
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  };

/** A ZIP archive of texts by path. `sizes` states false ones, and `zip64` puts them in that format's records. */
export function zip(files, { sizes = {}, zip64 = false } = {}) {
  const [bodies, directory] = [[], []];
  let place = 0;
  for (const [path, text] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(text)];
    const packed = deflateRawSync(bytes);
    const [local, central, extra] = [Buffer.alloc(30), Buffer.alloc(46), Buffer.alloc(zip64 ? 28 : 0)];
    local.writeUInt32LE(0x04034b50);
    local.writeUInt16LE(name.length, 26);
    central.writeUInt32LE(0x02014b50);
    central.writeUInt16LE(8, 10);
    central.writeUInt32LE(crc32(bytes), 16);
    central.writeUInt16LE(name.length, 28);
    central.writeUInt16LE(extra.length, 30);
    if (zip64) extra.writeUInt32LE(0x00180001);
    for (const [index, number] of [sizes[path] ?? bytes.length, packed.length, place].entries()) {
      central.writeUInt32LE(zip64 ? 0xffffffff : number, [24, 20, 42][index]);
      if (zip64) extra.writeUInt32LE(number, 4 + 8 * index);
    }
    bodies.push(local, name, packed);
    directory.push(central, name, extra);
    place += 30 + name.length + packed.length;
  }
  const end = Buffer.alloc(22);
  end.writeUInt32LE(0x06054b50);
  end.writeUInt16LE(Object.keys(files).length, 10);
  end.writeUInt32LE(place, 16);
  return Buffer.concat([...bodies, ...directory, end]);
}
