import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { outlineOf } from "../source/outline.ts";
import { type Declaration, declarationsOf } from "./declarations.ts";
import { Span } from "./span.ts";

/** A name that an app can import from a module, or without a `module`, one that it only meets in signatures. */
export interface Entry {
  readonly name: string;
  readonly module?: string;
  readonly typeOnly?: boolean;
  /** Several for overloads, or for a value and a type of one name. */
  readonly declarations: readonly Declaration[];
}

/** A name in the braces of an `import` or an `export`. */
interface Listed {
  readonly name: string;
  readonly original: string;
  readonly from: string | undefined;
  readonly typeOnly: boolean;
}

interface SourceFile {
  readonly declarations: readonly Declaration[];
  readonly listed: readonly Listed[];
  readonly exported: readonly Pick<Listed, "name" | "typeOnly">[];
}

/** The framework's modules as their source has them now. It follows imports, and reads each file once. */
export class FrameworkSource {
  readonly modules: readonly string[];
  readonly exports: readonly Entry[];
  /** What a module still offers of another's exports, because a release had it there. */
  readonly moved: readonly Entry[];
  readonly #folder: string;
  readonly #files = new Map<string, SourceFile>();
  readonly #exported: ReadonlyMap<Declaration, Entry>;

  constructor(root: string) {
    this.#folder = join(root, "src", "framework");
    this.modules = readdirSync(this.#folder)
      .filter((module) => existsSync(this.#indexOf(module)))
      .sort();
    const all = this.modules.flatMap((module) =>
      this.#read(this.#indexOf(module)).exported.map(({ name, typeOnly }) => {
        return { name, module, typeOnly, declarations: this.#resolve(name, this.#indexOf(module)) };
      }),
    );
    this.exports = all.filter((entry) => !this.#hasMoved(entry));
    this.moved = all.filter((entry) => this.#hasMoved(entry));
    this.#exported = new Map(this.exports.flatMap((entry) => entry.declarations.map((each) => [each, entry])));
  }

  exportOf(declaration: Declaration): Entry | undefined {
    return this.#exported.get(declaration);
  }

  /** The declaration, and then all that it has members from, nearest first, going no further than any that `isLast`. */
  lineageOf(declaration: Declaration, isLast: (each: Declaration) => boolean = () => false): Declaration[] {
    const lineage = new Set([declaration]);
    for (const each of lineage)
      for (const base of isLast(each) ? [] : this.#basesIn(each.bases, each.file)) lineage.add(base);
    return [...lineage];
  }

  /** The types and constants that a signature names. A member's `owner` may have type parameters that hide some. */
  namedBy(declaration: Declaration, owner: Declaration = declaration): Declaration[] {
    const outline = outlineOf(declaration.signature);
    const inferred = outline.match(/(?<=\binfer )\w+/g) ?? [];
    const own = [declaration.name, ...declaration.typeParameters, ...owner.typeParameters, ...inferred];
    const names = new Set(outline.match(/(?<=\btypeof )\w+|(?<![\w$]|\w\.)[A-Z]\w*/g));
    return [...names].filter((name) => !own.includes(name)).flatMap((name) => this.#resolve(name, declaration.file));
  }

  /** All that the exports' signatures lead to, however far, and that no module exports. */
  unexported(): Entry[] {
    const reached = new Set(this.#exported.keys());
    for (const owner of reached) {
      if (owner.kind === "object") for (const spread of this.lineageOf(owner)) reached.add(spread);
      for (const named of [owner, ...owner.members].flatMap((each) => this.namedBy(each, owner))) reached.add(named);
    }
    return [...reached]
      .filter((each) => !this.exportOf(each))
      .map((each) => ({ name: each.name, declarations: [each] }));
  }

  #hasMoved({ name, module = "" }: Entry): boolean {
    const { listed } = this.#read(this.#indexOf(module));
    return listed.some((each) => each.name === name && each.from?.startsWith("#framework/"));
  }

  #basesIn(types: readonly Span[], file: string): Declaration[] {
    return types.flatMap((type) => {
      const name = /^[\w$]+(?=$|<.*>$)/s.exec(type.outline)?.[0] ?? "";
      const bases = this.#resolve(name, file).filter(({ kind }) => kind !== "function" && kind !== "value");
      // `Request<Adds>` is `HttpRequest & Adds`, so what it is given has members too.
      const joinsFirst = bases.some((base) => base.bases.some(({ outline }) => outline === base.typeParameters[0]));
      const [first] = joinsFirst && type.outline !== name ? type.inside(name.length).split(/,/y) : [];
      return [...bases, ...this.#basesIn(first?.split(/&/y) ?? [], file)];
    });
  }

  // Nothing, for a global or a name from a package.
  #resolve(name: string, path: string): Declaration[] {
    const { declarations, listed } = this.#read(path);
    const { original = name, from } = listed.find((each) => each.name === name) ?? {};
    if (from === undefined) return declarations.filter((each) => each.name === original);
    const module = /^#framework\/(.+)/.exec(from)?.[1];
    const target = module ? this.#indexOf(module) : from.startsWith(".") ? join(dirname(path), from) : "";
    return target.endsWith(".ts") && existsSync(target) ? this.#resolve(original, target) : [];
  }

  #indexOf(module: string): string {
    return join(this.#folder, module, "index.ts");
  }

  #read(path: string): SourceFile {
    const file = this.#files.get(path) ?? parse(path);
    this.#files.set(path, file);
    return file;
  }
}

function parse(path: string): SourceFile {
  const statements = new Span(readFileSync(path, "utf8").replaceAll("\r\n", "\n")).statements();
  const declarations = declarationsOf(statements, path);
  const exported = statements.flatMap((statement): SourceFile["exported"] => {
    const [, keyword, name] = /^export (?:abstract |async )?(\w+)[ *]+([\w$]+)/.exec(statement.outline) ?? [];
    if (name) return [{ name, typeOnly: keyword === "type" || keyword === "interface" }];
    return statement.outline.startsWith("export") ? listedIn(statement) : [];
  });
  return {
    declarations,
    listed: statements.flatMap(listedIn),
    exported: exported.filter(({ name }, index) => exported.findIndex((each) => each.name === name) === index),
  };
}

function listedIn(statement: Span): Listed[] {
  const [head, allTypes] = /^(?:import|export) (type )?\{/.exec(statement.outline) ?? [];
  if (!head) return [];
  const from = /\bfrom ["'](.+)["']$/.exec(statement.text)?.[1];
  const items = statement.inside(head.length - 1).split(/,/y);
  return items.map(({ outline }) => {
    const [, type, original = "", name = original] = /^(type )?([\w$]+)(?: as ([\w$]+))?/.exec(outline) ?? [];
    return { name, original, from, typeOnly: Boolean(allTypes ?? type) };
  });
}
