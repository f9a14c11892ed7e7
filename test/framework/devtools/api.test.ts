import { globSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { Console } from "#framework/console";
import { apiCommand } from "../../../src/framework/devtools/api/command.ts";
import { isInternal } from "../../../src/framework/devtools/api/declarations.ts";
import { FrameworkSource } from "../../../src/framework/devtools/api/framework-source.ts";
import { hitText } from "../../../src/framework/devtools/api/print.ts";
import { outlineOf } from "../../../src/framework/devtools/source/outline.ts";
import { captureOutput } from "../../support/output.ts";
import { ROOT } from "../../support/process.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { startApp } from "../small-app/start.ts";

async function api(root, ...argv) {
  const { terminal, text } = captureOutput();
  const commands = new Console({ terminal, production: false });
  commands.add(apiCommand({ root, terminal }));
  return { code: await commands.run(["api", ...argv]), output: text() };
}

const SHOP = {
  "shop/index.ts": `export { Cart, type Cart as Basket, price, type Till, tidy } from "./parts/cart.ts";
export { Shop, ship, Sold } from "./shop.ts";
`,
  "shop/parts/base.ts": `export class Base<Item> {
  /** How many. */
  get size(): number {
    return 0;
  }

  add(item: Item): void {}

  protected copy(): void {}
}
`,
  "shop/parts/cart.ts": `import { Base } from "./base.ts";

type Item = "a type parameter hides this";
type Deeper = { depth: 2 };
interface Options {
  /** Braces in comments and strings don't count: } */
  deeper?: Deeper;
}

/** Things to buy. */
export class Cart<Item = string> extends Base<Item> {
  readonly label: string = "};";
  #secret = () => 1 < 2;

  constructor(options: Options, done = (): number => 6 * 7) {
    super();
  }

  /** One, or many. */
  add(item: Item): void;
  add(items: Item[]): void;
  add(given: unknown): void {
    this.#check();
  }

  totals(): { net: number; gross: Map<string, number> } {
    return { net: 0, gross: new Map() };
  }

  /** For the till. @internal */
  seal(): void {}

  async #check(): Promise<void> {}
}

export type Till = Cart & { open: boolean };

export const price = (cents: number): string => \`\${cents}\`;

/** With no charge. */
price.free = (): string => "0";

/** For other modules. @internal */
export function tidy(): void {}
`,
  "shop/shop.ts": `function by(carrier: string): void;
function by(carrier: number): void;
function by(carrier: unknown): void {}

/** The ways to send. */
export const ship = {
  post: <A, B>(from: A, to: B): Map<A, B> => new Map([[from, to]]),
  size(): number {
    return 1;
  },
  /** Any other. */
  by,
};

export const Sold = define<{ undo: () => void }>("sold", { when: (sale) => sale.paid, run() { go(); } });

export class Shop {}
`,
};

function frameworkOf(files, lineEnd = "\n") {
  const root = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    const path = join(root, "src/framework", name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text.replaceAll("\n", lineEnd));
  }
  return root;
}

const shop = async (...argv) => (await api(frameworkOf(SHOP), ...argv)).output;

