import { misspeltSetting } from "#framework/config";
import type { Inspection } from "../inspect/inspection.ts";
import { codeOf, filesOf, findInApp, readText } from "../source/files.ts";
import type { Fault } from "./fault.ts";

const READS = /\benv\s*\.\s*(?:string|secret|integer|boolean|oneOf|list)\(/;

/** Keys in `.mlc` files that are misspelt, and the app's own settings that `.env.example` leaves out. */
export function* settingFaults({ root, settings, configured }: Inspection): Iterable<Fault> {
  for (const name of configured.filter((each) => !settings.includes(each))) {
    const fix = misspeltSetting(name, settings);
    if (fix) yield { problem: `A .mlc key stands for ${name}, which is no setting.`, fix, warning: true };
  }
  const example = readText(root, ".env.example").text;
  const described = new Set(Array.from(example.matchAll(/(\w+) ?=/g), ([, name = ""]) => name.toUpperCase()));
  // The source is read too, for a setting that is only asked for under some condition.
  const inSource = findInApp(root, new RegExp(`${READS.source}\\s*"(\\w+)"`, "g")).map(({ match }) => match[1] ?? "");
  const absent = [...new Set([...settings, ...inSource])].filter((name) => !described.has(name));
  // An upgrade brings new settings, and leaves the app's .env.example alone.
  const builtIn = absent.length > 0 ? frameworkNames(root) : [];
  for (const name of absent) {
    // The app may give a prefix, as in STATS_DB_POOL_SIZE. But one word, such as PORT, could end anyone's name.
    const matches = (own: string): boolean => name === own || (own.includes("_") && name.endsWith(`_${own}`));
    if (inSource.includes(name) || !builtIn.some(matches))
      yield { problem: `The setting ${name} is missing from .env.example.`, fix: `Add a line there: # ${name}=` };
  }
}

/** The names in the framework's files that read settings, with those that a file joins from `DB_` and `TLS`. */
function frameworkNames(root: string): string[] {
  return filesOf(root, ["src/framework/**/*.ts"])
    .map((path) => codeOf(root, path))
    .filter((code) => READS.test(code))
    .flatMap((code) => {
      const words = Array.from(code.matchAll(/["`}]_?([A-Z][A-Z\d_]*)(?=["`$])/g), ([, word = ""]) => word);
      const stems = new Set(["", ...words.filter((word) => word.endsWith("_"))]);
      return [...stems].flatMap((stem) => words.map((word) => stem + word));
    });
}
