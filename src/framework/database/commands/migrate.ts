import type { CommandContext } from "./context.ts";
import { fromStepOption, resuming } from "./resuming.ts";

export const migrate = ({ migrator, terminal }: CommandContext) =>
  ({
    name: "migrate",
    description: "Apply the pending migrations",
    options: {
      "dry-run": { type: "boolean", description: "Print the SQL and change nothing" },
      "from-step": fromStepOption,
    },
    async run(input: { "dry-run": boolean; "from-step": number | undefined }): Promise<void> {
      if (!input["dry-run"]) {
        const applied = await migrator.migrate(
          (name) => terminal.line(`Migrated ${name}`),
          resuming(terminal, input["from-step"]),
        );
        if (applied.length === 0) terminal.line("Nothing to migrate.");
        return;
      }
      const pending = await migrator.preview({ fromStep: input["from-step"] });
      if (pending.length === 0) terminal.line("-- Nothing to migrate.");
      for (const { name, statements } of pending) {
        terminal.line(`-- ${name}`);
        for (const text of statements) terminal.line(text.startsWith("--") ? text : `${text};`);
        terminal.line();
      }
    },
  }) as const;
