import { itemsOf, replaced, type Span, spansOf, without } from "../../source/edits.ts";
import { filesOf } from "../../source/files.ts";
import type { Plan } from "../plan.ts";
import type { FoundField, Spec } from "./find-field.ts";

const TEST = /^test\b[\s\S]*?^\}?\);/gm;
const EXPECTATION = /\bexpect\([^;]*;/g;

/** A part of test.stub that names a field. */
interface Naming {
  part: RegExp;
  /** What that part's text has, with `NAME` for the field. */
  marks: string[];
  /** Whether another field can take the place of one that is removed. */
  fits(spec: Spec): unknown;
}

const NAMINGS: Naming[] = [
  {
    part: EXPECTATION,
    marks: [
      String.raw`(?<=\{\s*)NAME(?=: \{\},?\s*\})`,
      String.raw`(?<=details,?\s*\)\.toHaveProperty\(\s*")NAME(?=")`,
    ],
    fits: ({ input, from }) => input && !from,
  },
  {
    part: EXPECTATION,
    marks: [String.raw`(?<=\?q=.*second\.saved\.)NAME\b`],
    fits: ({ searched, input }) => searched && input,
  },
  {
    part: TEST,
    marks: [`(?<=")NAME(?= can't be taken twice)`],
    fits: ({ unique, input, target }) => unique && input && typeof target !== "string",
  },
  {
    part: TEST,
    marks: [`(?<="each gets the next )NAME(?=")`, String.raw`(?<=read\(\d\)\)\.)NAME\b`],
    fits: ({ type, numbering }) => type === "sequence" && !numbering?.format && !numbering?.on,
  },
  {
    part: TEST,
    marks: [`(?<="each gets the next )NAME(?= of its format")`, String.raw`(?<=read\(\d\)\)\.)NAME\b`],
    fits: () => false,
  },
  {
    part: TEST,
    marks: [String.raw`(?<="one can't be put under itself"[\s\S]*\{\s*)NAME(?=: "?1\b)`],
    fits: ({ target }) => typeof target === "string",
  },
];

/** Renames a field in the tests that `make:feature` wrote. With no `to`, they try another field, or lose that part. */
export function changeGeneratedTests(plan: Plan, field: FoundField, to?: string): void {
  const { record, folder, lines } = field;
  for (const path of filesOf(plan.root, [`${folder.replace("src", "test")}/**/*.ts`])) {
    const before = plan.textOf(path);
    if (!new RegExp(`\\bsamplesOf\\(\\s*app,\\s*${record.constant}\\b`).test(before)) continue;
    const named = lines ? before : NAMINGS.reduce((code, naming) => withNaming(code, naming, field, to), before);
    const after = withReferences(withTotalTest(named, field, to), field, to);
    if (after !== before) plan.change(path, () => after);
  }
}

const changeEach = (code: string, spans: Span[], change: (text: string) => string | undefined): string =>
  spans.reduceRight((rest, span) => {
    const text = change(span.text);
    return text === undefined ? without(rest, span) : replaced(rest, span, text);
  }, code);

function withNaming(code: string, { part, marks, fits }: Naming, { name, fields }: FoundField, to?: string): string {
  const patterns = marks.map((mark) => new RegExp(mark.replace("NAME", name), "g"));
  const spans = spansOf(code, part).filter(({ text }) => patterns.every((pattern) => text.match(pattern)));
  const other = to ?? Object.entries(fields).find(([each, { spec }]) => each !== name && fits(spec))?.[0];
  return changeEach(code, spans, (text) => other && patterns.reduce((rest, each) => rest.replace(each, other), text));
}

function withReferences(code: string, { name, lines }: FoundField, to?: string): string {
  const entryOf = (field: string): string => `"${lines ? `${lines.name}.` : ""}${field}"`;
  const tests = spansOf(code, TEST).filter(({ text }) =>
    /^test\.each\(\[[^\]]*\]\)\(\s*"%s can't be someone/.test(text),
  );
  return changeEach(code, tests, (text) => {
    const items = itemsOf(text, text.indexOf("["));
    const own = items.find((item) => item.text === entryOf(name));
    if (!own) return text;
    if (to) return replaced(text, own, entryOf(to));
    return items.length > 1 ? without(text, own) : undefined;
  });
}

function withTotalTest(code: string, { name, lines }: FoundField, to?: string): string {
  const uses = new RegExp(
    lines
      ? String.raw`(?<=each has a |\bline\.|\[0\]\[|\[0\],\s*)${name}\b`
      : String.raw`(?<=\{ lines, |Number\()${name}\b`,
    "g",
  );
  const tests = spansOf(code, TEST).filter(({ text }) => text.includes('"its lines add up') && text.match(uses));
  return changeEach(code, tests, (text) => to && text.replace(uses, to));
}
