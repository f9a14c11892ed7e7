import { Database, diffSchema, Migrator } from "#framework/database";
import { Features } from "#framework/features";
import { HttpServer, Router } from "#framework/http";
import { Queue } from "#framework/queue";
import type { Inspection } from "../inspect/inspection.ts";
import { findInApp } from "../source/files.ts";
import { syncedDocument } from "../sync/inventory.ts";
import { accessFaults } from "./access.ts";
import { type Fault, run } from "./fault.ts";
import { languageFaults } from "./languages.ts";
import { settingFaults } from "./settings.ts";

export type Finding = Fault & { rule: string };

const RULES: Record<string, (app: Inspection) => Iterable<Fault> | AsyncIterable<Fault>> = {
  *bindings({ bindings }) {
    // What needs a broken binding is broken too, and needn't be said.
    const broken = bindings.filter(({ error }) => error !== undefined);
    const causes = broken.filter(({ dependencies }) => !broken.some(({ name }) => dependencies.includes(name)));
    for (const { name, error = "" } of causes.length > 0 ? causes : broken.slice(0, 1)) {
      const [problem, ...fix] = error.split("\n");
      yield {
        problem: `${name} can't be built. ${problem}`,
        fix: fix.join("\n") || "Correct its closure in bootstrap.ts.",
      };
    }
  },

  *lifetimes({ bindings }) {
    const perRequest = bindings.filter(({ lifetime }) => lifetime === "transient").map(({ name }) => name);
    // The server makes each controller once to try it, and keeps none.
    for (const { name, lifetime, dependencies } of bindings.filter(({ name }) => name !== HttpServer.name)) {
      for (const held of lifetime === "singleton" ? dependencies.filter((each) => perRequest.includes(each)) : []) {
        const fix = `Make ${held} a singleton, use container.bind for ${name}, or pass () => c.make(${held}).`;
        yield { problem: `The singleton ${name} holds ${held}, which is made for each request.`, fix };
      }
    }
  },

  *features({ root, container }) {
    if (!container.has(Features)) return;
    const listed = container.make(Features).list.map(({ name }) => name);
    for (const { path, match } of findInApp(root, /(\w+)\s*=\s*defineFeature\(\{[^;]*?\bname:\s*["'`]([\w-]+)/g)) {
      const [, constant, name = ""] = match;
      if (!listed.includes(name))
        yield {
          problem: `The feature in ${path} is not listed.`,
          fix: `Add ${constant} to \`features\` in bootstrap.ts.`,
        };
      else if (path !== `src/app/${name}/feature.ts`)
        yield {
          problem: `The feature "${name}" is in ${path}.`,
          fix: "Give it its folder's name, in src/app/<name>/feature.ts.",
        };
    }
  },

  *routes({ container }) {
    for (const { method, pattern, steps, public: isPublic } of container.make(Router).describe()) {
      const has = (name: string): boolean => steps.some((step) => step.name === name);
      if (/\{tenant(_?id)?\b|\/tenants?\/\{/i.test(pattern) && !has("member") && !has("outsider")) {
        const fix =
          "Name the parameter {tenant_id:int}, and add guards.member after guards.signedIn or guards.token. If it is for the public, add guards.outsider.";
        yield { problem: `${method} ${pattern} is a tenant's route with no membership guard.`, fix };
      }
      if (method !== "GET" && !isPublic && !has("csrf") && !steps.some(({ bearer, optional }) => bearer && !optional)) {
        const fix =
          "Add guards.visitor, guards.signedIn or guards.token. If anyone may call it, as a webhook, say public: true.";
        yield { problem: `${method} ${pattern} changes state with neither a CSRF check nor a token.`, fix };
      }
    }
  },

  *jobs({ root, container }) {
    const handled = container
      .make(Queue)
      .list()
      .map(({ name }) => name);
    for (const { path, match } of findInApp(root, /(?:(\w+)\s*=\s*)?defineJob\(\s*["'`]([\w.-]+)["'`]/g)) {
      const [, constant = "job", name = ""] = match;
      const fix = container.has(Features)
        ? `Add handles(${constant}, [Service, "method"]) to \`jobs\` in its feature.ts.`
        : `Add queue.handle(${constant}, [Service, "method"]) to bootstrap.ts.`;
      if (!handled.includes(name)) yield { problem: `The job "${name}" in ${path} has no handler.`, fix };
    }
  },

  async *models({ root, container, models }) {
    const defined = findInApp(root, /defineModel\(\{[^;]*?\btable:\s*["'`](\w+)/g);
    const unlisted = defined.filter(({ match }) => !models.some(({ table }) => table === match[1]));
    for (const { path, match } of unlisted)
      yield {
        problem: `The model "${match[1]}" in ${path} is not listed.`,
        fix: `Add it to \`models\` in ${container.has(Features) ? "its feature.ts" : "bootstrap.ts"}.`,
      };
    if (unlisted.length > 0) return;
    const migrator = container.make(Migrator);
    await migrator.migrate();
    for (const { description } of await diffSchema(container.make(Database), models, migrator.tableNames())) {
      yield {
        problem: `The models and the migrations disagree. It would take: ${description}.`,
        fix: run("make:migration <name>"),
      };
    }
  },

  access: accessFaults,

  settings: settingFaults,

  languages: languageFaults,

  *docs(app) {
    if (syncedDocument(app) !== undefined)
      yield { problem: "The inventory in MYAPP.md is stale.", fix: run("docs:sync") };
  },
};

/** Everything that is wrong with the app, short of running it. */
export async function check(app: Inspection): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [rule, find] of Object.entries(RULES)) {
    try {
      for await (const fault of find(app)) findings.push({ rule, ...fault });
    } catch (error) {
      if (findings[0]?.rule === "bindings") continue;
      const [problem = "", ...fix] = String(Object(error).message).split("\n");
      findings.push({ rule, problem, fix: fix.join("\n") || "Correct that, and run check again." });
    }
  }
  return findings;
}
