import { posix } from "node:path";
import { closingOf, outlineOf } from "./outline.ts";

/** A stretch of a file. */
export interface Span {
  start: number;
  end: number;
  text: string;
}

export const replaced = (code: string, { start, end }: Omit<Span, "text">, text: string): string =>
  code.slice(0, start) + text + code.slice(end);

export const inserted = (code: string, index: number, text: string): string =>
  replaced(code, { start: index, end: index }, text);

/** Each match of a global pattern, outside comments and strings. */
export const spansOf = (code: string, pattern: RegExp): Span[] =>
  Array.from(outlineOf(code).matchAll(pattern), ({ index, 0: { length } }) => ({
    start: index,
    end: index + length,
    text: code.slice(index, index + length),
  }));

/** Whether the code has this identifier, other than as the name of a property. */
export const usesName = (code: string, name: string): boolean =>
  new RegExp(`(?<![\\w$]|[^.]\\.)${name}(?![\\w$]|:)`).test(outlineOf(code));

/** What is between the commas of the list or object whose bracket is at `open`. */
export function itemsOf(code: string, open: number): Span[] {
  const outline = outlineOf(code);
  const close = closingOf(outline, open);
  const items: Span[] = [];
  for (let index = open + 1, from = index; index <= close; index++) {
    if ("([{".includes(outline.charAt(index))) index = closingOf(outline, index);
    else if (outline[index] === "," || index === close) {
      const item = outline.slice(from, index);
      const [start, end] = [index - item.trimStart().length, from + item.trimEnd().length];
      if (start < end) items.push({ start, end, text: code.slice(start, end) });
      from = index + 1;
    }
  }
  return items;
}

/** Adds an item to such a list: before the first that `comesLater`, or else last. */
export function withItem(code: string, open: number, item: string, comesLater?: (other: string) => boolean): string {
  const items = itemsOf(code, open);
  const later = items.find(({ text }) => comesLater?.(text));
  if (later) return inserted(code, later.start, `${item},\n  `);
  const outline = outlineOf(code);
  const close = closingOf(outline, open);
  const last = items.at(-1);
  // After any comment, which belongs to the item before.
  const longer = inserted(code, close, `${item},\n`);
  if (!last || outline.slice(last.end, close).includes(",")) return longer;
  return inserted(longer, last.end, last.end === close ? ",\n" : ",");
}

/** The code without a stretch, a comma after it, and the line that it had to itself. */
export function without(code: string, { start, end }: Omit<Span, "text">): string {
  const comma = /^\s*,/.exec(outlineOf(code).slice(end))?.[0] ?? "";
  const [before, after] = [code.slice(0, start), code.slice(end + comma.length)];
  const ownLine = /^[ \t]*(\/\/.*)?\n/;
  const indent = before.slice(before.lastIndexOf("\n") + 1);
  if (indent.trim() || !ownLine.test(after)) return before + after;
  return before.slice(0, start - indent.length) + after.replace(ownLine, "");
}

export interface Import extends Span {
  from: string;
  /** As this file knows them. */
  names: string[];
}

export const importsOf = (code: string): Import[] =>
  spansOf(code, /^import\s(?:[^"';]*?\bfrom\s*)?["'] *["'](?:\s*with\s*\{[^}]*\})?;?/gm).map((span) => {
    const [clause = "", from = ""] = span.text.split(/["']/);
    return { ...span, from, names: clause.match(/[\w$]+(?=\s*[,}]|\s+from\s*$)/g) ?? [] };
  });

// The formatter's order: packages, the framework's modules, then the project's files, the farthest first.
const placeOf = (from: string): string =>
  `${["#", "../", "./"].findIndex((start) => from.startsWith(start)) + 1}${from}`;

/** Adds an import at its place in the alphabet, where another branch's is unlikely to be. */
export function withImport(code: string, name: string, from: string): string {
  const imports = importsOf(code);
  const line = `import { ${name} } from "${from}";`;
  const later = imports.find((other) => placeOf(other.from) > placeOf(from));
  const last = imports.at(-1);
  return later || !last ? inserted(code, later?.start ?? 0, `${line}\n`) : inserted(code, last.end, `\n${line}`);
}

/** How `importer` names a module, or one of the project's files. */
export function specifier(importer: string, target: string): string {
  if (target.startsWith("#")) return target;
  const path = posix.relative(posix.dirname(importer), target);
  return path.startsWith(".") ? path : `./${path}`;
}
