import { UsageError } from "#framework/errors";
import type { Plan } from "../plan.ts";
import { type Addition, BOOTSTRAP, importing, SHARED_MIGRATIONS, type Wiring } from "./wiring.ts";

const ROLES = "src/app/workspace/roles.ts";
const MIGRATIONS = `${SHARED_MIGRATIONS}/index.ts`;

const PLACES: Record<
  Exclude<Addition, "sections" | "counted" | "quotas" | "published">,
  { line: string; path?: string; marker?: string }
> = {
  models: { line: "$," },
  migrations: { line: "$,", path: MIGRATIONS },
  links: { line: "$,", path: "src/app/layout/navigation.ts" },
  routes: { line: "$(router, guards);" },
  jobs: { line: "queue.handle($);" },
  listeners: { line: "events.listen($);" },
  commands: { line: "commands.add(c.make($));" },
  audited: { line: "$,", marker: "audited models" },
};

/** For an app with no list of features, whose shared files have `// make:` comments. New lines go above those. */
export function markerWiring(plan: Plan): Wiring {
  function insert(path: string, marker: string, lines: string): void {
    const comment = `// make: ${marker}\n`;
    if (!plan.textOf(path).includes(comment)) {
      const problem = `${path} has no line "${comment.trim()}", so nothing was written.`;
      const fix = `Put it back where new ${marker} belong. An app with feature folders needs "const features = [" in bootstrap.ts.`;
      throw new UsageError("NO_MARKER", problem, fix);
    }
    plan.change(path, (text) => text.replace(comment, () => `${lines}\n${comment}`));
  }

  return {
    migrationsFolder: SHARED_MIGRATIONS,
    migrationsList: MIGRATIONS,
    add(kind, code, imports) {
      // It has no sections, plans or webhooks, and no marker for the dashboard.
      if (kind === "sections" || kind === "counted" || kind === "quotas" || kind === "published") return;
      const { line, path = BOOTSTRAP, marker = kind } = PLACES[kind];
      plan.import(path, imports);
      insert(
        path,
        marker,
        line.replace("$", () => code),
      );
    },
    addRecords({ routes, service, model, paths }) {
      plan.import(BOOTSTRAP, importing(paths, routes, service));
      insert(BOOTSTRAP, "routes", `${routes}.run(c.make(${service}), router, guards, c.make(Throttle));`);
      plan.import(BOOTSTRAP, { Throttle: "#framework/http" });
      if (!model) return;
      plan.import(BOOTSTRAP, { ...importing(paths, model), recordJobs: "#framework/features" });
      insert(BOOTSTRAP, "jobs", `for (const job of recordJobs(${model}, ${service})) job.addTo(queue);`);
    },
    permit(permissions, imports) {
      plan.import(ROLES, imports);
      for (const { name, label, from } of permissions) {
        insert(ROLES, "permissions", `"${name}": ${label},`);
        if (from === "member") insert(ROLES, "members' permissions", `"${name}",`);
        insert(ROLES, "admins' permissions", `"${name}",`);
      }
    },
    bind(code, imports) {
      plan.import(BOOTSTRAP, imports);
      insert(BOOTSTRAP, "bindings", code);
    },
    addTexts() {},
  };
}
