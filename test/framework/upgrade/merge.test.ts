import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { applyPatch } from "diff";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { unifiedDiff } from "../../../scripts/package/merge/diff.js";
import { mergeFile } from "../../../scripts/package/merge/file.js";
import { joinImports, splitImports } from "../../../scripts/package/merge/imports.js";
import { conflictsIn, mergeLines } from "../../../scripts/package/merge/lines.js";
import { statementsOf } from "../../../scripts/package/merge/statements.js";
import { baseOf, templateIn } from "../../../scripts/package/template/versions.js";
import { filesOf, readText } from "../../../src/framework/devtools/source/files.ts";
import { ROOT } from "../../support/process.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { shippedTest } from "../as-shipped.ts";

const SEEDED = { seed: 1, numRuns: 200 };
const lines = (...each) => each.map((line) => `${line}\n`).join("");
const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
const conflictsOf = (...args) =>
  conflictsIn(mergeFile(...args)).map(({ ours, theirs }) => [ours.trim(), theirs.trim()]);

/** For each of twelve lines, what one side does to it. */
const edits = fc.array(fc.constantFrom("keep", "keep", "keep", "keep", "keep", "drop", "change", "add"), {
  minLength: 12,
  maxLength: 12,
});
const edited = (side, steps, lineOf) =>
  steps.flatMap((step, n) => {
    const [old, fresh] = [lineOf(`old${n}`), lineOf(`${side}${n}`)];
    return { keep: [old], drop: [], change: [fresh], add: [old, fresh] }[step];
  });
const unedited = Array(12).fill("keep");

describe("properties", () => {
  test("a diff turns the old text into the new", () => {
    const text = fc.array(fc.constantFrom("a\n", "b\n", "}\n", "\n"), { maxLength: 40 }).map((each) => each.join(""));
    const check = (before, after, end) =>
      before === after + end || applyPatch(before, unifiedDiff("f", before, after + end)) === after + end;
    fc.assert(fc.property(text, text, fc.constantFrom("", "z"), check), SEEDED);
  });

  test("lines merge where git merges them, and to the same text", () => {
    const folder = scratchFolder();
    const outcomes = new Set();
    function check(ours, theirs) {
      const texts = { ours, base: unedited, theirs };
      for (const side of Object.keys(texts)) {
        texts[side] = lines(...edited(side, texts[side], String));
        writeFileSync(join(folder, side), texts[side]);
      }
      const git = spawnSync("git", ["merge-file", "-p", "ours", "base", "theirs"], { cwd: folder, encoding: "utf8" });
      const merged = mergeLines(texts.base, texts.ours, texts.theirs);
      expect(conflictsIn(merged).length === 0 ? merged : "conflict").toBe(git.status === 0 ? git.stdout : "conflict");
      outcomes.add(git.status === 0);
    }
    fc.assert(fc.property(edits, edits, check), SEEDED);
    expect(outcomes.size).toBe(2);
  });

  test.each(["bootstrap.ts", "src/app/layout/a.ts"])("in %s, no edit of either side is lost", (path) => {
    const statement = (name) => `  use(${name}, () => {\n    run();\n  });`;
    const fileOf = (side, steps) => lines("function bind() {", ...edited(side, steps, statement), "}");
    const namesIn = (text) => text.match(/(old|ours|theirs)\d+/g) ?? [];
    let clean = 0;
    function check(ours, theirs) {
      const texts = [fileOf("", unedited), fileOf("ours", ours), fileOf("theirs", theirs)];
      const merged = mergeFile(path, texts);
      const [base, own, fresh] = texts.map(namesIn);
      const wanted = [...new Set([...own, ...fresh])].filter(
        (name) => !base.includes(name) || (own.includes(name) && fresh.includes(name)),
      );
      expect(namesIn(merged)).toEqual(expect.arrayContaining(wanted));
      const bothChangeOne = ours.some((step, n) => step === "change" && theirs[n] === "change");
      if (conflictsIn(merged).length > 0) return;
      clean++;
      expect([bothChangeOne, namesIn(merged).sort()]).toEqual([false, wanted.sort()]);
      expect(merged).toBe(lines("function bind() {", ...namesIn(merged).map(statement), "}"));
    }
    fc.assert(fc.property(edits, edits, check), SEEDED);
    expect(clean).toBeGreaterThan(30);
  });

  shippedTest(
    "a comment of the app's above any one statement of the second release survives the merge with today's",
    () => {
      const [base, fresh] = [baseOf(ROOT, {}), templateIn(ROOT)];
      const changed = [...base].filter(
        ([path, text]) =>
          /^(src|\w+\.ts$)/.test(path) && path.endsWith(".ts") && ![text, undefined].includes(fresh.get(path)),
      );
      expect(changed.length).toBeGreaterThan(20);
      for (const [path, text] of changed) {
        for (const { index } of text.matchAll(/^(?:export|const|function) /gm)) {
          const merged = mergeFile(path, [
            text,
            `${text.slice(0, index)}// Mine.\n${text.slice(index)}`,
            fresh.get(path),
          ]);
          expect(merged, path).toContain("// Mine.\n");
          // Where the template dropped a statement with a comment of its own, that may stay with the app's.
          const codeOf = (code) => code.replace(/^((\/\/|\/\*| \*).*)?\n/gm, "");
          expect(codeOf(merged), path).toBe(codeOf(fresh.get(path)));
        }
      }
    },
  );

  test("the framework's files split into statements with no loss, and their imports are written as Biome does", () => {
    const paths = filesOf(ROOT, ["src/{framework,app/notes}/**/*.{ts,css,js}", "bootstrap.ts", "scripts/**/*.js"]);
    expect(paths.length).toBeGreaterThan(500);
    for (const path of paths) {
      const { text } = readText(ROOT, path);
      const joined = statementsOf(text).map((each) => each.text);
      expect(joined.join(""), path).toBe(text);
      const { body, names, statements } = splitImports(text);
      const sources = statements.map(({ from }) => from);
      if (statements.some(({ lead }) => lead) || new Set(sources).size < sources.length) continue;
      expect(joinImports(body, [...names.values()].reverse(), { statements: [] }), path).toBe(text);
    }
  });
});

