import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Command, defineCommand, keyGenerate } from "#framework/console";
import { UsageError } from "#framework/errors";
import { Languages } from "#framework/i18n";
import { apiCommand } from "./api/command.ts";
import { generatorCommands } from "./generate/commands.ts";
import { errorsCommand } from "./inspect/errors.ts";
import { listingCommands } from "./inspect/listings.ts";
import { keyRotate } from "./key-rotate.ts";
import type { Project, ProjectConfig } from "./project.ts";
import { recomputeCommand } from "./recompute.ts";
import { twoFactorReset } from "./two-factor-reset.ts";

/** The commands that describe the app, check it and add to it. What they need is imported when one runs. */
export function projectCommands<Config extends ProjectConfig>(project: Project<Config>): Command[] {
  const { terminal, container } = project;
  const { root } = project.config;

  const check = defineCommand({
    name: "check",
    description: "Look for wiring, guard, schema, setting and documentation mistakes",
    options: { json: { type: "boolean", description: "Print JSON" } },
    async run({ json }) {
      const { inspecting } = await import("./inspect/inspection.ts");
      const findings = await inspecting(project, (await import("./check/check.ts")).check);
      const failures = findings.filter(({ warning }) => !warning).length;
      if (json) terminal.line(JSON.stringify(findings, null, 2));
      else {
        for (const { problem, fix, warning } of findings) {
          terminal.line(
            `${warning ? terminal.style("yellow", "Warning:") : terminal.style("red", "Problem:")} ${problem}\n  ${fix}`,
          );
        }
        terminal.line(failures === 0 ? "No problems." : `${failures} ${failures === 1 ? "problem" : "problems"}.`);
      }
      return failures === 0 ? 0 : 1;
    },
  });

  const doctor = defineCommand({
    name: "doctor",
    description: "Check a deployment from inside: its settings, servers, workers and proxy",
    async run() {
      const results = await (await import("./doctor.ts")).examine(project);
      for (const [name, faults] of results) {
        if (faults.length === 0) terminal.line(`ok      ${name}`);
        for (const { problem, fix, doubt } of faults)
          terminal.line(
            `${doubt ? terminal.style("yellow", "warning") : terminal.style("red", "FAILED ")} ${name}: ${problem}\n        ${fix}`,
          );
      }
      return results.some(([, faults]) => faults.some(({ doubt }) => !doubt)) ? 1 : 0;
    },
  });

  const docsSync = defineCommand({
    name: "docs:sync",
    description: "Rewrite the inventory in MYAPP.md",
    async run() {
      const { inspecting } = await import("./inspect/inspection.ts");
      const { syncedDocument } = await import("./sync/inventory.ts");
      const synced = await inspecting(project, (app) => {
        const broken = app.bindings.find(({ error }) => error);
        if (broken)
          throw new UsageError("BROKEN_BINDING", `${broken.name} can't be built.`, "Run: npm run cli -- check");
        return syncedDocument(app);
      });
      if (synced !== undefined) writeFileSync(join(root, "MYAPP.md"), synced);
      terminal.line(synced === undefined ? "MYAPP.md is up to date." : "Updated MYAPP.md.");
    },
  });

  const langSync = defineCommand({
    name: "lang:sync",
    description: "Add the texts that the code uses to every JSON catalogue",
    options: {
      prune: { type: "boolean", description: "Remove those that it no longer uses, with their translations" },
    },
    async run({ prune }) {
      const report = (await import("./sync/catalogues.ts")).syncCatalogues(root, container.make(Languages), { prune });
      terminal.line(report.join("\n") || "The catalogues are up to date.");
    },
  });

  const repl = defineCommand({
    name: "repl",
    description: "Open a JavaScript prompt with the container at hand",
    run: async () => (await import("./inspect/repl.ts")).repl(project),
  });

  return [
    check,
    doctor,
    docsSync,
    langSync,
    repl,
    errorsCommand(project),
    keyGenerate({ root, terminal }),
    keyRotate(project),
    recomputeCommand(project),
    twoFactorReset(project),
    apiCommand({ root, terminal }),
    ...listingCommands(project),
    ...generatorCommands(project),
  ];
}
