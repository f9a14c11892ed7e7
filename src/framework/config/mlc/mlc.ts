import { didYouMean, UsageError } from "#framework/errors";
import { booleanOf, type Variables } from "../env.ts";
import { parseTree } from "./parse.ts";
import { mlcError } from "./scanner.ts";
import { type Branch, bareValue, type Leaf, leavesOf, type MlcValue, merged, plainValue } from "./tree.ts";
import { type Folder, unreadIn } from "./unread-keys.ts";
import { variablesOf } from "./variables.ts";

export const MAX_MLC_BYTES = 1_000_000;

export const tooLarge = (file: string): Error =>
  mlcError(`${file}:1:1`, `The file is over ${MAX_MLC_BYTES} bytes.`, "Split it.");

type Reading = { variables: Variables; older: Branch; asked: string[]; folder: Folder };

const NO_CODE = { asksFor: () => false, mentions: () => false };

/** The contents of `.mlc` files. It never changes. Keys are dotted: `mail.from.address`. */
export class Mlc {
  readonly #root: Branch;

  readonly #read: Reading;

  private constructor(root: Branch, read: Reading) {
    this.#root = root;
    this.#read = read;
  }

  /** `file` is for messages. A `key!` with no value is an error. */
  static parse(text: string, { file = "(text)", variables = {} }: { file?: string; variables?: Variables } = {}): Mlc {
    return Mlc.layered([{ text, file }], variables);
  }

  /** Several texts, of which later ones win, and may supply what an earlier one requires. */
  static layered(
    sources: readonly { text: string; file: string; isNew?: boolean }[],
    variables: Variables,
    around: Omit<Folder, "files"> = { others: [], code: NO_CODE },
  ): Mlc {
    const files = sources.map(({ text, file }) => {
      if (text.length > MAX_MLC_BYTES) throw tooLarge(file);
      return { file, tree: parseTree(text, file, variables) };
    });
    const trees = files.map(({ tree }) => tree);
    const root = trees.reduce(merged, new Map());
    for (const [path, { required, value, variable, where }] of leavesOf(root)) {
      if (!required || (value ?? "") !== "") continue;
      throw mlcError(where, `"${path.join(".")}" is required.`, variable ? `Set ${variable}.` : "Give it a value.");
    }
    const words = new Set(sources.flatMap(({ text }) => text.match(/(?<=env\(\s*["']|\$\{)\w+/g) ?? []));
    return new Mlc(root, {
      variables,
      asked: [...words],
      folder: { ...around, files },
      older: trees.filter((_, index) => !sources[index]?.isNew).reduce(merged, new Map()),
    });
  }

  /** A value, or a whole section as a frozen object. With no key, everything. */
  get(key = "", fallback?: MlcValue): MlcValue | undefined {
    const node = this.#find(key);
    const value = node && plainValue(node);
    return value === undefined ? fallback : value;
  }

  /** Like `get`, but a key that is absent or null is an error. */
  require(key: string): NonNullable<MlcValue> {
    const value = this.get(key);
    if (value !== undefined && value !== null) return value;
    const others = Array.from(leavesOf(this.#root), ([path]) => path.join(".")).filter((other) => other !== key);
    throw new UsageError("MISSING_KEY", `"${key}" is not set.`, `${didYouMean(key, others)}Set it in config/*.mlc.`);
  }

  string(key: string, fallback?: string): string {
    return this.#typed(key, fallback, "a string", String, (value) => typeof value === "string");
  }

  integer(key: string, fallback?: number): number {
    return this.#typed(key, fallback, "a whole number", bareValue, (value): value is number =>
      Number.isSafeInteger(value),
    );
  }

  float(key: string, fallback?: number): number {
    return this.#typed(key, fallback, "a number", bareValue, (value) => typeof value === "number");
  }

  boolean(key: string, fallback?: boolean): boolean {
    return this.#typed(key, fallback, "true or false", booleanOf, (value) => typeof value === "boolean");
  }

  list(key: string, fallback?: readonly MlcValue[]): readonly MlcValue[] {
    return this.#typed(key, fallback, "a list", String, Array.isArray);
  }

  /** Both together. Where they differ, `later` wins. */
  merge(later: Mlc): Mlc {
    const root = merged(this.#root, later.#root);
    const [own, added] = [this.#read, later.#read];
    const folder = { ...own.folder, files: [...own.folder.files, ...added.folder.files] };
    return new Mlc(root, {
      variables: { ...own.variables, ...added.variables },
      older: root,
      asked: [...own.asked, ...added.asked],
      folder,
    });
  }

  /** Each key as the variable that it stands for: `mail.host` is `MAIL_HOST`. A list's items are joined by commas. */
  toVariables(): Variables {
    const { variables, older, asked, folder } = this.#read;
    return variablesOf(this.#root, older, variables, { asked, unread: (read, all) => unreadIn(folder, read, all) });
  }

  #find(key: string): Branch | Leaf | undefined {
    let node: Branch | Leaf | undefined = this.#root;
    for (const part of key === "" ? [] : key.split(".")) node = node instanceof Map ? node.get(part) : undefined;
    return node;
  }

  #typed<T>(
    key: string,
    fallback: T | undefined,
    kind: string,
    fromText: (text: string) => unknown,
    fits: (value: unknown) => value is T,
  ): T {
    if (fallback !== undefined && (this.get(key) ?? undefined) === undefined) return fallback;
    const [written, node] = [this.require(key), this.#find(key)];
    const leaf = node instanceof Map ? undefined : node;
    const value = leaf?.variable ? fromText(leaf.text ?? String(written)) : written;
    if (fits(value)) return value;
    throw mlcError(
      leaf?.where ?? key,
      `"${key}" must be ${kind}.`,
      "Only a string has quotes, and a string of digits needs them.",
    );
  }
}