describe("wiring", () => {
  const bootstrap = (features, bindings, imports = []) =>
    lines(
      "const features = [",
      "  // One a line.",
      ...features.map((name) => `  ${name},`),
      "];",
      "",
      "function bindAll(container: Container): void {",
      ...bindings.map((line) => `  ${line}`),
      "}",
      ...(imports.length > 0 ? ["", ...imports] : []),
    );

  test("what both sides add at one place is kept, features in alphabetical order and the app's binding last", () => {
    const versions = [
      bootstrap(["home"], ["container.bind(A, a);"]),
      bootstrap(["home", "invoices", "tickets"], ["container.bind(A, a);", "container.bind(Mine, mine);"]),
      bootstrap(["home", "search"], ["container.bind(A, newer);", "container.bind(B, b);"]),
    ];
    expect(mergeFile("bootstrap.ts", versions)).toBe(
      bootstrap(
        ["home", "invoices", "search", "tickets"],
        ["container.bind(A, newer);", "container.bind(B, b);", "container.bind(Mine, mine);"],
      ),
    );
  });

  test("a binding that both add is kept once, or is a conflict if they differ", () => {
    const withB = (first, last) => bootstrap([], [...first, "container.bind(A, a);", ...last]);
    const [base, ours] = [withB([], []), withB(["container.bind(B, b);"], [])];
    expect(mergeFile("bootstrap.ts", [base, ours, withB([], ["container.bind(B, b);"])])).toBe(ours);
    expect(conflictsOf("bootstrap.ts", [base, ours, withB([], ["container.bind(B, c);"])])).toEqual([
      ["container.bind(B, b);", "container.bind(B, c);"],
    ]);
  });

  test("a statement that both change, or that one changes and the other removes, is a conflict", () => {
    const using = (...options) => bootstrap([], ["first();", ...options.map((each) => `router.use(cors(${each}));`)]);
    expect(conflictsOf("bootstrap.ts", [using(1), using(2), using(3)])).toEqual([
      ["router.use(cors(2));", "router.use(cors(3));"],
    ]);
    expect(conflictsOf("bootstrap.ts", [using(1), using(2), using()])).toEqual([["router.use(cors(2));", ""]]);
  });

  test("a list on one line merges by its items, and is spread out when it no longer fits", () => {
    const list = (...items) => `const tables = [${items.join(", ")}];\n`;
    expect(mergeFile("bootstrap.ts", [list("a"), list("a", "f(1, 2)"), list("b", "a")])).toBe(
      list("b", "a", "f(1, 2)"),
    );
    const [mine, newer] = ["m".repeat(60), "n".repeat(60)];
    expect(mergeFile("bootstrap.ts", [list("a"), list("a", mine), list(newer, "a")])).toBe(
      lines("const tables = [", `  ${newer},`, "  a,", `  ${mine},`, "];"),
    );
  });

  test("the app's own job stays in a list that the template dropped", () => {
    const feature = (...properties) => lines("defineFeature({", '  name: "a",', ...properties, "  texts,", "});");
    const versions = [feature("  jobs: [stock],"), feature("  jobs: [stock, mine],"), feature("  includes: [parts],")];
    expect(mergeFile("src/app/a/feature.ts", versions)).toBe(feature("  includes: [parts],", "  jobs: [mine],"));
  });

  test("imports follow the merged code: moved, added, still used by the app, or no longer used", () => {
    const from = (names, source) => `import { ${names} } from "${source}";`;
    const versions = [
      bootstrap(
        [],
        ["a(Moved);", "b(Dropped, Unused);"],
        [from("Dropped, Unused", "#framework/a"), from("Moved", "./old.ts")],
      ),
      bootstrap(
        [],
        ["mine(Dropped, Mine);", "a(Moved);", "b(Dropped, Unused);"],
        [from("Dropped, Unused", "#framework/a"), "// Mine.", from("Mine", "./mine.ts"), from("Moved", "./old.ts")],
      ),
      bootstrap([], ["a(Moved);", "c(Added);"], [from("Added", "#framework/a"), from("Moved", "#framework/b")]),
    ];
    expect(mergeFile("bootstrap.ts", versions)).toBe(
      bootstrap(
        [],
        ["mine(Dropped, Mine);", "a(Moved);", "c(Added);"],
        [from("Added, Dropped", "#framework/a"), from("Moved", "#framework/b"), "// Mine.", from("Mine", "./mine.ts")],
      ),
    );
  });

  test("an import that the template replaced with a declaration goes", () => {
    const [imported, declared] = [
      'import { Query } from "./a.ts";\n\nuse(Query);\n',
      "const Query = 1;\n\nuse(Query);\n",
    ];
    expect(mergeFile("src/app/a/routes.ts", [imported, `${imported}mine();\n`, declared])).toBe(`${declared}mine();\n`);
  });

  test("the app's comments on an import that has moved are kept", () => {
    const using = (...imports) => lines('import { a } from "./a.ts";', ...imports, "", "use(a, b);");
    const [old, fresh] = ['import { b } from "./b.ts";', 'import { b } from "./c.ts";'];
    const versions = [using(old), using("// Above.", `${old} // Beside.`), using(fresh)];
    expect(mergeFile("config.ts", versions)).toBe(using("// Above.", "// Beside.", fresh));
  });

  test("a line that both add, each at another place, is kept once", () => {
    const [base, added] = [["a();", "b();"], "router.use(compress());"];
    const versions = [base, [added, ...base], [...base, added]].map((each) => bootstrap([], each));
    expect(mergeFile("bootstrap.ts", versions)).toBe(versions[1]);
  });

  test.each([
    ["deleted", ["  jobs: [send],"]],
    ["commented out", ["  jobs: [send],", "  /* Not yet.", "  schedule: [purge],", "  */"]],
    ["taken out of its list", ["  jobs: [send],", "  schedule: [],"]],
  ])("a task that the app %s, and that `includes` would bring back, is a conflict", (_, own) => {
    const feature = (...properties) => lines("defineFeature({", '  name: "a",', ...properties, "  texts,", "});");
    const versions = [
      feature("  jobs: [send],", "  schedule: [purge],"),
      feature(...own),
      feature("  includes: [parts],"),
    ];
    expect(conflictsOf("src/app/a/feature.ts", versions)).not.toEqual([]);
    const merged = mergeFile("src/app/a/feature.ts", versions);
    expect([merged.includes("includes: [parts]"), merged.includes("/*")]).toEqual([true, merged.includes("*/")]);
  });

  test("one name from two places is a conflict", () => {
    const using = (line, source) => bootstrap([], [line, "z();"], [`import { Search } from "${source}";`]);
    const versions = [
      bootstrap([], ["z();"]),
      using("a(Search);", "./mine.ts"),
      using("b(Search);", "#framework/search"),
    ];
    expect(conflictsOf("bootstrap.ts", versions)).toEqual([
      ['import { Search } from "./mine.ts";', 'import { Search } from "#framework/search";'],
    ]);
  });

  test("settings that both sides add to .env.example are all kept", () => {
    const versions = [lines("# A=1"), lines("# A=1", "# Mine.", "# MINE="), lines("# A=2", "# B=")];
    expect(mergeFile(".env.example", versions)).toBe(lines("# A=2", "# B=", "# Mine.", "# MINE="));
  });
});

