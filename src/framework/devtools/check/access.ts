import { Workspaces } from "#framework/accounts";
import { didYouMean } from "#framework/errors";
import { accessOf } from "#framework/records";
import type { Inspection } from "../inspect/inspection.ts";
import { findInApp } from "../source/files.ts";
import type { Fault } from "./fault.ts";

const ASKED = /\bpermissions\.has\(\s*("[\w.]+")|\bsystemActor\([^;[]*\[([^\]]*)\]/g;

/** Permissions that are asked for and that no feature has. Nobody holds those, so they are warnings. */
export function* accessFaults({ root, container, models }: Inspection): Generator<Fault> {
  if (!container.has(Workspaces)) return;
  const declared = Object.keys(container.make(Workspaces).roles.permissions);
  for (const model of models) {
    const { isDeclared, permissions } = accessOf(model);
    if (isDeclared || !permissions || declared.includes(permissions.read)) continue;
    yield {
      problem: `The model "${model.table}" has no defineAccess, so it goes by the permission "${permissions.read}", which no feature has.`,
      fix: "Name its permissions with defineAccess (docs/access.md). Until then, pickers and buttons leave it out.",
      warning: true,
    };
  }
  for (const { path, match } of findInApp(root, ASKED)) {
    for (const name of (match[1] ?? match[2] ?? "").match(/(?<=")[\w.]+(?=")/g) ?? []) {
      if (declared.includes(name)) continue;
      const fix = `${didYouMean(name, declared)}A feature lists its permissions in its feature.ts.`;
      yield { problem: `${path} names the permission "${name}", which no feature has.`, fix, warning: true };
    }
  }
}
