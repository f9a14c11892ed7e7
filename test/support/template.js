import { globSync } from "node:fs";
import { join } from "node:path";

const SHIPPED = { features: "accounts, billing, home, notes, operator, privacy, webhooks, workspace", migrations: 7 };

const found = (pattern) => globSync(pattern, { cwd: join(import.meta.dirname, "../../src/app") }).sort();
const features = found("*/feature.ts")
  .map((path) => path.split(/[/\\]/)[0])
  .join(", ");
const migrations = found("**/migrations/[0-9]*.ts").length;

/** How this app differs from the template as shipped, or nothing if it doesn't. */
export const difference =
  (features !== SHIPPED.features && `its features are ${features}`) ||
  (migrations !== SHIPPED.migrations && "it has migrations of its own");

/** Why the tests of the template are skipped, if they are. `TEST_TEMPLATE=1` runs them regardless. */
export const whySkipped = difference && !process.env.TEST_TEMPLATE && `This has become your own app: ${difference}.`;
