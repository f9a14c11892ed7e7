import { globSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { decodeText } from "../decode-text.ts";
import type { Variables } from "../env.ts";
import { parseIfRaw } from "../raw-env-file.ts";
import { AppCode } from "./app-code.ts";
import { MAX_MLC_BYTES, Mlc, tooLarge } from "./mlc.ts";
import { mlcError } from "./scanner.ts";

const SHORT_NAMES: Record<string, string> = { development: "dev", production: "prod" };
const LOADED = /^([^/]+|env\/(dev|development|prod|production|test))\.mlc$/i;
// Certificates, notes, examples and editors' backups aren't taken for settings.
const LIKE_SETTINGS = /\.(mlc(\.txt)?|mcl|json[5c]?|ya?ml|toml|ini|conf|cfg|env|php|properties|[cm]?[jt]s)$/i;

/** Reads a folder's `*.mlc` in order of name, and then its `env/<appEnv>.mlc`, by its short name and its long one. None of them has to exist. */
export function readMlc(directory: string, { appEnv, variables }: { appEnv: string; variables: Variables }): Mlc {
  const named = (wanted: string | undefined): string[] =>
    namesIn(join(directory, "env")).flatMap((name) => (name.toLowerCase() === `${wanted}.mlc` ? `env/${name}` : []));
  const short = named(SHORT_NAMES[appEnv]);
  const sources = [...namesIn(directory), ...short, ...named(appEnv)].map((name) => {
    const [path, file] = [join(directory, name), `${basename(directory)}/${name}`];
    if (statSync(path).size > MAX_MLC_BYTES) throw tooLarge(file);
    const text = decodeText(readFileSync(path));
    if (text !== undefined && !text.includes("\0")) return { text, file, isNew: short.includes(name) };
    throw mlcError(`${file}:1:1`, "The file is neither UTF-8 nor UTF-16 text.", "Save it as UTF-8.");
  });
  const others = globSync("**", { cwd: directory })
    .map((path) => path.replaceAll(sep, "/"))
    .filter((name) => LIKE_SETTINGS.test(name) && !LOADED.test(name) && !named(appEnv).includes(name))
    .map((name) => `${basename(directory)}/${name}`);
  return Mlc.layered(sources, parseIfRaw(variables), { others: others.sort(), code: new AppCode(dirname(directory)) });
}

// Names that start with a dot are editors' and macOS's own files.
function namesIn(directory: string): string[] {
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) return [];
  const names = readdirSync(directory).filter((name) => /^[^.].*\.mlc$/i.test(name));
  return names.sort((a, b) => (a.toLowerCase() < b.toLowerCase() ? -1 : 1));
}
