import { createContext, Script } from "node:vm";
import type { Token } from "marked";
import { requireOptional } from "#framework/errors";

// The parser's time grows much faster than the number of marks in a paragraph or the length of a link, and its stack
// with their depth.
const MAX_MARKS = 300;
const MAX_ALL_MARKS = 5000;
const MAX_LINK_LENGTH = 2100;
const LINK = /(?::\/\/|www\.)\S+/gi;
const TOO_DEEP = /^[ \t>*+\-\d.)]{60}|[ \t]{200}/m;
/** Of paragraphs, list items and table cells. A table's short rows are filled with cells, so a short text can have millions. */
const MAX_PIECES = 5000;
/** For whatever slow text the limits above let through. */
const TIMEOUT_MS = 500;

const marksIn = (text: string): number => text.match(/[*_~`[\]<>\\|@]/g)?.length ?? 0;

const isTame = (source: string): boolean =>
  marksIn(source) <= MAX_ALL_MARKS &&
  !TOO_DEEP.test(source) &&
  (source.match(LINK) ?? []).every((link) => link.length <= MAX_LINK_LENGTH) &&
  source.split(/\n\s*\n/).every((paragraph) => marksIn(paragraph) <= MAX_MARKS);

class TooManyPieces extends Error {}

/** A user's Markdown, parsed; or `undefined` if parsing it would take too much time or memory. */
export function markdownTokens(source: string): Token[] | undefined {
  if (!isTame(source)) return undefined;
  const { Lexer } = requireOptional<typeof import("marked")>("marked");
  class CountingLexer extends Lexer {
    override inline(text: string, tokens?: Token[]): Token[] {
      if (this.inlineQueue.length >= MAX_PIECES) throw new TooManyPieces();
      return super.inline(text, tokens);
    }
  }
  try {
    return withinTime(TIMEOUT_MS, () => new CountingLexer({ gfm: true, breaks: true }).lex(source));
  } catch (error) {
    if (error instanceof TooManyPieces || Object(error).code === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  }
}

let sandbox: { script: Script; context: { work?: () => unknown } } | undefined;

/** Only a script's timeout can stop code that never awaits, such as a regular expression. */
function withinTime<T>(timeout: number, work: () => T): T {
  sandbox ??= { script: new Script("work()"), context: createContext({}) };
  sandbox.context.work = work;
  return sandbox.script.runInContext(sandbox.context, { timeout });
}
