import type { History } from "../migrations/migration.ts";
import type { CommandContext } from "./context.ts";
import { fromStepOption, resuming } from "./resuming.ts";

export const migrateRollback = ({ migrator, terminal }: CommandContext) =>
  ({
    name: "migrate:rollback",
    description: "Undo the app's last batch of migrations",
    destructive: true,
    options: {
      steps: { type: "integer", min: 1, description: "Undo this many migrations instead" },
      history: {
        type: "string",
        choices: ["app", "framework"],
        default: "app",
        description: "Whose migrations to undo",
      },
      "from-step": fromStepOption,
    },
    async run(input: { steps: number | undefined; history: History; "from-step": number | undefined }): Promise<void> {
      const options = { steps: input.steps, history: input.history, ...resuming(terminal, input["from-step"]) };
      const undone = await migrator.rollback(options, (name) => terminal.line(`Rolled back ${name}`));
      if (undone.length === 0) terminal.line("Nothing to roll back.");
    },
  }) as const;