describe("on a small framework", () => {
  test.each(["\n", "\r\n"])("a class has its public members and its types, with lines that end in %j", async (end) => {
    expect((await api(frameworkOf(SHOP, end), "Cart")).output).toBe(`import { Cart } from "#framework/shop";

/** Things to buy. */
class Cart<Item = string> extends Base<Item> {
  readonly label: string;
  constructor(options: Options, done = (): number => …);
  /** One, or many. */
  add(item: Item): void;
  add(items: Item[]): void;
  totals(): { net: number; gross: Map<string, number> };
}

// Cart has these from Base.
class Base<Item> {
  /** How many. */
  get size(): number;
}

// Named above, and not for import:
interface Options {
  /** Braces in comments and strings don't count: } */
  deeper?: Deeper;
}

// See also: Deeper
`);
  });

  test("an object of functions, and a function with properties, have a signature for each", async () => {
    expect(await shop("ship")).toContain(`const ship = {
  post<A, B>(from: A, to: B): Map<A, B>;
  size(): number;
  /** Any other. */
  by(carrier: string): void;
  by(carrier: number): void;
}`);
    expect(await shop("price")).toContain(
      "function price(cents: number): string;\n\n/** With no charge. */\nprice.free(): string;",
    );
  });

  test("any other value is as it was written, without the bodies of its functions", async () => {
    expect(await shop("Sold")).toContain('= define<{ undo: () => void }>("sold", { when: (sale) => …, run() … });');
  });

  test("a type is imported as one, and an alias has the members of what it joins", async () => {
    expect(await shop("Basket")).toContain('import type { Basket } from "#framework/shop";');
    expect(await shop("Till.totals")).toContain("// Till has this from Cart.");
    expect(await shop("Till.open")).toContain("open: boolean;");
  });

  test("a member's name alone finds each declaration of it once", async () => {
    expect((await shop("size")).match(/^.*(size\(|Also on).*$/gm)).toEqual([
      "  get size(): number;",
      "// Also on: Basket, Till",
      "  size(): number;",
    ]);
  });

  test("a name that is a module and an export shows both, and the import path only the module", async () => {
    expect(await shop("shop")).toMatch(/import \{ … \} from "#framework\/shop";.*import \{ Shop \}/s);
    const listing = await shop("#framework/shop");
    expect(listing).toContain("/** Things to buy. */\nclass Cart<Item = string> extends Base<Item> { … }");
    expect(listing).not.toContain("import { Shop }");
  });

  test("a type that no module exports can be looked up, if a signature leads to it", async () => {
    expect(await shop("Deeper")).toBe(
      "// Deeper can't be imported. It is declared in src/framework/shop/parts/cart.ts.\n\ntype Deeper = { depth: 2 };\n",
    );
  });

  test("what is internal is left out of the lists, and says so when it is asked for", async () => {
    expect(await shop()).toMatch(/^shop {2}Cart, Basket, price, Till, Shop, ship, Sold\n/);
    expect(await shop("shop")).toContain("1 internal export is left out.");
    expect(await shop("shop")).not.toContain("tidy");
    expect(await shop("tidy")).toMatch(/^\/\/ tidy is internal: .* not for apps\..*function tidy\(\): void;/s);
    expect(await shop("Cart.seal")).toMatch(/^\/\/ Cart\.seal is internal/);
  });

  test("letter case is forgiven", async () => {
    expect(await shop("cART.TOTALS")).toBe(await shop("Cart.totals"));
  });

  test.each([
    ["Crat", 'Did you mean "Cart"?'],
    ["totls", 'Did you mean "totals"?'],
    ["Cart.totls", 'Did you mean "totals"?'],
    ["Crat.totals", 'Did you mean "Cart.totals"?'],
    ["#framework/shp", 'Did you mean "shop"?'],
    ["Cart.#check", 'Cart has no public member "#check".'],
    ["../(", 'named "../("'],
  ])("the unknown name %s fails", async (name, message) => {
    expect(await api(frameworkOf(SHOP), name)).toEqual({ code: 1, output: expect.stringContaining(message) });
  });
});

describe("on this framework", () => {
  const source = new FrameworkSource(ROOT);

  test("the app has the command", async () => {
    const app = await startApp();
    expect((await app.run("api")).output).toMatch(/^http +.*\w/m);
  });

  test.each([
    ["rawBody", "rawBody(): Promise<unknown>;"],
    ["rawQuery", "type FormFields ="],
    ["validate", "type ValidateOptions ="],
    ["Team.members", "members(tenant: TenantRef, page: number): Promise<Page<Member>>;"],
    ["encrypt", "function encrypt(key: Buffer, context: string, text: string): string;"],
    ["AppError", "constructor(status: number, type: string, message: string, options: AppErrorOptions = {});"],
    ["next", "next(moment: number): number | undefined;"],
    ["Request", "cookie(name: string): string | undefined;"],
    ["Request.rawBody", 'import type { Request } from "#framework/http";'],
    ["TenantRequest.tenant", "tenant: TenantRow;"],
    ["column", "references(table: string"],
    ["every", "day(time: string, zone?: Zone): Timing;"],
    ["sql", "sql.raw(text: string): Sql;"],
    ["Query.where", "operator: Operator"],
    ["http", "function redirect(location: string"],
  ])("api %s prints %s", async (name, text) => {
    expect(await api(ROOT, name)).toEqual({ code: 0, output: expect.stringContaining(text) });
  });

  test.each(source.modules)("every export of %s has a declaration, and is printed with no body", async (module) => {
    const entries = source.exports.filter((entry) => entry.module === module);
    const values = await import(`#framework/${module}`);
    const moved = source.moved.filter((entry) => entry.module === module);
    const importable = [...entries, ...moved].filter(({ typeOnly }) => !typeOnly).map(({ name }) => name);
    expect(importable.sort()).toEqual(Object.keys(values).sort());
    for (const entry of entries) {
      expect(entry.declarations, entry.name).not.toEqual([]);
      const printed = outlineOf(hitText(source, { entry }, ROOT));
      expect(printed, entry.name).not.toMatch(/\b(return|await|throw|yield|if|for) |\bthis\.|#\w|\) \{/);
      const methods = Object.getOwnPropertyNames(values[entry.name]?.prototype ?? {});
      const found = entry.declarations.flatMap(({ members }) => members.map(({ name }) => name));
      const text = entry.declarations.map(({ file }) => readFileSync(file, "utf8")).join();
      const missed = methods.filter((name) => !found.includes(name) && !text.includes(`protected ${name}`));
      expect(
        missed.filter((name) => name !== "constructor"),
        entry.name,
      ).toEqual([]);
    }
  });

  test("an object has the members that it spreads, and a request's own are left to be looked up", async () => {
    expect((await api(ROOT, "field.money")).output).toMatch(/money\(.*\): Field<string, string>/s);
    expect((await api(ROOT, "recordButtons")).output).not.toContain("class HttpRequest");
  });

  test("a method to override, a type that a spread member names, and an export under its module are found", async () => {
    expect((await api(ROOT, "Records.check")).output).toContain("protected check(");
    expect((await api(ROOT, "Upload")).output).toContain("class Upload");
    expect((await api(ROOT, "ui.table")).output).toContain("function table");
    expect((await api(ROOT, "fields")).output).not.toContain("class ValidationError");
  });

  test("the docs name no internal export as code", () => {
    const internal = source.exports.filter(({ declarations }) => declarations.some(isInternal)).map(({ name }) => name);
    expect(internal).toContain("didYouMean");
    const mentions = globSync(["*.md", "docs/*.md"], { cwd: ROOT }).flatMap((page) => {
      const code = readFileSync(join(ROOT, page), "utf8").match(/```.*?```|`[^`\n]+`/gs) ?? [];
      // After a dot or a colon it is a member or a command, such as `query.explain()` or `db:explain`.
      const words = new Set(code.join(" ").match(/(?<![\w.:-])\w+/g));
      return internal.filter((name) => words.has(name)).map((name) => `${page}: ${name}`);
    });
    expect(mentions).toEqual([]);
  });
});
