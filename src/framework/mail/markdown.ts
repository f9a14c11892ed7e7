import { importOptional } from "#framework/errors";
import { type Content, type Html, html } from "#framework/view";

type Value = string | number | Markdown | readonly Markdown[] | false | null | undefined;

// Stands for a value while the template is converted. It has only letters and digits, which Markdown leaves alone.
const HOLE = /xhole(\d+)x/;
const LINE_BREAK = /\r\n?|[\v\f\x85\u2028\u2029]/g;
const BR = html`<br>`;

/** A Markdown template. Its values never pass through the converter, so they can add neither markup nor links. */
export class Markdown {
  readonly #parts: readonly string[];
  readonly #values: readonly Value[];

  constructor(parts: readonly string[], values: readonly Value[]) {
    this.#parts = parts;
    this.#values = values;
  }

  async render(): Promise<{ text: string; html: Html }> {
    const { Marked } = await importOptional("marked", () => import("marked"));
    const values: string[] = [];
    const source = this.#source(values);
    const markup = new Marked()
      .parse(source, { async: false })
      .replace(/(<a [^>]*) title="button"/g, '$1 class="button"');
    const pieces = markup.split(HOLE);
    const parts = pieces.filter((_, index) => index % 2 === 0);
    const ordered = pieces
      .filter((_, index) => index % 2 === 1)
      .map((number, index) => withBreaks(values[Number(number)] ?? "", parts, index));

    const plain = source
      .replace(/\[([^\]]*)\]\((\S+) "button"\)/g, "$1:\n$2")
      .replace(/\[([^\]]*)\]\(([^\s)]+)[^)]*\)/g, "$1 ($2)")
      .replace(/^#+ |\*\*/gm, "");
    return {
      text: `${plain.replace(/^.+/gm, (line) => filledLine(line, values))}\n`,
      // The converted text is the template, so each value is escaped for the place where it lands.
      html: html(Object.assign(parts, { raw: parts }), ...ordered),
    };
  }

  #source(values: string[]): string {
    const written = (value: Value): string => {
      if (value instanceof Markdown) return value.#source(values);
      if (Array.isArray(value)) return value.map(written).join("\n");
      if (value === false || value === null || value === undefined) return "";
      return `xhole${values.push(String(value).replace(LINE_BREAK, "\n")) - 1}x`;
    };
    // The template is indented to suit the code around it, which Markdown would take for a code block.
    const indents = [...this.#parts.join("x").matchAll(/\n( *)\S/g)].map(([, spaces = ""]) => spaces.length);
    const indent = `\n${" ".repeat(indents.length > 0 ? Math.min(...indents) : 0)}`;
    return this.#parts
      .map((part, index) => part.replaceAll(indent, "\n") + written(this.#values[index]))
      .join("")
      .trim();
  }
}

/** The value that follows `parts[index]`, with `<br>` between its lines, except inside a tag or a code block. */
function withBreaks(value: string, parts: readonly string[], index: number): Content {
  if (!value.includes("\n")) return value;
  const before = parts.slice(0, index + 1).join("");
  const isInside = (open: string, close: string): boolean => before.lastIndexOf(open) > before.lastIndexOf(close);
  if (isInside("<", ">") || isInside("<pre", "</pre")) return value;
  return value.split("\n").flatMap((line, number) => (number === 0 ? [line] : [BR, line]));
}

/** A line of the text part with its values. In a quote, each of a value's lines is quoted. */
function filledLine(line: string, values: readonly string[]): string {
  const quote = /^(?: *>)+ ?/.exec(line)?.[0] ?? "";
  return line.replace(
    new RegExp(HOLE, "g"),
    (_, number) => values[Number(number)]?.replaceAll("\n", `\n${quote}`) ?? "",
  );
}

/** Markdown for a mail. A link with the title "button" is shown as one: `[Open](${url} "button")`. */
export const markdown = (parts: TemplateStringsArray, ...values: Value[]): Markdown => new Markdown(parts, values);
