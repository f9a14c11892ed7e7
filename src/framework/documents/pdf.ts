import { buffer } from "node:stream/consumers";
import { HeavyWork, TimeSlices } from "#framework/fairness";
import type { Translator } from "#framework/i18n";
import { type Block, type Blocks, block } from "./blocks.ts";
import { openFonts } from "./fonts.ts";
import { Pages } from "./pages.ts";
import { type Canvas, newCanvas } from "./pdfkit.ts";
import { LABEL, type Mark, type Strip, Strips } from "./strips.ts";
import { Typesetter } from "./typesetter.ts";

/** Each size's width and height, in points. */
const PAPERS = { A4: [595.28, 841.89], Letter: [612, 792] } as const;
/** A size of paper. */
export type Paper = keyof typeof PAPERS;

/** What `renderPdf` takes beside the blocks. */
export interface PdfOptions {
  /** The language of its page numbers. */
  t: Translator;
  /** At the foot of each page, and in the viewer's title bar. */
  title: string;
  /** When it was made, from the `Clock`. The same blocks and time give the same bytes. */
  at: Date;
  /** The default is A4. */
  paper?: Paper;
  /** Paths of .ttf or .otf files, for the characters that DejaVu Sans lacks. */
  fonts?: readonly (string | URL)[];
}

/** A finished document. */
export interface Pdf {
  content: Buffer;
  pages: number;
  /** The characters that no font has. Each is printed as �, and a note at the end lists them. */
  missing: string[];
}

const MARGIN = { side: 50, top: 48, bottom: 64 };
const BETWEEN_BLOCKS = 18;
const LISTED_MISSING = 20;
const COLOURS = { text: "#1b2029", muted: "#596273", line: "#d8dce3" };

const rendering = new HeavyWork({ atOnce: 3, maxWaiting: 100 });

/** Lays out blocks on pages. It lets other requests run every few milliseconds, so a long document holds up none. */
export function renderPdf(blocks: Blocks, options: PdfOptions): Promise<Pdf> {
  return rendering.run(() => render(blocks, options));
}

async function render(blocks: Blocks, { t, title, at, paper = "A4", fonts = [] }: PdfOptions): Promise<Pdf> {
  const [size, opened] = [PAPERS[paper], await openFonts(fonts)];
  const width = size[0] - 2 * MARGIN.side;
  const type = new Typesetter(opened);
  const [strips, pages, time] = [
    new Strips(type, width),
    new Pages(size[1] - MARGIN.top - MARGIN.bottom),
    new TimeSlices(),
  ];
  const footerOf = (text: string, x: number, right: boolean): Strip[] =>
    strips.row([{ text, style: LABEL, x, width: right ? width - x : width * 0.7, right }]).slice(0, 1);
  const titled = footerOf(title, 0, false);

  let isFirst = true;
  async function add(each: Block): Promise<void> {
    let needsSpace = !isFirst;
    for (const strip of strips.of(each)) {
      if (needsSpace) pages.add({ height: BETWEEN_BLOCKS, marks: [], sticks: true });
      pages.add(strip);
      [isFirst, needsSpace] = [false, false];
      if (time.isUp) await time.next();
    }
  }
  for (const each of blocks) if (each) await add(each);
  const missing = [...type.missing];
  if (missing.length > 0) await add(block.text(noteAbout(missing, t)));

  const canvas = newCanvas({ lang: t.locale, info: { Title: title, CreationDate: at } });
  for (const { name, bytes } of opened.bold) canvas.registerFont(name, bytes);
  const all = pages.finish();
  for (const [place, page] of all.entries()) {
    canvas.addPage({ size, margin: 0 });
    let top = MARGIN.top;
    for (const { height, marks } of page) {
      for (const mark of marks) draw(canvas, mark, top);
      top += height;
      if (time.isUp) await time.next();
    }
    const number = t.message("Page :number of :total", { number: place + 1, total: all.length });
    for (const { marks } of [...titled, ...footerOf(number, width * 0.72, true)])
      for (const mark of marks) draw(canvas, mark, size[1] - MARGIN.top);
  }
  await time.next();
  canvas.end();
  return { content: await buffer(canvas), pages: all.length, missing };
}

function noteAbout(missing: readonly string[], t: Translator): string {
  const codes = missing.map((each) => `U+${each.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`);
  const listed = [...codes.slice(0, LISTED_MISSING), ...(codes.length > LISTED_MISSING ? ["…"] : [])];
  return t.message("� stands for characters that this document's font can't print: :codes.", {
    codes: listed.join(", "),
  });
}

function draw(canvas: Canvas, mark: Mark, top: number): void {
  let [x, y] = [MARGIN.side + mark.x, top + mark.y];
  if (mark.kind === "image") {
    canvas.image(Buffer.from(mark.bytes), x, y, { fit: [mark.width, mark.height], align: "right" });
  } else if (mark.kind === "rule") {
    canvas
      .lineWidth(0.5)
      .moveTo(x, y)
      .lineTo(x + mark.width, y)
      .stroke(mark.strong ? COLOURS.muted : COLOURS.line);
  } else {
    canvas.fillColor(mark.style.muted ? COLOURS.muted : COLOURS.text);
    for (const { text, font, width } of mark.line.runs) {
      canvas.font(font.name, mark.style.size).text(text, x, y, { lineBreak: false, baseline: "alphabetic" });
      x += width;
    }
  }
}
