// Long, repetitive texts, and everything in the framework that turns a user's text into something else.
import * as fc from "fast-check";
import { field, inputOf } from "#framework/fields";
import { Languages } from "#framework/i18n";
import { redactText } from "#framework/log";
import { markdown } from "#framework/mail";
import { validate } from "#framework/validation";
import { html } from "#framework/view";
import { foldText } from "../../src/framework/database/engines/folding.ts";
import { markdownToHtml } from "../../src/framework/fields/kinds/markdown.ts";
import { folded } from "../../src/framework/records/compare.ts";
import { restored } from "../../src/framework/sheets/disarm.ts";
import { ColumnReader } from "../../src/framework/sheets/formats/column-reader.ts";
import { csvLine } from "../../src/framework/sheets/write/csv.ts";
import { markedDifferences } from "../../src/framework/ui/differences.ts";

const PIECES = [
  ..."|*_~`[]()<>\\@#-+=:;.,!?&\"'/ \t\n01aßﷺ😀\u0301\u0316\u200b\u00a0",
  ...["\n\n", "\r\n", "- ", "1. ", "> ", "# ", "```", "    ", "a ", "a\n", "[a]", "[a]: ", "](", "|-", "|a", "\n---\n"],
  ...["https://a.test/", "www.a.test", "a@a.test", "://", "token=", "<a ", "<!--", "&amp;", "2030-01-", "12:", "e+"],
];
const phraseOf = (maxLength) =>
  fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength }).map((pieces) => pieces.join(""));

/** A few phrases, each repeated up to thousands of times, and then perhaps the whole repeated too. */
export const hostileText = (length) =>
  fc
    .tuple(
      fc.array(fc.tuple(phraseOf(4), fc.constantFrom(1, 1, 1, 20, 140, 900, length)), { minLength: 1, maxLength: 5 }),
      fc.constantFrom(1, length),
    )
    .map(([runs, repeats]) => {
      const once = runs.map(([phrase, times]) => phrase.repeat(Math.min(times, length / phrase.length))).join("");
      return once.repeat(Math.min(repeats, Math.ceil(length / once.length))).slice(0, length);
    });

/** Texts that are known to be costly, by what they make of Markdown. */
export const COSTLY_MARKDOWN = {
  "a wide table of short rows": `${"|a".repeat(140)}|\n${"|-".repeat(140)}|\n${"a\n".repeat(24_500)}`,
  "many wide tables": `${"|a".repeat(140)}|\n${"|-".repeat(140)}|\n${"a\n".repeat(30)}\n`.repeat(17),
  "a link that ends in punctuation": `https://example.test/${".,".repeat(24_500)}`,
  "one long address for many links": `[a]: https://example.test/${"&".repeat(2000)}\n\n${`${"[a] ".repeat(100)}\n\n`.repeat(24)}`,
};

const t = new Languages().translator();
const label = { label: "A" };
const fields = {
  text: field.text(label),
  line: field.string(200, label),
  email: field.email(label),
  url: field.url(label),
  phone: field.phone(label),
  money: field.money(label),
  moment: field.datetime(label),
  tags: field.tags(label),
};
const schema = inputOf(fields);
const cellReaders = ["number", "boolean", "date", "time", "datetime"].map(
  (type) => new ColumnReader({ type, hasAnySign: true }, t),
);

/** Each gives what it makes of a text, as a string. */
export const EXPANDERS = {
  markdown: (text) => String(markdownToHtml(text)),
  page: (text) => String(html`<p title="${text}"></p>`),
  async mail(text) {
    const mail = await markdown`> ${text}`.render();
    return mail.text + mail.html;
  },
  differences: (text) => String(html`${markedDifferences(text, text.slice(7).replaceAll("a", "b")).mine}`),
  "a form's errors": (text) =>
    validate(schema, { ...Object.fromEntries(Object.keys(fields).map((name) => [name, text])), tags: [text] }).catch(
      (error) => JSON.stringify(error.fields),
    ),
  "an export": (text) => csvLine([text]),
  "an import": (text) => cellReaders.map((reader) => JSON.stringify(reader.read(restored(text)))).join(""),
  "comparing names": folded,
  searching: foldText,
  "the log": redactText,
};
