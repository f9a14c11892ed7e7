import { globSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";
import { parseAst } from "vitest/node";
import { ROOT } from "../support/process.ts";

const CORE = [
  [
    "container",
    "clock",
    "time",
    "decimal",
    "errors",
    "config",
    "log",
    "events",
    "validation",
    "view",
    "i18n",
    "fairness",
  ],
  ["http", "database", "cache"],
  ["orm", "queue"],
];

const KIT = [
  ["schedule", "mail", "files", "session", "telemetry", "openapi", "client", "outbound", "ui", "documents"],
  ["auth", "accounts"],
  ["fields", "sheets"],
  ["records", "quotas"],
  ["console", "features"],
  ["activity", "attachments", "billing", "operator", "privacy", "webhooks"],
  ["devtools", "testing"],
];

const ROWS = [...CORE, ...KIT];

// What a release had in one module, and whose home is now in a later row.
const RELEASED_THERE = {
  [join("src/framework/accounts/index.ts")]: "records",
  [join("src/framework/accounts/tables.ts")]: "records",
  [join("src/framework/fields/index.ts")]: "records",
  [join("src/framework/sheets/index.ts")]: "records",
};

const rowOf = (name) => ROWS.findIndex((row) => row.includes(name));

const read = (patterns) =>
  globSync(patterns, { cwd: ROOT })
    .sort()
    .map((path) => [path, readFileSync(join(ROOT, path), "utf8")]);

/** Every breach of the module rules among these `[path, source]` pairs. */
function breaches(files) {
  const found = [];
  const uses = new Map();
  for (const [path, source] of files) {
    const [, area, own] = path.split(sep);
    if (/process\.env/.test(source) && path !== "config.ts") found.push(`${path} reads process.env`);
    for (const [, specifier] of source.matchAll(/(?:\bfrom |\bimport ?\(?)"([^"]+)"/g)) {
      const target = specifier.startsWith(".") ? join(dirname(path), specifier).split(sep) : undefined;
      const leaves =
        area === "framework" ? target && (target[1] !== area || target[2] !== own) : target?.[1] === "framework";
      if (leaves) found.push(`${path} reaches into ${specifier}`);
      const [, used, inner] = /^#framework\/(\w+)(\/.+)?/.exec(specifier) ?? [];
      if (inner && area !== "framework") found.push(`${path} reaches into ${specifier}`);
      if (!used || used === own || area !== "framework" || RELEASED_THERE[path] === used) continue;
      if (CORE.flat().includes(own) && !CORE.flat().includes(used)) found.push(`${path} imports the kit's ${used}`);
      else if (rowOf(used) > rowOf(own)) found.push(`${path} imports the later row's ${used}`);
      uses.set(own, new Set(uses.get(own)).add(used));
    }
  }
  for (const [name, direct] of uses) {
    const reached = new Set(direct);
    for (const used of reached) for (const further of uses.get(used) ?? []) reached.add(further);
    if (reached.has(name)) found.push(`${name} is in a cycle`);
  }
  return found;
}

/** Every kind of import and re-export has a `source`. Parsing leaves out those in the text that generators write. */
function specifiersIn(node) {
  if (typeof node !== "object" || node === null) return [];
  return typeof node.source?.value === "string" ? [node.source.value] : Object.values(node).flatMap(specifiersIn);
}

/** Circles of imports among these `[path, source]` pairs, as `a -> b -> a`. Every file that is in one is named. */
function circles(files) {
  const targetsOf = (path, specifier) => {
    if (specifier.startsWith(".")) return [join(dirname(path), specifier)];
    return specifier.startsWith("#framework/") ? [join("src", specifier.slice(1), "index.ts")] : [];
  };
  const imports = new Map(
    files.map(([path, source]) => [
      path,
      specifiersIn(parseAst(source, { lang: "ts" })).flatMap((specifier) => targetsOf(path, specifier)),
    ]),
  );
  const found = [];
  for (const start of imports.keys()) {
    if (found.some((circle) => circle.includes(start))) continue;
    // Breadth first, so that the way back is the shortest.
    const ways = new Map(imports.get(start).map((next) => [next, [start, next]]));
    for (const [path, way] of ways) {
      for (const next of imports.get(path) ?? []) if (!ways.has(next)) ways.set(next, [...way, next]);
    }
    if (ways.has(start)) found.push(ways.get(start));
  }
  return found.map((circle) => circle.join(" -> "));
}

test("modules import only through an index, from their own row or earlier ones, and without cycles", () => {
  const files = read(["src/**/*.ts", "bootstrap.ts", "config.ts"]);
  expect(files.length).toBeGreaterThan(100);
  expect(breaches(files)).toEqual([]);
});

test("no file of the framework imports itself by way of others", () => {
  const files = read(["src/framework/**/*.ts"]);
  expect(files.length).toBeGreaterThan(100);
  expect(circles(files)).toEqual([]);
});

test("every module has a row", () => {
  expect(readdirSync(join(ROOT, "src/framework")).filter((name) => rowOf(name) < 0)).toEqual([]);
});

test("CODEBASE.md has the same rows, and says which are the core", () => {
  const [[, guide]] = read(["CODEBASE.md"]);
  const rowsUnder = (heading) =>
    guide
      .split(`### ${heading}\n`)[1]
      .split(/^#/m)[0]
      .split(/^(?=\| \w+ \| `)/m)
      .slice(1)
      .map((row) => Array.from(row.matchAll(/^\|[\w ]+\| `(\w+)`/gm), ([, name]) => name).sort());
  expect([rowsUnder("The core"), rowsUnder("The kit")]).toEqual(
    [CORE, KIT].map((rows) => rows.map((row) => row.toSorted())),
  );
});

test("nothing in the framework sets V8's flags or changes a class's prototype", () => {
  const changes = /setFlagsFromString|\.prototype\.\w+ = |(assign|definePropert\w+)\(\w+\.prototype/;
  expect(read(["src/**/*.ts"]).flatMap(([path, source]) => (changes.test(source) ? path : []))).toEqual([]);
});

test("the core may not import the kit", () => {
  const path = join("src/framework/queue/a.ts");
  expect(breaches([[path, 'import type { X } from "#framework/mail";']])).toEqual([`${path} imports the kit's mail`]);
});

test("each kind of breach is noticed", () => {
  const planted = [
    ["src/framework/log/a.ts", 'import type { X } from "#framework/http";'],
    ["src/framework/orm/a.ts", 'import { X } from "../../app/notes/note.ts";'],
    ["src/framework/auth/a.ts", 'import { X } from "#framework/accounts";'],
    ["src/framework/accounts/a.ts", 'await import("#framework/auth");'],
    ["src/app/notes/a.ts", 'import { X } from "../../framework/orm/query/state.ts"; process.env.X;'],
    ["src/app/notes/b.ts", 'import { X } from "#framework/fields/internal";'],
  ];
  expect(breaches(planted.map(([path, source]) => [join(path), source]))).toHaveLength(7);
});

test.each([
  ["a value import", 'import { a } from "../a.ts";'],
  ["an import for its effects", 'import "../a.ts";'],
  ["a type import", 'import type { A } from "../a.ts";'],
  ["an inline type import", 'type A = import("../a.ts").A;'],
  ["a re-export", 'export { a } from "../a.ts";'],
  ["a re-export of everything", 'export * from "../a.ts";'],
  ["a dynamic import", 'const load = () => import("../a.ts");'],
])("a circle that is closed by %s is named", (_, closing) => {
  const [a, b, c, outside] = ["a.ts", "b.ts", "parts/c.ts", "outside.ts"].map((name) =>
    join("src/framework/log", name),
  );
  const open = [
    [outside, 'import { a } from "./a.ts";'],
    [a, 'import { b } from "./b.ts"; import { c } from "./parts/c.ts";'],
    [b, 'import { c } from "./parts/c.ts";'],
  ];
  expect(circles([...open, [c, ""]])).toEqual([]);
  expect(circles([...open, [c, closing]])).toEqual([`${a} -> ${c} -> ${a}`, `${b} -> ${c} -> ${a} -> ${b}`]);
});

test("a circle through a module's own index is named", () => {
  const [index, a] = [join("src/framework/log/index.ts"), join("src/framework/log/a.ts")];
  const planted = [
    [index, 'export { a } from "./a.ts";'],
    [a, 'import type { Logger } from "#framework/log";'],
  ];
  expect(circles(planted)).toEqual([`${index} -> ${a} -> ${index}`]);
});

test("an import in a comment or in text makes no circle", () => {
  const source = '// import "./a.ts";\nconst text = `import { a } from "./a.ts";`;';
  expect(circles([[join("src/framework/log/a.ts"), source]])).toEqual([]);
});