describe("other code", () => {
  test("neighbouring changes merge, and two additions at one place inside a function don't", () => {
    const view = (...body) => lines("function view() {", ...body.map((line) => `  ${line}`), "}");
    const [path, base] = ["src/app/layout/a.ts", view("a();", "b();")];
    expect(mergeFile(path, [base, view("mine();", "b();"), view("a();", "newer();")])).toBe(
      view("mine();", "newer();"),
    );
    expect(conflictsOf(path, [base, view("a();", "mine();", "b();"), view("a();", "newer();", "b();")])).toEqual([
      ["mine();", "newer();"],
    ]);
  });

  test.each(["**Need help?**", "* An item", "// Mine.", "/* Mine. */", "/* Mine,\n  on two lines. */"])(
    "the app's line %j stays above a line that the template changes or removes",
    (own) => {
      const mail = (...body) => lines("markdown`", "  Hello", ...body.map((line) => `  ${line}`), "  Goodbye`;");
      const [path, base, ours] = ["src/app/a/mails.ts", mail("[See]"), mail(own, "[See]")];
      expect(mergeFile(path, [base, ours, mail("[Look]")])).toBe(mail(own, "[Look]"));
      expect(mergeFile(path, [base, ours, mail()])).toBe(mail(own));
    },
  );

  test("the app's added styles come after the template's", () => {
    const rule = (name) => lines(`.${name} {`, "  color: red;", "}");
    expect(mergeFile("src/app/public/app.css", [rule("a"), rule("a") + rule("mine"), rule("a") + rule("newer")])).toBe(
      rule("a") + rule("newer") + rule("mine"),
    );
  });
});

