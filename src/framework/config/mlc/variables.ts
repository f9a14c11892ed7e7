import { ORIGINS, type Origins, type Variables } from "../env.ts";
import { mlcError } from "./scanner.ts";
import { type Branch, type Leaf, leavesOf, variableName } from "./tree.ts";

/** The keys of `[database]`, with the variables that they stand in for. */
const DATABASE: Record<string, string> = {
  DATABASE_DRIVER: "DB_DRIVER",
  DATABASE_HOST: "DB_HOST",
  DATABASE_PORT: "DB_PORT",
  DATABASE_NAME: "DB_NAME",
  DATABASE_USER: "DB_USER",
  DATABASE_PASS: "DB_PASSWORD",
};

const IDLE_MS = "DB_IDLE_TIMEOUT_MS";
const MAX_IDLE_SECONDS = 2_000_000;

/** Keys that are another spelling of a setting. */
const ALIASES: Record<string, string> = {
  AUTH_GUARDS_JWT_ACCESS_TTL: "JWT_ACCESS_TTL",
  AUTH_GUARDS_JWT_REFRESH_TTL: "JWT_REFRESH_TTL",
  DATABASE_POOL_MAX: "DB_POOL_SIZE",
  DATABASE_POOL_IDLE: IDLE_MS,
  DB_POOL_MAX: "DB_POOL_SIZE",
  DB_POOL_IDLE: IDLE_MS,
};

type Entry = { text: string; key: string; where: string };

// database.mlc and auth.mlc may leave out the section that they are named after.
function aliasOf(path: readonly string[], { where }: Leaf): string | undefined {
  const [, file = ""] = /(?:^|\/)(\w+)\.mlc:\d+:\d+$/i.exec(where) ?? [];
  return ALIASES[variableName(path)] ?? ALIASES[variableName([file, ...path])];
}

/** The variable of a key's own words, and then any setting that it stands for. */
export function namesOf(path: readonly string[], leaf: Leaf): string[] {
  const name = variableName(path);
  const setting = aliasOf(path, leaf) ?? DATABASE[name];
  return setting ? [name, setting] : [name];
}

function inMilliseconds({ text, key, where }: Entry): Entry {
  const seconds = /^\d+(\.\d{1,3})?$/.test(text.trim()) ? Number(text) : 0;
  if (seconds > 0 && seconds <= MAX_IDLE_SECONDS) return { text: String(Math.round(seconds * 1000)), key, where };
  const problem = `"${key}" must be a number of seconds, above 0 and up to ${MAX_IDLE_SECONDS}.`;
  throw mlcError(where, problem, "For five minutes, write 300.");
}

function entriesOf(root: Branch): Map<string, Entry> {
  // Two spellings may stand for one variable, and the later file's must win.
  const leaves = [...leavesOf(root)].sort(([, a], [, b]) => (a.layer ?? 0) - (b.layer ?? 0));
  const entries = new Map<string, Entry>();
  for (const [path, leaf] of leaves) {
    if (leaf.value === undefined || leaf.value === null) continue;
    const entry = { text: leaf.text ?? String(leaf.value), key: path.join("."), where: leaf.where };
    entries.set(variableName(path), entry);
    const alias = aliasOf(path, leaf);
    // A value of nothing gives a setting its default.
    if (alias) entries.set(alias, alias === IDLE_MS && entry.text ? inMilliseconds(entry) : entry);
  }
  return entries;
}

const textsOf = (entries: Map<string, Entry>): Variables =>
  Object.fromEntries(Array.from(entries, ([name, { text }]) => [name, text]));
const engineOf = (driver = ""): string =>
  driver.trim().toLowerCase().replace("mariadb", "mysql").replace("postgresql", "postgres");

/** Each key as its variable. `older` is what the first release read of the same folder, and `real` what wins over both. */
export function variablesOf(
  root: Branch,
  older: Branch,
  real: Variables,
  notes: Pick<Origins, "asked" | "unread">,
): Variables {
  const [entries, before] = [entriesOf(root), entriesOf(older)];
  const [chosen, own] = [real.DB_DRIVER ?? entries.get("DB_DRIVER")?.text, entries.get("DATABASE_DRIVER")?.text];
  // A section for one engine says nothing of another. Its name would otherwise become a SQLite file's.
  const applies = !chosen || !own || engineOf(chosen) === engineOf(own);
  for (const [name, variable] of Object.entries(DATABASE)) {
    const entry = entries.get(name);
    if (entry && applies && !entries.has(variable)) entries.set(variable, entry);
  }
  const fresh = [...entries].filter(([name, { where }]) => before.get(name)?.where !== where && !(name in real));
  const moving = fresh.filter(([name]) => /^(DB_|DATABASE_URL$|STORAGE_DIR$)/.test(name));
  const origins: Origins = {
    before: { ...textsOf(before), ...real },
    newFiles: [...new Set(moving.map(([, { where }]) => where.replace(/:\d+:\d+$/, "")))],
    keys: new Map(
      [...entries].flatMap(([name, { key, where }]) => (name in real ? [] : [[name, `${key} at ${where}`]])),
    ),
    ...notes,
  };
  return { ...textsOf(entries), [ORIGINS]: origins };
}
