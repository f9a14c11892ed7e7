import { linesOf } from "./diff.js";

/** As in biome.json. */
export const LINE_WIDTH = 120;

const isBlank = (line) => line.trim() === "";
const isClosing = (line) => /^\s*([)\]}]|<\/)/.test(line);
const indentOf = (line) => /^[ \t]*/.exec(line)[0];

// What a statement is about, by which it is recognised after either side has changed it.
const NAMES = [
  /^(?:export )?(?:async )?(?:function\*?|const|let|class) ([\w$]+)/,
  /^(?:export )?((?:interface|type) [\w$]+)/,
  /^container\.\w+(\(\s*[\w$]+),/,
  /^((?:bind|setUp)[A-Z]\w*\()/,
  /^(?:readonly )?([\w$"-]+)\??: /,
  /^(?:# )?([A-Z][A-Z\d_]*=)/,
];

function statement(lead, lines) {
  const code = lines.join("");
  const name = NAMES.map((pattern) => pattern.exec(code.trim())?.[1]).find(Boolean);
  return { lead: lead.join(""), code, text: lead.join("") + code, name: name?.replace(/\s+/g, "") };
}

/** For each line, whether it is code: neither blank, nor a comment or a part of one. */
function whichAreCode(lines) {
  let isInComment = false;
  return lines.map((line) => {
    const isComment = isInComment || /^\s*\/\*/.test(line);
    isInComment = isComment && !line.includes("*/");
    return isComment ? /\*\/\s*\S/.test(line) : !isBlank(line) && !/^\s*\/\//.test(line);
  });
}

/**
 * Splits text by its indentation: a statement is a line at the outermost level with all that is under it, as `code`,
 * and the blank lines and comments above it, as `lead`. Their texts add up to the whole, whatever the language.
 */
export function statementsOf(text) {
  const lines = linesOf(text);
  const isCode = whichAreCode(lines);
  const level = lines
    .filter((_, index) => isCode[index])
    .reduce((least, line) => Math.min(least, indentOf(line).length), Infinity);
  const statements = [];
  let [lead, code, pending] = [[], [], []];
  for (const [index, line] of lines.entries()) {
    if (!isCode[index]) {
      pending.push(line);
      continue;
    }
    if (code.length > 0 && (indentOf(line).length > level || isClosing(line))) code.push(...pending, line);
    else {
      if (code.length > 0) statements.push(statement(lead, code));
      [lead, code] = [pending, [line]];
    }
    pending = [];
  }
  if (code.length > 0) statements.push(statement(lead, code));
  return pending.length > 0 ? [...statements, statement(pending, [])] : statements;
}

/** A statement of several lines as its first line, what is inside it, and the line that closes it, if one does. */
export function blockOf(code) {
  const [head, ...inside] = linesOf(code);
  if (inside.length === 0) return undefined;
  const isClosed = isClosing(inside.at(-1)) && indentOf(inside.at(-1)) === indentOf(head);
  const tail = isClosed ? inside.pop() : "";
  return { head, inside: inside.join(""), tail };
}

/** The same for a line that ends in an array or object, which is spread out with an item on each line. */
export function spreadOut(line) {
  const outline = line.replace(/"(?:\\.|[^"\\])*"|`[^`]*`/g, (text) => " ".repeat(text.length));
  const close = outline.search(/[\]}]\)*[,;]\n$/);
  const commas = [];
  for (let index = close - 1, depth = 0; index >= 0; index--) {
    if (")]}".includes(outline[index])) depth++;
    else if (outline[index] === "," && depth === 0) commas.unshift(index);
    else if ("([{".includes(outline[index]) && depth-- === 0) {
      const items = [index, ...commas].map((start, place) => line.slice(start + 1, commas[place] ?? close).trim());
      const inside = items.filter(Boolean).map((item) => `${indentOf(line)}  ${item},\n`);
      return {
        head: `${line.slice(0, index + 1)}\n`,
        inside: inside.join(""),
        tail: indentOf(line) + line.slice(close),
      };
    }
  }
  return undefined;
}

/** A block as text. An array that fits on one line is put there, as the formatter would. */
export function textOfBlock({ head, inside, tail }) {
  const items = statementsOf(inside);
  const line = head.trimEnd() + items.map(({ code }) => code.trim().replace(/,$/, "")).join(", ") + tail.trimStart();
  const isFlatArray = head.endsWith("[\n") && items.every(({ text }) => /^.*,\n$/.test(text));
  return isFlatArray && line.trimEnd().length <= LINE_WIDTH ? line : head + inside + tail;
}
