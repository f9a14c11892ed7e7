import type { Hold } from "#framework/database";
import type { Logger } from "#framework/log";

const MIGRATE = "npm run cli -- migrate";

/** Says which migration a development server has left pending and what to do, whatever the log level. */
export function announceHold({ name, losses, later }: Hold, log: Logger): void {
  if (losses.length > 0) {
    log.announce(`The migration ${name} was NOT applied, because it would lose ${losses.join("; ")}.`);
    log.announce(`For a rename, edit it to use schema.renameColumn or renameTable. To apply it as it is: ${MIGRATE}`);
  } else {
    log.announce(`The migration ${name} was NOT applied, because it is a draft or has no steps.`);
    log.announce(`When it is written, remove any \`draft: true\` from it, or run: ${MIGRATE}`);
  }
  if (later.length > 0) log.announce(`These later migrations wait for it: ${later.join(", ")}.`);
  log.announce("Until then, pages and jobs that need the new schema will fail.");
}
