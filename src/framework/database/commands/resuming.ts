import type { Terminal } from "#framework/log";
import type { Resuming } from "../migrations/run-migration.ts";

export const fromStepOption = {
  type: "integer",
  min: 1,
  description: "On MySQL and MariaDB: take the steps before this one as applied",
} as const;

/** What `migrate` and `migrate:rollback` pass on for a migration that stopped halfway. */
export const resuming = (terminal: Terminal, fromStep: number | undefined): Resuming => ({
  fromStep,
  onResumed: (name, stepsDone) => terminal.line(`Resuming ${name} after step ${stepsDone}`),
});
