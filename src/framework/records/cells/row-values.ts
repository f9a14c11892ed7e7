import { z } from "zod";
import { type FieldErrors, ValidationError } from "#framework/errors";
import { changesOf, type Fields, presented, type Row, specsOf, type Values } from "#framework/fields/internal";
import type { Translator } from "#framework/i18n";
import { type Schema, validator } from "#framework/validation";
import { isSameValue } from "../compare.ts";
import { definedValues } from "../service/values.ts";
import { choiceIn, holdsText, importedIn, isImported, numberIn } from "./cells.ts";
import { isCutNumber, isSavedDate } from "./converted.ts";
import { isUntouched, type MarkedRow } from "./marked-row.ts";
import type { Resolved } from "./references.ts";

const REFORMATTED =
  "A spreadsheet has made a number or a date of this text, and lost part of it. Use an .xlsx file with text cells.";

/** Checks a row's cells by the form's schema, and gives the values that they stand for. */
export class RowValues {
  readonly #fields: Fields;
  readonly #input: Schema<object>;
  readonly #t: Translator;
  /** By the names of the fields that each lets be. */
  readonly #validators = new Map<string, ReturnType<typeof validator<object>>>();

  constructor(fields: Fields, input: Schema<object>, t: Translator) {
    this.#fields = fields;
    this.#input = input;
    this.#t = t;
  }

  /** The values of a new record. */
  async ofNew(row: MarkedRow, cells: Resolved): Promise<Values> {
    const present = importedIn(this.#fields).filter(([name]) => row.values[name] !== undefined);
    const typedNames = present.flatMap(([name, { input }]) => (input ? name : []));
    const { typed, errors } = this.#typed(row, cells, typedNames);
    const numbers: Values = {};
    for (const [name, spec] of present) {
      const [cell = "", { exported }] = [row.values[name], row];
      // No stored value says what it was, and the mark says only that it wasn't this.
      const isReformatted =
        holdsText(spec) &&
        exported &&
        !exported.wrote(name, spec, cell) &&
        (isUntouched(exported, name, spec, row) || (isSavedDate(cell) && !row.isText(name)));
      if (isReformatted) errors[name] = [REFORMATTED];
      // A number that waits for a status isn't for a new record, which has the first.
      if (spec.input || cell === "" || spec.numbering?.on) continue;
      numbers[name] = numberIn(spec, cell);
      if (numbers[name]) continue;
      const example = spec.numbering?.format?.write({ year: "2030", count: 1 });
      errors[name] = [
        example
          ? this.#t.message("Write it like :example, or leave it empty.", { example })
          : "Enter a whole number of up to twelve digits, or leave it empty.",
      ];
    }
    const values = await this.#checked(typed, errors);
    for (const [name, spec] of specsOf(this.#fields)) if (!isImported(spec)) delete values[name];
    return { ...values, ...numbers };
  }

  /** Of the `edited` cells, the values that differ from the record's. As in a `PATCH`, its other fields may lack theirs. */
  async changesTo(record: Row, row: MarkedRow, cells: Resolved, edited: readonly string[]): Promise<Values> {
    if (edited.length === 0) return {};
    const { typed, errors } = this.#typed(row, cells, edited);
    const shown = Object.fromEntries(Object.entries(this.#fields).filter(([, { spec }]) => spec.input && !spec.upload));
    // The whole record is checked, for the sake of the schema's rules about several fields.
    const stored = Object.entries(presented(shown, record)).map(([name, value]) => [name, value ?? ""]);
    const sent = { ...Object.fromEntries(stored), ...typed };
    const values = await this.#checked(sent, errors).catch((error) => {
      const refused =
        error instanceof ValidationError ? Object.keys(error.fields).map((path) => path.replace(/\..*/, "")) : [];
      const unedited = [...new Set(refused)].filter(
        (name) => Object.hasOwn(this.#fields, name) && !edited.includes(name),
      );
      return unedited.length > 0 ? this.#checked(sent, errors, unedited) : Promise.reject(error);
    });
    // A schema that transforms the whole record may work out one field from another.
    const mayDerive = !(this.#input instanceof z.ZodObject);
    const differing = specsOf(this.#fields).filter(
      ([name, spec]) =>
        name in values &&
        (edited.includes(name) || (mayDerive && isImported(spec))) &&
        !isSameValue(spec, values[name], record[name]),
    );
    return Object.fromEntries(differing.map(([name]) => [name, values[name]]));
  }

  #typed(row: MarkedRow, cells: Resolved, names: readonly string[]): { typed: Values; errors: FieldErrors } {
    const typed: Values = {};
    const errors: FieldErrors = {};
    for (const name of names) {
      const spec = this.#fields[name]?.spec;
      typed[name] = spec?.choices ? choiceIn(spec, row.values[name] ?? "", this.#t) : cells.values[name];
      if (cells.errors[name]) errors[name] = cells.errors[name];
      const cell = row.values[name] ?? "";
      if (isCutNumber(cell) && !row.isText(name) && !row.exported?.wrote(name, spec, cell))
        errors[name] = [REFORMATTED];
    }
    return { typed, errors };
  }

  async #checked(sent: Values, errors: FieldErrors, unchecked: readonly string[] = []): Promise<Values> {
    const key = unchecked.join();
    const validate = this.#validators.get(key) ?? validator(this.#without(unchecked));
    this.#validators.set(key, validate);
    let values: Values;
    try {
      values = definedValues(await validate(sent, { source: "form", t: () => this.#t }));
    } catch (error) {
      throw error instanceof ValidationError ? new ValidationError({ ...error.fields, ...errors }) : error;
    }
    if (Object.keys(errors).length > 0) throw new ValidationError(errors);
    for (const name of unchecked) delete values[name];
    return values;
  }

  #without(unchecked: readonly string[]): Schema<object> {
    if (unchecked.length === 0) return this.#input;
    const object: z.ZodObject = this.#input instanceof z.ZodObject ? this.#input : changesOf(this.#fields);
    return object.safeExtend(Object.fromEntries(unchecked.map((name) => [name, z.unknown().optional()])));
  }
}
