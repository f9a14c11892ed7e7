import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";

const GETTER = String.raw`\.\s*(?:get|require|string|integer|float|boolean|list)\(\s*`;
const WRITTEN_KEY = new RegExp(`${GETTER}["'\`]([\\w.-]+)`, "g");
const ANY_KEY = new RegExp(`\\bmlc\\s*${GETTER}(?!\\s|["'\`][\\w-])`);

/**
 * What the app's own code may take from `config/`. It can ask `config.mlc` for a key at any time, so at the start only
 * its text can tell. That is read on first use, and decides nothing but whether to warn.
 */
export class AppCode {
  readonly #root: string;
  #read: { text: string; keys: string[]; asksForAny: boolean } | undefined;

  constructor(root: string) {
    this.#root = root;
  }

  /** Whether it asks for this key, for a section that holds it, or for keys that it computes. */
  asksFor(key: string): boolean {
    const { keys, asksForAny } = this.#source();
    return asksForAny || keys.some((asked) => `${key}.`.startsWith(asked.replace(/\.?$/, ".")));
  }

  mentions(text: string): boolean {
    return this.#source().text.includes(text);
  }

  #source(): { text: string; keys: string[]; asksForAny: boolean } {
    if (this.#read) return this.#read;
    const paths = globSync(["*.{ts,js}", "src/**/*.{ts,js}"], {
      cwd: this.#root,
      exclude: (path) => path === join("src", "framework"),
    });
    const text = paths.map((path) => readOrSkip(join(this.#root, path))).join("\n");
    const keys = Array.from(text.matchAll(WRITTEN_KEY), ([, key = ""]) => key);
    this.#read = { text, keys, asksForAny: ANY_KEY.test(text) };
    return this.#read;
  }
}

// A dangling link, or a folder called chart.js, is no reason not to start.
function readOrSkip(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}
