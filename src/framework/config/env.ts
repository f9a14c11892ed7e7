import { UsageError } from "#framework/errors";

import { redactText } from "#framework/log";
import { deepFreeze } from "./deep-freeze.ts";
import { parseIfRaw } from "./raw-env-file.ts";
import { unreadVariables } from "./unread.ts";

/** Environment variables by name. */
export type Variables = Readonly<Record<string, string | undefined>>;

/** Each setting that was read, with its value or its default, and with secrets masked. */
export type ShownSettings = Readonly<Record<string, string>>;

/** Under this key, variables that were made from `.mlc` files say where they came from. It survives a spread. */
export const ORIGINS = Symbol("origins");

export interface Origins {
  /** The variables without the files and keys that the first release ignored. */
  before: Variables;
  /** Those files, if they have a say in where the database is. */
  newFiles: readonly string[];
  /** The key and place of each variable that the files supply. */
  keys: ReadonlyMap<string, string>;
  /** The variables that the files ask for. */
  asked: readonly string[];
  /** Warnings about keys and files, given the settings that were read. */
  unread(read: readonly string[], variables: Variables): string[];
}

const originsOf = (variables: Variables): Origins | undefined => Object(variables)[ORIGINS];

const warnings = new WeakMap<ShownSettings, readonly string[]>();

/** What there is to say of the variables, keys and files that looked like settings, and weren't read. @internal */
export const warningsOn = (shown: ShownSettings): readonly string[] => warnings.get(shown) ?? [];

const SECRET_NAME = /(^|_)KEYS?($|_)|SECRET|PASS|TOKEN|CREDENTIAL|PRIVATE|DSN|HEADERS|WEBHOOK/;

// An upgrade leaves config.ts alone, and these protect nothing in an app that doesn't read them.
const MUST_BE_READ = ["APP_PREVIOUS_KEYS", "SIGNUP", "SESSION_IDLE_SECONDS", "SESSION_MAX_SECONDS"];

/** The boolean that a variable's text spells, if any. */
export function booleanOf(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  return ["true", "1", "yes", "on"].includes(word) || (["false", "0", "no", "off"].includes(word) ? false : undefined);
}

/**
 * Reads typed settings from variables. A bad value is noted and its default returned, so that `finish` can
 * report every problem at once. No message repeats a value, since any of them may be a secret.
 */
export class Env {
  readonly #variables: Variables;
  readonly #problems = new Set<string>();
  readonly #shown = new Map<string, string>();

  constructor(variables: Variables) {
    this.#variables = parseIfRaw(variables, originsOf(variables)?.keys);
  }

  /** A variable that is set to nothing counts as unset. */
  string(name: string): string | undefined;
  string(name: string, fallback: string): string;
  string(name: string, fallback?: string): string | undefined {
    return this.#read(name, fallback) ?? fallback;
  }

  /** Like `string`, but spaces at the ends are part of the value. */
  secret(name: string): string | undefined {
    this.#read(name, "", true);
    return this.#variables[name] || undefined;
  }

  integer(name: string, fallback: number, { min = 0, max = 2 ** 31 - 1 }: { min?: number; max?: number } = {}): number {
    const text = this.#read(name, fallback);
    if (text === undefined) return fallback;
    if (/^-?\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    this.problem(name, `must be a whole number from ${min} to ${max}.`);
    return fallback;
  }

  boolean(name: string, fallback: boolean): boolean {
    const value = booleanOf(this.#read(name, fallback) ?? String(fallback));
    if (value === undefined) this.problem(name, "must be true or false.");
    return value ?? fallback;
  }

  /** One of a fixed list, in any letter case. */
  oneOf<const T extends string>(name: string, allowed: readonly T[], fallback: NoInfer<T>): T {
    const text = this.#read(name, fallback)?.toLowerCase();
    const found = allowed.find((value) => value === text);
    if (text !== undefined && found === undefined) this.problem(name, `must be one of: ${allowed.join(", ")}.`);
    return found ?? fallback;
  }

  /** Values separated by commas or spaces. */
  list(name: string): string[] {
    return this.string(name, "")
      .split(/[\s,]+/)
      .filter(Boolean);
  }

  /** Notes a broken rule. The message continues the name: `problem("PORT", "must be ...")`. */
  problem(name: string, message: string): void {
    const key = originsOf(this.#variables)?.keys.get(name);
    this.#problems.add(`  ${name} ${message}${key ? ` It is set by ${key}.` : ""}`);
  }

  /** What has been read so far, in order of name. */
  shown(): ShownSettings {
    const shown = Object.fromEntries([...this.#shown].sort(([a], [b]) => (a < b ? -1 : 1)));
    const { keys, asked = [], unread } = originsOf(this.#variables) ?? {};
    const real = Object.entries(this.#variables).filter(([name]) => !keys?.has(name) && !asked.includes(name));
    const read = Object.keys(shown);
    warnings.set(shown, [...(unread?.(read, this.#variables) ?? []), ...unreadVariables(real, read)]);
    return shown;
  }

  /** The settings as they would be without the `.mlc` files and keys that the first release ignored, and those files. @internal */
  withoutNewFiles(): { before: Env; files: readonly string[] } {
    const { before = this.#variables, newFiles = [] } = originsOf(this.#variables) ?? {};
    return { before: new Env(before), files: newFiles };
  }

  #read(name: string, fallback: string | number | boolean = "", secret = SECRET_NAME.test(name)): string | undefined {
    const text = this.#variables[name]?.trim() || undefined;
    const shown = text ?? String(fallback);
    if (shown && secret) this.#shown.set(name, "[redacted]");
    else if (!this.#shown.get(name)) this.#shown.set(name, redactText(shown));
    return text;
  }

  /** Throws if any problem was noted. Otherwise returns `config`, frozen at every depth. */
  finish<T extends object>(config: T): Readonly<T> {
    for (const name of this.#shown.has("APP_KEY") ? MUST_BE_READ : []) {
      if (this.#variables[name]?.trim() && !this.#shown.has(name))
        this.problem(name, "is set, but config.ts doesn't read it. Unset it, or add the lines in docs/upgrading.md.");
    }
    if (this.#problems.size === 0) return deepFreeze(config);
    throw new UsageError(
      "INVALID_SETTINGS",
      `These settings are not valid:\n${[...this.#problems].join("\n")}`,
      "Correct them in .env or in the environment. Every setting is described in .env.example.",
    );
  }
}
