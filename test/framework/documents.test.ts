import { createRequire } from "node:module";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { block, renderPdf } from "#framework/documents";
import { Languages } from "#framework/i18n";
import { pagesOf } from "../support/pdf.ts";
import { installed } from "../support/programs.js";

const options = { t: new Languages().translator(), title: "Statement", at: new Date(0) };
const render = (blocks, more) => renderPdf(blocks, { ...options, ...more });
const COLUMNS = [{ label: "Entry" }, { label: "Sum", kind: "number" }];

describe.skipIf(!installed.pdftotext)("a PDF", () => {
  test("repeats a table's header on each numbered page, and keeps its totals together", async () => {
    const rows = Array.from({ length: 70 }, (_, place) => [`Entry ${place}.`, "1.00"]);
    const { content, pages } = await render([
      block.heading("Ours"),
      block.table(COLUMNS, rows),
      block.totals(["Net", "70"], ["Blank", ""], ["Due", "77"]),
    ]);
    const texts = pagesOf(content);
    expect(texts.map((text) => /Entry Sum[\s\S]*Statement Page (\d) of (\d)/.exec(text)?.slice(1).join())).toEqual([
      "1,3",
      "2,3",
      "3,3",
    ]);
    expect([pages, texts.join().match(/Entry \d+\./g), texts[2]]).toEqual([
      3,
      rows.map(([text]) => text),
      expect.stringMatching(/Net 70\s+Due 77/),
    ]);
  });

  test("has Latin, Greek and Cyrillic, and markup as text", async () => {
    const texts = [
      "Žluťoučký kůň İş Tiếng Việt office",
      "Καλημέρα κόσμε",
      "Съешь ещё їжак",
      "<b>&amp;</b> (a) \\) Tj **b** :total",
    ];
    const { content, missing } = await render([...texts.map((text) => block.text(text.normalize("NFD")))]);
    expect([missing, pagesOf(content)[0].split(/\n+/).slice(0, 4)]).toEqual([[], texts]);
  });

  test("says which characters it can't print, and takes a font that has them", async () => {
    const blocks = [block.heading("A 東京 B"), block.text("𝐀 שלום\u200b\u0007")];
    const plain = await render(blocks);
    expect([plain.missing.join(""), pagesOf(plain.content)[0]]).toEqual([
      "東京𝐀שלום",
      expect.stringMatching(/A �� B[\s\S]*can't print: U\+6771, U\+4EAC, U\+1D400/),
    ]);
    const font = createRequire(import.meta.url).resolve("dejavu-fonts-ttf/ttf/DejaVuMathTeXGyre.ttf");
    const added = await render(blocks, { fonts: [font] });
    expect([added.missing.join(""), pagesOf(added.content)[0]]).toEqual(["東京שלום", expect.stringContaining("𝐀")]);
    await expect(render(blocks, { fonts: ["nothing.ttf"] })).rejects.toThrow("The font nothing.ttf can't be read");
  });

  test("loses no letter, however its text is wrapped", async () => {
    const text = fc
      .array(fc.oneof(fc.stringMatching(/^[wxyz]{1,12}$/), fc.constantFrom("\n", " ", "w".repeat(150))), {
        maxLength: 400,
        size: "max",
      })
      .map((words) => words.join(" "));
    for (const [a, b, c] of await fc.sample(fc.tuple(text, text, text), { seed: 29, numRuns: 6 })) {
      const { content } = await render([
        block.columns(block.text(a), block.facts(["A", b])),
        block.table(
          [{ label: "A" }, { label: "B" }, COLUMNS[1]],
          [
            [b, c, "1"],
            [c, a, "2"],
          ],
        ),
      ]);
      const letters = (all) => all.join().match(/[wxyz]/g)?.length;
      expect(letters(pagesOf(content))).toBe(letters([a, b, b, c, c, a]));
    }
  });
});

test("the same blocks give the same bytes, on the paper that is asked for", async () => {
  const [first, second, letter] = await Array.fromAsync(["A4", "A4", "Letter"], (paper) =>
    render([block.text("é e")], { paper }),
  );
  expect(first.content.equals(second.content)).toBe(true);
  expect([first, letter].map(({ content }) => /MediaBox \[(.*?)\]/.exec(content.toString("latin1"))[1])).toEqual([
    "0 0 595.28 841.89",
    "0 0 612 792",
  ]);
});

test("a document of over 500 pages is refused", async () => {
  await expect(render([block.text("a\n".repeat(30_000))])).rejects.toMatchObject({
    status: 422,
    message: "A document can have up to 500 pages.",
  });
});
