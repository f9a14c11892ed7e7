import type { MigrationStatus } from "../migrations/migrator.ts";
import type { CommandContext } from "./context.ts";

function stateOf({ state, unfinished }: MigrationStatus): string {
  if (!unfinished) return state;
  return `${state} (${unfinished.direction === "down" ? "rollback " : ""}reached step ${unfinished.stepsDone + 1})`;
}

export const migrateStatus = ({ migrator, terminal }: CommandContext) =>
  ({
    name: "migrate:status",
    description: "List the migrations, and whether each is applied",
    options: { json: { type: "boolean", description: "Print JSON" } },
    async run({ json }: { json: boolean }): Promise<void> {
      const status = await migrator.status();
      if (json) return terminal.line(JSON.stringify(status, null, 2));
      const rows = status.map((entry) => [entry.history, entry.name, stateOf(entry), entry.batch ?? ""]);
      terminal.table([["HISTORY", "MIGRATION", "STATE", "BATCH"], ...rows]);
    },
  }) as const;
