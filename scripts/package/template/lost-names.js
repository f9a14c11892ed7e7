import { readdirSync } from "node:fs";
import { join, posix } from "node:path";
import { source } from "../manifest.js";
import { linesOf } from "../merge/diff.js";
import { importsOf, usesOf } from "../merge/imports.js";
import { readTextFile } from "../text-file.js";

const exportsName = (code, name) =>
  new RegExp(`^export (?:[a-z]+[* ]+)+${name}\\b|^export (?:type )?\\{[^}]*\\b${name}\\b`, "m").test(code);

/** The project's files that some code imports or re-exports from, each with the names that it takes and where. */
export function filesImportedBy(path, code) {
  const listed = importsOf(code.replace(/^export(?= (type )?\{[^}]*\} from)/gm, "import"));
  const loaded = Array.from(code.matchAll(/\bimport\(\s*["']([^"']+)["']/g), ({ 1: from, index }) => ({
    from,
    index,
    names: [],
  }));
  return [...listed, ...loaded]
    .filter(({ from }) => from.startsWith("."))
    .map(({ from, index, names }) => ({
      target: posix.join(posix.dirname(path), from),
      names: names.flatMap(({ exported }) => exported ?? []),
      line: linesOf(code.slice(0, index + 1)).length,
    }));
}

/**
 * The imports that would break: of a template's file that won't be there, or of a name that it will no longer export.
 * `code` is the app's code as it will be, and `earlier` the text of each template's file that is changed, gone or left out.
 */
export function lostImports(code, earlier) {
  return [...code].flatMap(([path, text]) =>
    filesImportedBy(path, text).flatMap(({ target, names, line }) => {
      if (!earlier.has(target)) return [];
      const isGone = !code.has(target);
      const lost = names.filter(
        (name) => isGone || (exportsName(earlier.get(target), name) && !exportsName(code.get(target), name)),
      );
      if (!isGone && lost.length === 0) return [];
      const what = isGone
        ? `${target}, which the app would no longer have`
        : `${lost.join(", ")}, which ${target} would no longer export`;
      return { path, line, problem: [`It imports ${what}.`, ...lost.flatMap(newHomeOf)].join(" ") };
    }),
  );
}

/** The names that the template no longer declares in a file, and that the app's part of the merged file still uses. */
export function lostNames(path, { old, fresh, merged }) {
  const declaredIn = (code) =>
    Array.from(code.matchAll(/\b(?:const|let|function|class|type|interface) ([\w$]+)/g), ([, name]) => name);
  const kept = [...declaredIn(merged), ...importsOf(merged).flatMap(({ names }) => names.map(({ name }) => name))];
  const gone = [...new Set(declaredIn(old))].filter((name) => !kept.includes(name) && usesOf(fresh, name) === 0);
  return gone.flatMap((name) => {
    const line = linesOf(merged).findIndex((each) => usesOf(each, name) > 0) + 1;
    const problem = [`Your code uses ${name}, which the template no longer has in this file.`, newHomeOf(name)]
      .flat()
      .join(" ");
    return line > 0 ? { path, line, problem } : [];
  });
}

function newHomeOf(name) {
  const indexOf = (module) => readTextFile(source, `src/framework/${module}/index.ts`)?.text ?? "";
  const module = readdirSync(join(source, "src/framework")).find((each) => exportsName(indexOf(each), name));
  return module ? `${name} is now in #framework/${module}.` : [];
}
