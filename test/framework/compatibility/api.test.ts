import { globSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import { Console } from "#framework/console";
import { Router } from "#framework/http";
import { loadConfig } from "../../../config.ts";
import { isInternal } from "../../../src/framework/devtools/api/declarations.ts";
import { FrameworkSource } from "../../../src/framework/devtools/api/framework-source.ts";
import { startApp } from "../../support/app.ts";
import { ROOT } from "../../support/process.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { shippedTest } from "../as-shipped.ts";

async function exportsOf(name) {
  const index = readFileSync(join(ROOT, "src/framework", name, "index.ts"), "utf8");
  const lists = Array.from(index.matchAll(/export (?:type )?\{([^}]*)\}/g), ([, list]) =>
    list.replaceAll("type ", "").match(/\w+/g),
  );
  const values = await import(`#framework/${name}`);
  return [...new Set([...lists.flat(), ...Object.keys(values)])].sort().flatMap((each) => {
    const members = [];
    const isClass = /^[A-Z]/.test(each);
    for (
      let own = isClass && values[each]?.prototype;
      own && own !== Object.prototype && own !== Error.prototype;
      own = Object.getPrototypeOf(own)
    )
      members.push(...Object.getOwnPropertyNames(own));
    // A schema's members are zod's.
    if (!isClass && !(values[each] instanceof z.ZodType)) members.push(...Object.keys(values[each]));
    const named = members.filter((member) => member !== "constructor").sort();
    return [`${name} ${each}${each in values ? "" : " (type)"}`, ...named.map((member) => `${name} ${each}.${member}`)];
  });
}

const LIST = join(import.meta.dirname, "api.txt");
const promised = readFileSync(LIST, "utf8").trim().split("\n");

// What is tagged `@internal`, as the list would name it.
const source = new FrameworkSource(ROOT);
const internal = new Set(
  [...source.exports, ...source.moved].flatMap(({ module, name, declarations }) => {
    if (declarations.some(isInternal)) return [`${module} ${name}`];
    const members = declarations.flatMap((each) => source.lineageOf(each)).flatMap((each) => each.members);
    return members.filter(isInternal).map((member) => `${module} ${name}.${member.name}`);
  }),
);
const isForApps = (line) => ![/^\S+ \w+/, /^\S+ \S+/].some((start) => internal.has(start.exec(line)?.[0]));

async function offered() {
  const app = await startApp({ env: { APP_ENV: "development" } });
  const commands = app
    .make(Console)
    .list()
    .flatMap(({ name, arguments: args = {}, options = {} }) => [
      `command ${[name, ...Object.keys(args)].join(" ")}`,
      ...Object.keys(options).map((option) => `command ${name} --${option}`),
    ]);
  return [
    ...(await Array.fromAsync(readdirSync(join(ROOT, "src/framework")).sort(), exportsOf)).flat(),
    ...commands,
    ...Object.keys(loadConfig({ STORAGE_DIR: scratchFolder() }).shown).map((name) => `setting ${name}`),
    ...app
      .make(Router)
      .describe()
      .map(({ method, pattern }) => `route ${method} ${pattern}`)
      .sort(),
  ];
}

// The template's own routes and commands belong to the app, which may change or remove them.
const isTemplates = (line) =>
  /^route \S+ \/(?!(assets|files|metrics|openapi.json|api\/docs|_dev)\b)|^command db:seed/.test(line);

test("no export, command, setting or route that the framework promised has gone", async () => {
  const lines = new Set(await offered());
  expect(promised.filter((line) => !isTemplates(line) && !lines.has(line))).toEqual([]);
});

// `npm test -- --update` adds the new lines. Removing or changing one breaks a released app.
shippedTest("the template has all that was promised, and all that it has is on the list", async () => {
  const lines = (await offered()).filter((line) => isForApps(line) || promised.includes(line));
  expect(promised.filter((line) => !lines.includes(line))).toEqual([]);
  await expect(`${lines.join("\n")}\n`).toMatchFileSnapshot(LIST);
});

shippedTest("the template and the manual import nothing that is tagged @internal", () => {
  const files = globSync(["bootstrap.ts", "config.ts", "src/app/**/*.ts", "docs/*.md"], { cwd: ROOT });
  const imported = files.flatMap((file) =>
    Array.from(readFileSync(join(ROOT, file), "utf8").matchAll(/\{([^{}]*)\} from "#framework\/(\w+)"/g)).flatMap(
      ([, names, module]) => names.match(/\w+/g).map((name) => ({ file, line: `${module} ${name}` })),
    ),
  );
  expect(imported).toContainEqual({ file: "bootstrap.ts", line: "http Router" });
  expect(imported.filter(({ line }) => !isForApps(line))).toEqual([]);
});
