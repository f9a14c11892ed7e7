import { warningsOn } from "#framework/config";
import { type Command, defineCommand } from "#framework/console";
import { Events } from "#framework/events";
import { Router } from "#framework/http";
import type { Project } from "../project.ts";
import { traceBindings } from "./bindings.ts";
import { routeFacts } from "./routes.ts";

const cell = (value: unknown): string =>
  typeof value === "boolean" ? (value ? "yes" : "") : [value ?? ""].flat().join(", ");

/** The commands that print a table of the app's parts. */
export function listingCommands(project: Project): Command[] {
  const { container, config, terminal } = project;
  const listing = (
    name: string,
    description: string,
    list: () => readonly object[] | Promise<readonly object[]>,
  ): Command =>
    defineCommand({
      name,
      description,
      arguments: { text: { description: "Only rows that contain this", optional: true } },
      options: { json: { type: "boolean", description: "Print JSON" } },
      async run({ text = "", json }) {
        const rows = (await list()).filter((row) =>
          Object.values(row).join(" ").toLowerCase().includes(text.toLowerCase()),
        );
        if (json) return terminal.line(JSON.stringify(rows, null, 2));
        if (rows.length === 0) return terminal.line("Nothing matches.");
        const columns = Object.keys(rows[0] ?? {}).filter((key) => rows.some((row) => Object(row)[key] !== undefined));
        const headings = columns.map((key) => key.replace(/[A-Z]/g, " $&").toUpperCase());
        terminal.table([headings, ...rows.map((row) => columns.map((key) => cell(Object(row)[key])))]);
      },
    });

  return [
    listing("route:list", "List the routes, with their guards", () => routeFacts(container.make(Router))),
    listing("event:list", "List the listeners, in the order that they run", () => container.make(Events).list()),
    listing("config:show", "List the settings, with secrets masked", () => {
      for (const warning of warningsOn(config.shown)) project.terminal.error(`Warning: ${warning}`);
      return Object.entries(config.shown).map(([name, value]) => ({ name, value }));
    }),
    listing("container:list", "List the bindings, with lifetimes and dependencies", async () => {
      const container = project.createApp(config);
      const bindings = traceBindings(container);
      await container.close();
      return bindings;
    }),
  ];
}
