import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { UsageError } from "#framework/errors";
import type { Terminal } from "#framework/log";
import { importsOf, specifier, usesName, withImport } from "../source/edits.ts";
import { readText } from "../source/files.ts";

/** Names, each with the module or the project's file that exports it. */
export type Imports = Readonly<Record<string, string>>;

/** What a generator says at its end. A dry run prints the `warnings` too, which are given the files as they will be. */
export interface Outcome {
  advice: string;
  warnings?(files: Plan): string[];
}

const EARLIER_HOMES_OF_RECORDS = ["#framework/fields", "#framework/sheets"];

/** What a generator will do to the project's files. Nothing is touched until all of it is known to be possible. */
export class Plan {
  readonly root: string;
  readonly #created = new Map<string, string>();
  readonly #changed = new Map<string, string>();
  readonly #moved = new Map<string, string>();

  constructor(root: string) {
    this.root = root;
  }

  exists(path: string): boolean {
    return this.#created.has(path) || existsSync(join(this.root, path));
  }

  /** A file as it will be. */
  textOf(path: string): string {
    return this.#created.get(path) ?? this.#changed.get(path) ?? readText(this.root, path).text;
  }

  /** Whether a file's code has this identifier. */
  uses(path: string, name: string): boolean {
    return usesName(this.textOf(path), name);
  }

  create(path: string, text: string): void {
    this.#refuseExisting(path);
    this.#created.set(path, text);
  }

  change(path: string, change: (text: string) => string): void {
    (this.#created.has(path) ? this.#created : this.#changed).set(path, change(this.textOf(path)));
  }

  /** Moves a file or a folder. Moves are made in the order given. */
  move(from: string, to: string): void {
    this.#refuseExisting(to);
    this.#moved.set(from, to);
  }

  /** Adds the imports that a file doesn't have yet. */
  import(path: string, imports: Imports): void {
    for (const [name, target] of Object.entries(imports)) {
      const from = specifier(path, target);
      const own = importsOf(this.textOf(path)).find(({ names }) => names.includes(name))?.from;
      if (own === from || (from === "#framework/records" && EARLIER_HOMES_OF_RECORDS.includes(own ?? ""))) continue;
      if (this.uses(path, name))
        throw new UsageError(
          "NAME_TAKEN",
          `${path} has a ${name} already, so nothing was written.`,
          "Choose another name.",
        );
      this.change(path, (text) => withImport(text, name, from));
    }
  }

  /** Prints what `apply` would do. */
  describe(terminal: Terminal): void {
    for (const [path, text] of this.#created) {
      terminal.line(`Would write ${path}`);
      if (this.#created.size <= 3) terminal.line(text.trimEnd().replace(/^(?=.)/gm, "    "));
    }
    for (const [path, text] of this.#changed) {
      const before = readText(this.root, path).text;
      terminal.line(`Would change ${path}`);
      for (const line of linesOnlyIn(before, text)) terminal.line(`  - ${line}`);
      for (const line of linesOnlyIn(text, before)) terminal.line(`  + ${line}`);
    }
    for (const [from, to] of this.#moved) terminal.line(`Would move ${from} to ${to}`);
  }

  /** Writes, moves and formats the files. With `tidy`, the changed ones also lose the imports that they no longer use. */
  apply(terminal: Terminal, { tidy = false } = {}): void {
    for (const [path, text] of this.#created) {
      mkdirSync(dirname(join(this.root, path)), { recursive: true });
      writeFileSync(join(this.root, path), text, { flag: "wx" });
      terminal.line(`Wrote ${path}`);
    }
    for (const [path, text] of this.#changed) {
      writeFileSync(join(this.root, path), readText(this.root, path).restore(text));
      terminal.line(`Changed ${path}`);
    }
    for (const [from, to] of this.#moved) {
      // Not a rename, since storage/ may be on another disk.
      cpSync(join(this.root, from), join(this.root, to), { recursive: true });
      rmSync(join(this.root, from), { recursive: true });
      terminal.line(`Moved ${from} to ${to}`);
    }
    // Removing the imports that a stub turned out not to need counts as unsafe, so it is kept from the app's own files.
    this.#biome(["check", "--unsafe"], [...this.#created.keys()]);
    if (tidy) this.#biome(["lint", "--unsafe", "--only=correctness/noUnusedImports"], [...this.#changed.keys()]);
    const byLineEnd = Map.groupBy(this.#changed.keys(), (path) =>
      readText(this.root, path).restore("\n") === "\n" ? "lf" : "crlf",
    );
    for (const [lineEnd, paths] of byLineEnd) this.#biome(["check", `--line-ending=${lineEnd}`], paths);
  }

  #refuseExisting(path: string): void {
    if (this.exists(path))
      throw new UsageError(
        "FILE_EXISTS",
        `${path} exists, so nothing was written.`,
        "Choose another name, or remove it.",
      );
  }

  // The files are valid without this, so a missing formatter is no error.
  #biome(args: readonly string[], paths: readonly string[]): void {
    if (paths.length === 0) return;
    try {
      const biome = fileURLToPath(import.meta.resolve("@biomejs/biome/bin/biome"));
      spawnSync(process.execPath, [biome, ...args, "--write", ...paths], { cwd: this.root, stdio: "ignore" });
    } catch {}
  }
}

function linesOnlyIn(text: string, other: string): string[] {
  const linesOf = (whole: string): string[] => whole.split("\n").map((line) => line.trim());
  const known = new Set(["", ...linesOf(other)]);
  return linesOf(text).filter((line) => !known.has(line));
}