describe("JSON", () => {
  test("a catalogue keeps the app's wording and the texts that it uses, in order", () => {
    const versions = [
      { Edited: "a", Fixed: "a", Gone: "a", Pruned: "a", Used: "a" },
      { Blank: null, constructor: "mine", Edited: "mine", Fixed: "a", Gone: "a", Used: "a" },
      { Added: "b", Blank: "b", Edited: "b", Fixed: "b", Pruned: "b" },
    ].map((texts) => json(Object.fromEntries(Object.entries(texts).sort())));
    expect(mergeFile("src/app/lang/es.json", versions, (key) => key === "Used")).toBe(
      json({ Added: "b", Blank: "b", Edited: "mine", Fixed: "b", Used: "a", constructor: "mine" }),
    );
  });

  test("package.json keeps the app's name and packages, and takes the higher of two ranges", () => {
    const versions = [
      {
        name: "p",
        version: "0.1.0",
        files: ["a"],
        dependencies: { a: "^1.0.0", b: "^1.0.0", c: "^1.0.0", d: "^1.0.0" },
      },
      { name: "mine", version: "0.1.0", dependencies: { a: "^1.10.0", b: "^1.1.0", d: "^1.0.0", mine: "^1.0.0" } },
      {
        name: "p",
        version: "0.2.0",
        files: ["b"],
        dependencies: { a: "^1.9.0", b: "^1.2.0", c: "^2.0.0", e: "^1.0.0" },
      },
    ];
    expect(mergeFile("package.json", versions.map(json))).toBe(
      json({
        name: "mine",
        version: "0.1.0",
        dependencies: { a: "^1.10.0", b: "^1.2.0", e: "^1.0.0", mine: "^1.0.0" },
      }),
    );
  });

  test("a package that both add, to different lists, ends in the one that production installs", () => {
    const manifest = (dependencies, devDependencies) => json({ dependencies, devDependencies });
    const [base, theirs] = [manifest({ z: "1" }, { y: "1" }), manifest({ diff: "^10.0.1", z: "1" }, { y: "1" })];
    const ours = (diff) => manifest({ z: "1" }, { diff, y: "1" });
    expect(mergeFile("package.json", [base, ours("^10.0.0"), theirs])).toBe(theirs);
    expect(conflictsOf("package.json", [base, ours("^5.2.0"), theirs])).toEqual([
      ['"diff": "^5.2.0",', '"diff": "^10.0.1",'],
    ]);
  });

  test("two major versions of a package, or two edits of a script, are conflicts", () => {
    const manifest = (n) => json({ scripts: { test: `run ${n}` }, type: "module", dependencies: { a: `^${n}.0.0` } });
    expect(conflictsOf("package.json", [1, 2, 3].map(manifest))).toEqual([
      ['"test": "run 2"', '"test": "run 3"'],
      ['"a": "^2.0.0"', '"a": "^3.0.0"'],
    ]);
  });
});
