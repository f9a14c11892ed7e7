import { importOptional } from "#framework/errors";
import type { Engine } from "../engine.ts";
import { postgres } from "./dialect.ts";

/** PostgreSQL through `pg`. */
export const postgresEngine: Engine = {
  ...postgres,
  driver: async (settings) => new (await importOptional("pg", () => import("./driver.ts"))).PostgresDriver(settings),
  schema: async (db) => new (await import("./schema.ts")).PostgresSchema(db),
  trigrams: async (db) => (await import("./trigrams.ts")).postgresTrigrams(db),
  transfer: async (db) => (await import("./transfer.ts")).postgresTransfer(db),
  plan: async (db, statement) => (await import("./plan.ts")).readPlan(db, statement),
};
