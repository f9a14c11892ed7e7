import { fieldsOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import { sampleValue } from "../../samples.ts";

/** Starts the text of every marker, so that a search for it matches all of them. */
export const PREFIX = "zqh";

// Six digits are more than any id or count has here, and fewer than a timestamp.
const FIRST_NUMBER = 731_000;
const FIRST_YEAR = 2200;

/** A value that only one column of one row has. */
export interface Marker {
  model: Model;
  column: string;
  /** Of the row, among the two that each model gets. */
  index: number;
  value: unknown;
}

const TEXT = new RegExp(`${PREFIX}(\\d+)x`, "gi");
// As in 731042, 731,042.00 and 731 042,00.
const NUMBER = /(?<!\w)(7\d\d)[,.\s]?(\d{3})(?!\w)/g;
// As in 2242-03-14, Mar 14, 2242 and 14 March 2242.
const DAY = /\b(2\d{3})-03-14|\bMar(?:ch)? (?:14, )?(2\d{3})\b/g;

/** Makes the values of planted rows, and finds them again in whatever the app gives out. */
export class Markers {
  readonly all: Marker[] = [];
  readonly #byKey = new Map<string, Marker>();
  readonly #offset: number;
  readonly #textOnly: boolean;

  /** `offset` keeps these values apart from those of other workspaces, for a column that is unique across them. */
  constructor({ offset, textOnly }: { offset: number; textOnly: boolean }) {
    this.#offset = offset;
    this.#textOnly = textOnly;
  }

  /** A marker where the column has room for one, and otherwise a plain value. */
  valueFor(model: Model, column: string, index: number): unknown {
    const { spec, behaviour } = model.columns[column] ?? model.columns.id;
    const field = fieldsOf(model)[column]?.spec;
    const [number, plain] = [this.all.length, sampleValue(model, column, this.#offset + index, "zqy")];
    const marked = (key: string, value: unknown): unknown => {
      const marker = { model, column, index, value };
      this.all.push(marker);
      this.#byKey.set(key, marker);
      return value;
    };
    if (behaviour.allowed) return behaviour.allowed.at(index % behaviour.allowed.length);
    // The two rows differ, so that an order or a filter can tell them apart.
    if (spec.type === "boolean") return Boolean(field?.restricted) && index === 1;

    const text = `${PREFIX}${number}x${this.#offset}`;
    if (field?.upload)
      return marked(`text ${number}`, {
        path: `${model.table}/${text}`,
        name: text,
        type: "text/plain",
        size: text.length,
      });
    if (/^(string|text)$/.test(spec.type)) {
      const value = { email: `${text}@example.test`, url: `https://example.test/${text}` }[String(field?.type)] ?? text;
      return value.length <= (spec.length ?? value.length) ? marked(`text ${number}`, value) : plain;
    }
    if (this.#textOnly || !field) return plain;
    if (field.restricted && /^date(time)?$/.test(spec.type) && number < 800) {
      const day = `${FIRST_YEAR + number}-03-14`;
      return marked(`year ${FIRST_YEAR + number}`, spec.type === "date" ? day : new Date(`${day}T12:00:00Z`));
    }
    if (!/^(integer|decimal|money)$/.test(field.type)) return plain;
    const amount = field.type === "integer" ? FIRST_NUMBER + number : String(FIRST_NUMBER + number);
    const hasRoom = (spec.precision ?? 9) - (spec.scale ?? 0) >= 6 && field.input?.safeParse(amount).success !== false;
    return hasRoom ? marked(`number ${amount}`, amount) : plain;
  }

  /** The markers in a text. Those of one kind are in the order that they come in. */
  in(text: string): Marker[] {
    const keys = [
      ...Array.from(text.matchAll(TEXT), ([, number]) => `text ${number}`),
      ...Array.from(text.matchAll(NUMBER), ([, high, low]) => `number ${high}${low}`),
      ...Array.from(text.matchAll(DAY), ([, iso, written]) => `year ${iso ?? written}`),
    ];
    return [...new Set(keys)].flatMap((key) => this.#byKey.get(key) ?? []);
  }
}
