import { posix } from "node:path";
import { unescape as percentDecoded } from "node:querystring";
import { SHEET_LIMITS } from "../../limits.ts";
import { walkXml, type XmlListener } from "./xml.ts";
import type { Entry } from "./zip.ts";

/** A link from one part to another. */
export interface Relationship {
  readonly id: string | undefined;
  /** The end of its type's URL, such as `worksheet`, which is the same in strict and transitional files. */
  readonly type: string | undefined;
  readonly part: Entry;
}

/** The files of a workbook's archive, found as ECMA-376 Part 2 says: through relationships, not by fixed names. */
export class Parts {
  readonly #byName: ReadonlyMap<string, Entry>;

  constructor(entries: readonly Entry[]) {
    this.#byName = new Map(entries.map((entry) => [partName(entry.name), entry]));
  }

  named(name: string): Entry | undefined {
    return this.#byName.get(partName(name));
  }

  /** The links from a part, or with no part from the archive itself. A link to a missing part is left out. */
  async relationshipsOf(source?: Entry): Promise<Relationship[]> {
    const { dir, base } = posix.parse(partName(source?.name ?? "/"));
    const relationships: Relationship[] = [];
    await readPart(this.#byName.get(posix.join(dir, "_rels", `${base}.rels`)), {
      open: (name, attribute) => {
        if (name !== "Relationship" || attribute("TargetMode") === "External") return;
        const part = this.#byName.get(partName(attribute("Target") ?? "", dir));
        if (part) relationships.push({ id: attribute("Id"), type: attribute("Type")?.split("/").at(-1), part });
      },
    });
    return relationships;
  }
}

/** Tells the listener of all the elements of a part, if there is such a part. */
export async function readPart(
  part: Entry | undefined,
  listener: XmlListener,
  maxBytes: number = SHEET_LIMITS.unpackedBytes.other,
): Promise<void> {
  if (part) for await (const _ of walkXml(part.pieces(maxBytes), listener));
}

/** One spelling for each name: `xl\My%20Sheet.xml` is `/xl/my sheet.xml`. A relative name starts from `folder`. */
const partName = (name: string, folder = "/"): string =>
  posix.resolve(folder, percentDecoded(name).replaceAll("\\", "/").toLowerCase());
