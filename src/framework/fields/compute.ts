import { isDeepStrictEqual } from "node:util";
import { type DecimalValue, decimal } from "#framework/decimal";
import { UsageError } from "#framework/errors";
import { type FieldSpec, type Fields, specsOf, type Values } from "./field.ts";
import { currencyOf, inCurrency, placesOf, withPlaces } from "./money.ts";

/** For a frozen record, which keeps what it has. */
interface Keeping {
  /** A formula counts only if it reads one of these, such as a roll-up that has just changed. */
  changed: readonly string[];
  /** Whether a field that is blank gets its value too. */
  fillsBlanks?: boolean;
}

const hasFormula = (spec: FieldSpec): boolean =>
  spec.formula !== undefined || specsOf(spec.fields ?? {}).some(([, inLine]) => inLine.formula);

/** Whether any of these fields, or of their lines', is computed. */
export const hasFormulas = (fields: Fields): boolean => specsOf(fields).some(([, spec]) => hasFormula(spec));

/** The values of a record's computed fields, and its lines with theirs. */
export function computedValues(fields: Fields, record: Values, appCurrency: string, keeping?: Keeping): Values {
  const stored = (spec: FieldSpec, result: unknown): unknown =>
    asValue(spec, result, currencyOf(spec, record, appCurrency));
  return new Computation(fields, record, stored, keeping).all();
}

/** Works out the formulas of one record or line, each when it is first read, so their order doesn't matter. */
class Computation {
  readonly #fields: Fields;
  readonly #values: Values;
  readonly #stored: (spec: FieldSpec, result: unknown) => unknown;
  readonly #keeping: Keeping | undefined;
  /** For a line, how its formulas read its record. */
  readonly #record: Values | undefined;
  readonly #results = new Map<string, unknown>();
  readonly #running: string[] = [];
  readonly #changed: Set<string>;
  /** Blanks of a frozen record. Other formulas read what these would be, and they stay blank. */
  readonly #unsaved = new Set<string>();

  constructor(
    fields: Fields,
    values: Values,
    stored: (spec: FieldSpec, result: unknown) => unknown,
    keeping: Keeping | undefined,
    record?: Values,
  ) {
    this.#fields = fields;
    this.#values = values;
    this.#stored = stored;
    this.#keeping = keeping;
    this.#record = record;
    this.#changed = new Set(keeping?.changed);
  }

  all(): Values {
    const names = specsOf(this.#fields).flatMap(([name, spec]) => (hasFormula(spec) ? name : []));
    const results = names.map((name) => [name, this.#valueOf(name)] as const);
    return Object.fromEntries(results.filter(([name]) => !this.#unsaved.has(name)));
  }

  #valueOf(name: string): unknown {
    const spec = Object.hasOwn(this.#fields, name) ? this.#fields[name]?.spec : undefined;
    if (!spec) return this.#values[name];
    if (!hasFormula(spec)) return this.#values[name] ?? (spec.part ? [] : null);
    if (this.#results.has(name)) return this.#results.get(name);
    if (this.#running.includes(name)) {
      const circle = [...this.#running.slice(this.#running.indexOf(name)), name].join(" -> ");
      throw new UsageError(
        "BAD_FIELD",
        `The computed field "${name}" depends on itself (${circle}).`,
        "Change one formula.",
      );
    }
    this.#running.push(name);
    try {
      this.#results.set(name, spec.fields ? this.#lines(name, spec, spec.fields) : this.#result(name, spec));
    } finally {
      this.#running.pop();
    }
    return this.#results.get(name);
  }

  #lines(name: string, spec: FieldSpec, fields: Fields): Values[] {
    const lines: Values[] = Object(this.#values[name] ?? []);
    if (this.#keeping && !this.#keeping.fillsBlanks) return lines;
    const [record, keeping] = [this.#view(name, spec, new Set()), this.#keeping && { changed: [], fillsBlanks: true }];
    return lines.map((line) => ({ ...line, ...new Computation(fields, line, this.#stored, keeping, record).all() }));
  }

  #result(name: string, spec: FieldSpec): unknown {
    const [read, kept] = [new Set<string>(), this.#values[name] ?? null];
    const view = this.#view(name, spec, read);
    const run = (): unknown => this.#stored(spec, spec.formula?.(view, this.#record ?? view));
    if (!this.#keeping) return run();
    let result: unknown;
    try {
      result = run();
    } catch (error) {
      // Today's formula may not fit what a record had when it was frozen.
      if (read.isDisjointFrom(this.#changed)) return kept;
      throw error;
    }
    if (read.isDisjointFrom(this.#changed)) {
      if (kept === null && !this.#keeping.fillsBlanks) this.#unsaved.add(name);
      return kept ?? result;
    }
    if (!isDeepStrictEqual(result, kept)) this.#changed.add(name);
    return result;
  }

  /** The values as one formula sees them. It notes in `read` what that asks for. */
  #view(reader: string, { restricted }: FieldSpec, read: Set<string>): Values {
    return new Proxy(
      { ...this.#values },
      {
        get: (_values, name) => {
          if (typeof name !== "string") return undefined;
          const needed = Object.hasOwn(this.#fields, name) ? this.#fields[name]?.spec.restricted?.read : undefined;
          if (needed !== undefined && needed !== restricted?.read) {
            const problem = `"${reader}" is computed from the private field "${name}", and would give it away.`;
            throw new UsageError("BAD_FIELD", problem, `Give "${reader}" .restricted({ read: "${needed}" }) too.`);
          }
          read.add(name);
          return this.#valueOf(name);
        },
      },
    );
  }
}

/** What a formula gave, as its field stores it. */
function asValue(spec: FieldSpec, result: unknown, currency: string | undefined): unknown {
  if (result === null || result === undefined) return null;
  if (result instanceof Promise)
    throw new UsageError(
      "BAD_FIELD",
      `The formula of "${spec.label}" is async.`,
      "Make a query in the service's fill() instead.",
    );
  const kind = spec.column?.spec.type;
  // A `Temporal.PlainDate` is its text.
  if (kind === "date") return String(result);
  if (kind !== "decimal" && kind !== "integer") return result;
  // `decimal` refuses anything else.
  const rounded = decimal(result as DecimalValue).round(placesOf(spec, currency), "half-up");
  if (kind === "integer") return Number(rounded);
  return inCurrency(spec, withPlaces(rounded, spec.column?.spec.scale ?? 0), currency);
}
