import { existsSync, globSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { copyOfApp, ROOT, runNode } from "../../support/process.ts";
import { shippedTest } from "../as-shipped.ts";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const pages = globSync(["*.md", "docs/*.md"], { cwd: ROOT });

/** Each name that a file exports, with where to import it from. */
function namesOf(path, from) {
  const source = read(path).replace(/<[^<>]*(<[^<>]*>)?[^<>]*>/g, "");
  const lists = source.matchAll(
    /export (?:type )?\{([^}]*)\}|export (?:declare )?(?:const|class|function|type) (\w+(?::[^;=]*)?)/g,
  );
  return Array.from(lists, ([, list, declared]) =>
    (list ?? declared).split(",").flatMap((item) => /(\w+)\s*(:|$)/.exec(item)?.[1] ?? []),
  )
    .flat()
    .map((name) => [name, from]);
}

shippedTest("every TypeScript example compiles, and a wrong one would not", { timeout: 120_000 }, async () => {
  const modules = globSync("src/framework/*/index.ts", { cwd: ROOT }).flatMap((path) =>
    namesOf(path, `#framework/${path.split("/")[2]}`),
  );
  const known = new Map([...modules, ...namesOf("test/framework/docs/context.ts", "./context.ts")]);
  const examples = pages.flatMap((page) =>
    Array.from(read(page).matchAll(/^```ts\n(.*?)^```/gms), ([, code], index) => [
      `${page.replace("/", "-")}-${index + 1}`,
      code,
    ]),
  );
  expect(examples.length).toBeGreaterThan(30);

  const root = copyOfApp();
  const folder = join(root, "test/framework/docs");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "context.ts"), read("test/framework/docs/context.ts"));
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({
      extends: "../../../tsconfig.json",
      compilerOptions: { verbatimModuleSyntax: false },
      include: [".", "../../../src/app/**/lang"],
    }),
  );
  for (const [name, code] of [...examples, ["wrong", "await queue.dispatch(Remind, {});"]]) {
    const declared = Array.from(
      code.matchAll(/^(?:export )?(?:const|type|function|class) (\w+)/gm),
      ([, each]) => each,
    );
    // A whole program has its own imports.
    const words = code.startsWith("import ") ? [] : code.match(/\w+/g);
    const used = [...new Set(words)].filter((word) => known.has(word) && !declared.includes(word));
    writeFileSync(
      join(folder, `${name}.ts`),
      `${used.map((word) => `import { ${word} } from "${known.get(word)}";`).join("")}\n${code}\nexport {};`,
    );
  }
  const { output } = await runNode(root, ["node_modules/typescript/bin/tsc", "--project", folder]).ended;
  expect(output.match(/^\S.*/gm)).toEqual([expect.stringContaining("wrong.ts")]);
});

test("every link between the pages leads to a page and a heading that exist", () => {
  const headingsOf = (path) =>
    Array.from(read(path).matchAll(/^#+ (.*)/gm), ([, text]) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const links = pages.flatMap((page) =>
    Array.from(
      read(page)
        .replace(/^```.*?^```/gms, "")
        .matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g),
      ([, path, heading]) => [path ? join(dirname(page), path) : page, heading],
    ),
  );
  expect(links.length).toBeGreaterThan(50);
  expect(
    links.filter(
      ([path, heading]) => !existsSync(join(ROOT, path)) || (heading && !headingsOf(path).includes(heading)),
    ),
  ).toEqual([]);
});

shippedTest("the three guides together are under 30,000 bytes, and AGENTS.md is at most 8,000", () => {
  const bytes = (path) => Buffer.byteLength(read(path));
  expect(bytes("AGENTS.md")).toBeLessThanOrEqual(8000);
  expect(bytes("AGENTS.md") + bytes("CODEBASE.md") + bytes("MYAPP.md")).toBeLessThan(30_000);
});
