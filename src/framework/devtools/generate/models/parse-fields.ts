import { didYouMean, UsageError } from "#framework/errors";
import { nameOf } from "../names.ts";

const TYPES =
  "string text email integer decimal boolean date datetime enum money currency sequence url phone markdown references member many file image".split(
    " ",
  );
const WITH_ARGUMENT = /^(enum|references|many|sequence)$/;
const NEVER_UNIQUE = /^(text|markdown|boolean|many|file|image|currency)$/;
const OURS = /^(id|tenant_id|author_id|created_at|updated_at|deleted_at|deleted_by)$/;
// JavaScript's, PostgreSQL's, InnoDB's and SQLite's own.
const THEIRS = /^(constructor|then|[xc]min|[xc]max|ctid|tableoid|db_(row_id|trx_id|roll_ptr)|fts_doc_id|rowid)$/;
const MAX_FIELDS = 40;

/** A field as a command line states it. */
export interface StatedField {
  typed: string;
  /** Of its column: a reference's ends in `_id`. */
  name: string;
  label: string;
  type: string;
  /** An enum's choices, a sequence's format, or the model that it refers to. */
  argument: string;
  optional: boolean;
  unique: boolean;
  isPrivate: boolean;
}

export const badField = (typed: string, fix: string): Error =>
  new UsageError("BAD_FIELD", `The field "${typed}" can't be made.`, fix);

/** Reads fields written as `name[:type][:unique][:private][?]`. The default type is string. */
export function parseFields(typedFields: readonly string[], taken: readonly string[] = []): StatedField[] {
  if (typedFields.length > MAX_FIELDS)
    throw new UsageError("BAD_FIELD", `There are over ${MAX_FIELDS} fields.`, "Split the model.");
  const names = [...taken];
  return typedFields.map((typed) => {
    const field = parseField(typed);
    if (OURS.test(field.name) || THEIRS.test(field.name))
      throw badField(typed, `${field.name} is added for you, or reserved.`);
    if (names.includes(field.name)) throw badField(typed, `${field.name} is named twice, or is there already.`);
    names.push(field.name);
    return field;
  });
}

function parseField(typed: string): StatedField {
  const [, body = "", marks = ""] = /^(.*?)((?:\?|:unique|:private){0,3})$/is.exec(typed) ?? [];
  const [, bare = "", written = "string", argument = ""] =
    /^([^:?]*)(?::(\w+)(?:[=:(]([^?)]*)\)?)?)?$/.exec(body) ?? [];
  if (!bare) throw badField(typed, "Write name:type, then :unique or :private if it is, and ? if it is optional.");
  const type = written.toLowerCase();
  if (!TYPES.includes(type) || (argument && !WITH_ARGUMENT.test(type)))
    throw badField(typed, `${argument ? "" : didYouMean(type, TYPES)}The types are: ${TYPES.join(", ")}.`);
  const refers = /^(references|member)$/.test(type);
  const { snake, Words: label } = nameOf(bare, refers ? "id" : "");
  const [optional, unique] = [marks.includes("?"), /unique/i.test(marks)];
  if (unique && NEVER_UNIQUE.test(type)) throw badField(typed, `A ${type} can't be unique.`);
  if (optional && type === "sequence") throw badField(typed, "Every row gets a number, so leave out the ?.");
  if (type === "currency" && /\?|private/i.test(marks))
    throw badField(typed, "Every amount needs its currency, so it can't be optional or private.");
  if (type === "enum") choicesOf(typed, argument.split(","));
  const named = /^(references|many)$/.test(type) ? argument || snake : argument;
  return {
    typed,
    name: refers ? `${snake}_id` : snake,
    label,
    type,
    argument: named,
    optional: optional && type !== "many",
    unique,
    isPrivate: /private/i.test(marks),
  };
}

/** Values with their labels. */
export function choicesOf(typed: string, values: readonly string[]): Record<string, string> {
  const choices = values.map((choice) => choice.trim());
  if (
    !choices.every(
      (choice) => /^[a-z](_?[a-z\d]){0,49}$/i.test(choice) && choice.length <= 50 && !(choice in Object.prototype),
    )
  )
    throw badField(typed, "List an enum's choices as status:enum=draft,sent.");
  const isAmbiguous = (choice: string): boolean =>
    choices.some((other) => other !== choice && choiceLabel(other) === choiceLabel(choice));
  return Object.fromEntries(choices.map((choice) => [choice, isAmbiguous(choice) ? choice : choiceLabel(choice)]));
}

// `in_review` and `inReview` are words. Other capitals are meant, as in `USD`, `PayPal` and `kWh`.
const choiceLabel = (choice: string): string =>
  /^([a-z\d_]+|[a-z]{2,}([A-Z][a-z\d]+)+)$/.test(choice) ? nameOf(choice).Words : choice.replaceAll("_", " ");

/** Splits `--lines` at its commas, but for those among an enum's choices. */
export function splitLines(list: string): string[] {
  const fields: string[] = [];
  for (const piece of list.split(",").map((each) => each.trim())) {
    const isChoice = /:enum[=:(][^)?:]*$/i.test(fields.at(-1) ?? "") && !piece.includes(":");
    fields.push(isChoice ? `${fields.pop()},${piece}` : piece);
  }
  return fields;
}

/** Reads `draft:sent,sent:paid`. */
export function parseStates(list: string): { choices: Record<string, string>; moves: Record<string, string[]> } {
  const pairs = list.split(",").map((pair) => pair.split(":").map((state) => state.trim()));
  const fix = "List the moves between them, such as --states draft:sent,sent:paid.";
  const refusal = new UsageError("BAD_FIELD", `The states "${list}" can't be made.`, fix);
  if (!pairs.every(([from, to, more]) => from && to && from !== to && more === undefined)) throw refusal;
  const moves = Map.groupBy(pairs, ([from = ""]) => from);
  try {
    return {
      choices: choicesOf(list, pairs.flat()),
      moves: Object.fromEntries(Array.from(moves, ([from, own]) => [from, [...new Set(own.map(([, to = ""]) => to))]])),
    };
  } catch {
    throw refusal;
  }
}
