import { globSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { decodeText } from "#framework/config";
import { UsageError } from "#framework/errors";

/** One of the project's text files, with `\n` for its line ends. `restore` gives a new text the file's own. */
export function readText(root: string, path: string): { text: string; restore(text: string): string } {
  let bytes: Buffer;
  try {
    bytes = readFileSync(join(root, path));
  } catch (cause) {
    throw new UsageError(
      "MISSING_FILE",
      `Cannot read ${path}: ${Object(cause).code}.`,
      "Restore it from version control.",
    );
  }
  const text = decodeText(bytes);
  if (text === undefined) throw new UsageError("BAD_ENCODING", `${path} is not UTF-8 text.`, "Save it as UTF-8.");
  return {
    text: text.replaceAll("\r\n", "\n"),
    restore: (changed) => (text.includes("\r\n") ? changed.replaceAll("\n", "\r\n") : changed),
  };
}

/** The project's files that match, in order, with `/` in their paths. */
export const filesOf = (root: string, patterns: readonly string[]): string[] =>
  globSync(patterns, { cwd: root })
    .map((path) => path.replaceAll(sep, "/"))
    .sort();

export const withoutCommentLines = (code: string): string => code.replace(/^[ \t]*(\/\/|\/\*|\*).*$/gm, "");

/** A file's code, with its comment lines left empty. */
export const codeOf = (root: string, path: string): string => withoutCommentLines(readText(root, path).text);

export const APP_CODE = ["bootstrap.ts", "config.ts", "src/app/**/*.ts"];

type Found = { path: string; match: RegExpExecArray };

/** Each match in these files, outside comment lines. Only these commands read the source; the app never does. */
export const findIn = (root: string, files: readonly string[], pattern: RegExp): Found[] =>
  filesOf(root, files).flatMap((path) =>
    Array.from(codeOf(root, path).matchAll(pattern), (match) => ({ path, match })),
  );

export const findInApp = (root: string, pattern: RegExp): Found[] => findIn(root, APP_CODE, pattern);
