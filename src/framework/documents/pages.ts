import { AppError } from "#framework/errors";
import { heightOf, type Strip } from "./strips.ts";

const MAX_PAGES = 500;

/** Deals strips out to pages of one height. */
export class Pages {
  readonly #height: number;
  readonly #pages: Strip[][] = [[]];
  #used = 0;
  /** Strips that stick together, and whose page isn't settled yet. */
  #waiting: Strip[] = [];

  constructor(height: number) {
    this.#height = height;
  }

  add(strip: Strip): void {
    this.#waiting.push(strip);
    if (!strip.sticks || heightOf(this.#waiting) > this.#height / 2) this.#place();
  }

  /** Every page, with its strips from the top. */
  finish(): Strip[][] {
    this.#place();
    return this.#pages;
  }

  #place(): void {
    let strips = this.#waiting;
    this.#waiting = [];
    if (this.#used + heightOf(strips) > this.#height) {
      // The space between two blocks isn't needed at the top of a page.
      while (strips[0]?.marks.length === 0) strips = strips.slice(1);
      if (strips.length === 0) return;
      if (this.#pages.push([]) > MAX_PAGES)
        throw new AppError(422, "TOO_LONG", "A document can have up to :count pages.", {
          values: { count: MAX_PAGES },
        });
      const header = strips[0]?.repeated ?? [];
      strips = heightOf(header) < this.#height / 3 ? [...header, ...strips] : strips;
      this.#used = 0;
    }
    this.#pages.at(-1)?.push(...strips);
    this.#used += heightOf(strips);
  }
}
