import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { importOptional, requireOptional, UsageError } from "#framework/errors";

/** The part of a fontkit font that measures. */
interface Metrics {
  unitsPerEm?: number;
  hasGlyphForCodePoint(code: number): boolean;
  glyphForCodePoint(code: number): { advanceWidth: number };
}

/** A font file. It is read once, and knows how wide its characters are. */
export class Font {
  readonly name: string;
  readonly bytes: Buffer;
  readonly #metrics: Metrics;
  readonly #widths = new Map<number, number>();

  constructor(name: string, bytes: Buffer) {
    this.name = name;
    this.bytes = bytes;
    this.#metrics = requireOptional<{ create(bytes: Buffer): Metrics }>("fontkit").create(bytes);
    if (!this.#metrics.unitsPerEm) throw new Error("It holds several fonts.");
  }

  /** In ems. Nothing if the font lacks the character. */
  widthOf(code: number): number | undefined {
    const metrics = this.#metrics;
    if (!this.#widths.has(code) && metrics.hasGlyphForCodePoint(code))
      this.#widths.set(code, metrics.glyphForCodePoint(code).advanceWidth / (metrics.unitsPerEm ?? 1));
    return this.#widths.get(code);
  }
}

/** For each weight, the fonts to look in, in order. */
export type Fonts = Record<"regular" | "bold", readonly Font[]>;

const opened = new Map<string, Font>();

async function open(file: string | URL): Promise<Font> {
  const name = String(file);
  try {
    const font = opened.get(name) ?? new Font(name, await readFile(file));
    opened.set(name, font);
    return font;
  } catch (cause) {
    if (cause instanceof UsageError) throw cause;
    const problem = `The font ${name} can't be read: ${Object(cause).message}`;
    throw new UsageError("BAD_FONT", problem, "Give the path of one .ttf or .otf file.", { cause });
  }
}

/** DejaVu Sans, and after it an app's own fonts. */
export async function openFonts(own: readonly (string | URL)[]): Promise<Fonts> {
  const resolve = (path: string): Promise<string> =>
    importOptional("dejavu-fonts-ttf", async () =>
      createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${path}`),
    );
  const [regular, bold] = [
    await open(await resolve("DejaVuSans.ttf")),
    await open(await resolve("DejaVuSans-Bold.ttf")),
  ];
  const added = await Array.fromAsync(own, open);
  return { regular: [regular, ...added], bold: [bold, regular, ...added] };
}
