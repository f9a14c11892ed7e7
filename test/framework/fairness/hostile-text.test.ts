import * as fc from "fast-check";
import { expect, test, vi } from "vitest";
import { normaliseText } from "#framework/i18n";
import { html } from "#framework/view";
import { markdownToHtml } from "../../../src/framework/fields/kinds/markdown.ts";
import { COSTLY_MARKDOWN, EXPANDERS, hostileText } from "../../support/hostile-text.ts";

// `node test/bench/text.ts` times the same texts.
test.each(Object.entries(EXPANDERS))("%s makes at most ten times as much of any text", async (_name, expand) => {
  const isBounded = async (text) => (await expand(text)).length <= 10_000 + 10 * text.length;
  const examples = Object.values(COSTLY_MARKDOWN).map((text) => [text]);
  await fc.assert(fc.asyncProperty(hostileText(50_000), isBounded), {
    seed: 7,
    numRuns: 60,
    examples,
    endOnFailure: true,
  });
});

test.each(Object.entries(COSTLY_MARKDOWN))("Markdown with %s is shown plain, and whole", (_name, text) => {
  expect(String(markdownToHtml(text)) === String(html`${text}`)).toBe(true);
});

test("a long document with tables, lists and long links is still formatted", () => {
  const section = `# Plan\n\n|a|b|c|\n|-|-|-|\n${"|1|2|\n".repeat(20)}\n${"- **do** this\n".repeat(20)}\nhttps://example.test/${"a".repeat(1900)}\n\n`;
  const shown = String(markdownToHtml(section.repeat(20)));
  expect([/<td>/g, /<li>/g, /<a /g].map((tag) => shown.match(tag).length)).toEqual([1200, 400, 20]);
});

test("text in a script without spaces is still formatted", () => {
  expect(String(markdownToHtml(`**見出し**\n\n${"これは長い文です。".repeat(600)}`))).toContain(
    "<strong>見出し</strong>",
  );
});

test("normalising sorts at most 200 accents at a time, and changes no ordinary text's result", () => {
  const ordinary = "Ine\u0301s \u1112\u1161\u11ab ﬁ a\u0301\u0316 ".repeat(100);
  for (const form of ["NFC", "NFD", "NFKC", "NFKD"])
    expect(normaliseText(ordinary, form)).toBe(ordinary.normalize(form));

  const normalize = vi.spyOn(String.prototype, "normalize");
  const result = normaliseText("\u0301\u0316\uff9e".repeat(10_000), "NFKC");
  const longest = Math.max(...normalize.mock.contexts.map((text) => text.length));
  normalize.mockRestore();
  expect([result.length, longest]).toEqual([30_000, 200]);
});
