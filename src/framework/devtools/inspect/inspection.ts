import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { throwawaySettings } from "#framework/console";
import type { Container } from "#framework/container";
import type { Project } from "../project.ts";
import { type BindingFacts, traceBindings } from "./bindings.ts";

export interface Inspection extends Pick<Project, "models"> {
  root: string;
  container: Container;
  bindings: BindingFacts[];
  settings: string[];
  /** The variables that the `.mlc` files stand for. */
  configured: string[];
}

/** Builds a second app, with no `.env` and a database in memory, so that every machine finds the same. */
export async function inspecting<T>(project: Project, use: (app: Inspection) => T | Promise<T>): Promise<T> {
  const directory = mkdtempSync(join(tmpdir(), "plainwire-"));
  try {
    const own = { DB_DRIVER: "sqlite", DB_NAME: ":memory:", LOG_LEVEL: "silent" };
    const config = project.loadConfig({ ...throwawaySettings(directory), ...own });
    const container = project.createApp(config);
    try {
      const settings = Object.keys(config.shown);
      return await use({
        root: config.root,
        container,
        bindings: traceBindings(container),
        settings,
        configured: Object.keys(config.mlc.toVariables()),
        models: project.models,
      });
    } finally {
      await container.close();
    }
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}
