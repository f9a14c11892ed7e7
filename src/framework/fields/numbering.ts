import { UsageError } from "#framework/errors";

const COUNTER = /\{(0{1,12})\}/;
const YEAR = "{year}";
const MAX_FORMAT_LENGTH = 40;

/** The length of a formatted number's column. */
export const NUMBER_LENGTH = 64;

/** A number, as its counter knows it. It has a `year` if each year has its own counter. */
export interface Counted {
  year: string | undefined;
  count: number;
}

/** A pattern such as `INV-{year}-{0000}`. */
export class NumberFormat {
  readonly hasYear: boolean;
  readonly #format: string;
  readonly #pattern: RegExp;

  constructor(format: string) {
    const text = format.replace(COUNTER, "").replace(YEAR, "");
    if (
      !COUNTER.test(format) ||
      /[{}\p{Cc}]/u.test(text) ||
      format !== format.trim() ||
      format.length > MAX_FORMAT_LENGTH
    ) {
      const fix = `Write it like INV-{year}-{0000}: one counter of zeros in braces, {year} at most once, and up to ${MAX_FORMAT_LENGTH} characters.`;
      throw new UsageError("BAD_FIELD", `"${format}" can't be the format of a sequence.`, fix);
    }
    this.hasYear = format.includes(YEAR);
    this.#format = format;
    const pieces = format.split(/(\{\w+\})/).map((piece) => {
      if (piece === YEAR) return "(?<year>\\d{4})";
      return COUNTER.test(piece) ? "(?<count>\\d{1,12})" : RegExp.escape(piece);
    });
    this.#pattern = new RegExp(`^${pieces.join("")}$`);
  }

  write({ year = "", count }: Counted): string {
    return this.#format
      .replace(COUNTER, (_, zeros: string) => String(count).padStart(zeros.length, "0"))
      .replace(YEAR, year);
  }

  /** Nothing unless `write` could have given this text. */
  read(text: string): Counted | undefined {
    const { year, count } = this.#pattern.exec(text)?.groups ?? {};
    const counted = { year, count: Number(count) };
    return counted.count > 0 && this.write(counted) === text ? counted : undefined;
  }
}
