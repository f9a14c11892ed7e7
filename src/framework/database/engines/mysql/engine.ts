import type { Engine } from "../engine.ts";
import { mysql } from "./dialect.ts";

/** MySQL and MariaDB through `mysql2`. */
export const mysqlEngine: Engine = {
  ...mysql,
  driver: async (settings) => new (await import("./driver.ts")).MysqlDriver(settings),
  schema: async (db) => (await import("./schema.ts")).MysqlSchema.open(db),
  trigrams: async (db) => (await import("./trigrams.ts")).mysqlTrigrams(db),
  transfer: async (db) => (await import("./transfer.ts")).mysqlTransfer(db),
  plan: async (db, statement) => (await import("./plan.ts")).readPlan(db, statement),
  hazards: async (db) => (await import("./hazards.ts")).findHazards(db),
};
