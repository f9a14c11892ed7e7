#!/usr/bin/env node
// Plain JavaScript, since Node strips no types under node_modules.
import { Refusal } from "./manifest.js";
import { newApp } from "./new.js";
import { upgrade } from "./upgrade.js";
import { upgradeAll } from "./upgrade-all.js";

const USAGE = `Usage:
  plainwire new <folder>       Make an app
  plainwire upgrade [--force]  In an app's folder, replace its framework with this version's
  plainwire upgrade --all      Also merge this version's template into the app's own files
    --dry-run                  Show the diff, and change nothing
    --conflicts                Upgrade in spite of conflicts, and write markers at each
    --force                    Go on though the framework was edited, and keep the old one under storage/`;

const [command, ...args] = process.argv.slice(2);
const hasOnly = (...flags) => args.every((arg) => flags.includes(arg));
try {
  if (command === "new" && args.length === 1 && !args[0].startsWith("-")) newApp(args[0]);
  else if (command === "upgrade" && hasOnly("--force")) upgrade(process.cwd(), { force: args.length > 0 });
  else if (command === "upgrade" && args.includes("--all") && hasOnly("--all", "--dry-run", "--conflicts", "--force")) {
    const [force, dryRun, conflicts] = ["--force", "--dry-run", "--conflicts"].map((flag) => args.includes(flag));
    process.exitCode = upgradeAll(process.cwd(), { force, dryRun, conflicts });
  } else if ([command, ...args].some((arg) => ["--help", "-h", "help", undefined].includes(arg))) console.log(USAGE);
  else {
    console.error(USAGE);
    process.exitCode = 2;
  }
} catch (error) {
  console.error(error instanceof Refusal || error.syscall ? error.message : error);
  process.exitCode = 1;
}
