import { UsageError } from "#framework/errors";

/** Text such as `"19.90"`, a number of at most 15 digits or a whole one, or an earlier result. */
export type DecimalValue = Decimal | string | number | bigint;

/** `up` is away from zero and `down` towards it. The `half-` modes take the nearest, and say where a tie goes. */
export type Rounding = "half-up" | "half-even" | "half-down" | "up" | "down" | "ceiling" | "floor";

/** `half` is below, at or above 0 as the part that is cut off is below, at or above one half. */
type Cut = { half: bigint; odd: boolean; negative: boolean };

const AWAY_FROM_ZERO: Record<Rounding, (cut: Cut) => boolean> = {
  "half-up": ({ half }) => half >= 0n,
  "half-even": ({ half, odd }) => half > 0n || (half === 0n && odd),
  "half-down": ({ half }) => half > 0n,
  up: () => true,
  down: () => false,
  ceiling: ({ negative }) => !negative,
  floor: ({ negative }) => negative,
};

const abs = (value: bigint): bigint => (value < 0n ? -value : value);

/** An exact number. It is kept as a fraction, so not even a division loses anything before `round`. */
export class Decimal {
  readonly #top: bigint;
  /** Always positive. */
  readonly #bottom: bigint;

  constructor(top: bigint, bottom: bigint) {
    // In lowest terms, or a long sum's digits would grow with every term.
    let divisor = abs(bottom);
    for (let rest = abs(top); rest > 0n; ) [divisor, rest] = [rest, divisor % rest];
    this.#top = (bottom < 0n ? -top : top) / divisor;
    this.#bottom = abs(bottom) / divisor;
  }

  plus(value: DecimalValue): Decimal {
    const other = decimal(value);
    return new Decimal(this.#top * other.#bottom + other.#top * this.#bottom, this.#bottom * other.#bottom);
  }

  minus(value: DecimalValue): Decimal {
    return this.plus(decimal(value).times(-1n));
  }

  times(value: DecimalValue): Decimal {
    const other = decimal(value);
    return new Decimal(this.#top * other.#top, this.#bottom * other.#bottom);
  }

  dividedBy(value: DecimalValue): Decimal {
    const other = decimal(value);
    if (other.#top === 0n) throw new UsageError("BAD_DECIMAL", "A decimal was divided by zero.", "Check for 0 first.");
    return new Decimal(this.#top * other.#bottom, this.#bottom * other.#top);
  }

  /** -1, 0 or 1, as this is less than, equal to or greater than `value`. */
  compare(value: DecimalValue): -1 | 0 | 1 {
    const difference = this.minus(value).#top;
    if (difference === 0n) return 0;
    return difference < 0n ? -1 : 1;
  }

  /** Text with exactly `places` digits after the point, as a decimal column takes it. */
  round(places: number, mode: Rounding): string {
    if (!Number.isInteger(places) || places < 0 || places > 100 || !Object.hasOwn(AWAY_FROM_ZERO, mode)) {
      const fix = `Give 0 to 100 places, and one of: ${Object.keys(AWAY_FROM_ZERO).join(", ")}.`;
      throw new UsageError("BAD_DECIMAL", `A decimal can't be rounded to ${places} places by "${mode}".`, fix);
    }
    const negative = this.#top < 0n;
    const scaled = abs(this.#top) * 10n ** BigInt(places);
    const kept = scaled / this.#bottom;
    const rest = scaled % this.#bottom;
    const away = rest > 0n && AWAY_FROM_ZERO[mode]({ half: 2n * rest - this.#bottom, odd: kept % 2n === 1n, negative });
    const units = away ? kept + 1n : kept;
    const digits = String(units).padStart(places + 1, "0");
    const text = places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
    return negative && units > 0n ? `-${text}` : text;
  }

  /** Refuses `+`, `<` and use in a string, which would otherwise give nonsense without a word. */
  [Symbol.toPrimitive](): never {
    return this.toJSON();
  }

  /** Refuses, since the number of places isn't known. */
  toJSON(): never {
    const fix = 'Use its methods, and end with .round(2, "half-up") for text.';
    throw new UsageError("BAD_DECIMAL", "A decimal was used as a plain value.", fix);
  }
}

/** Starts exact arithmetic: `decimal("0.50").times(3).times("1.19").round(2, "half-up")` is `"1.79"`. */
export function decimal(value: DecimalValue): Decimal {
  if (value instanceof Decimal) return value;
  // A double holds 15 digits faithfully. One with more, such as 0.1 + 0.2, has already gone wrong.
  const exact = typeof value !== "number" || Number.isSafeInteger(value) || Number(value.toPrecision(15)) === value;
  const [, whole, fraction = "", exponent = "0"] =
    /^(-?\d+)(?:\.(\d+))?(?:e([+-]?\d{1,3}))?$/.exec(String(value)) ?? [];
  if (whole === undefined || !exact) {
    const problem = `"${String(value).slice(0, 40)}" is not an exact decimal.`;
    throw new UsageError("BAD_DECIMAL", problem, 'Pass text such as "19.90". Check input with decimalNumber() first.');
  }
  const digits = BigInt(whole + fraction);
  const shift = BigInt(Number(exponent) - fraction.length);
  return shift < 0n ? new Decimal(digits, 10n ** -shift) : new Decimal(digits * 10n ** shift, 1n);
}

type Summand = DecimalValue | null | undefined;
type SummandName<Row> = { [Name in keyof Row]: Row[Name] extends Summand ? Name : never }[keyof Row] & string;

/** Adds up a property of each row, or what a function gives for each: `sum(invoice.lines, "total")`. A blank counts as 0. */
export function sum<Row extends object>(
  rows: readonly Row[],
  what: SummandName<Row> | ((row: Row) => Summand),
): Decimal {
  const summandOf = (row: Row): Summand => {
    if (typeof what === "function") return what(row);
    if (what in row) return Object(row)[what];
    throw new UsageError("BAD_DECIMAL", `A row has no "${what}" to add up.`, "Check its spelling.");
  };
  return rows.reduce((total, row) => total.plus(summandOf(row) ?? 0), decimal(0));
}
