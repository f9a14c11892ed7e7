import type { Engine } from "../engine.ts";
import { sqlite } from "./dialect.ts";

/** SQLite through `node:sqlite`. */
export const sqliteEngine: Engine = {
  ...sqlite,
  maxConnections: 1,
  driver: async (settings) => new (await import("./driver.ts")).SqliteDriver(settings),
  schema: async (db) => new (await import("./schema.ts")).SqliteSchema(db),
  trigrams: async (db) => (await import("./trigrams.ts")).sqliteTrigrams(db),
  transfer: async (db) => (await import("./transfer.ts")).sqliteTransfer(db),
  plan: async (db, statement) => (await import("./plan.ts")).readPlan(db, statement),
};
