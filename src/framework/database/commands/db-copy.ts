import type { CommandContext } from "./context.ts";

export const dbCopy = ({ db, migrator, terminal }: CommandContext) =>
  ({
    name: "db:copy",
    description: "Copy the app's database to an empty one, on any engine",
    arguments: { url: { description: "The new database, written as DATABASE_URL would be" } },
    longRunning: true,
    async run({ url }: { url: string }, signal: AbortSignal): Promise<void> {
      const { connectForCopy, targetSettings } = await import("../copy/connections.ts");
      const { copyDatabase } = await import("../copy/copy-database.ts");
      await using target = connectForCopy(db, targetSettings(url, db.settings), terminal);
      await using source = connectForCopy(db, { ...db.settings, readOnly: true }, terminal);
      const report = (line: string): void => terminal.line(line);
      const { tables, rows } = await copyDatabase({ source, target, migrator, report, signal });
      terminal.line(`Copied ${rows} rows in ${tables} tables, and the two databases match.`);
      terminal.line("To use the copy, set DATABASE_URL to it. Keep APP_KEY and the stored files as they are.");
    },
  }) as const;
