import { defineConfig } from "vitest/config";
import { installed } from "./test/support/programs.js";
import LongestFirst from "./test/support/sequencer.js";

// These run once on each database engine. The rest run once, on SQLite where they need a database.
const onEveryEngine = [
  "test/framework/compatibility/data.test.ts",
  "test/framework/faults/stopping.test.ts",
  "test/app/**/*.test.ts",
  "test/framework/{accounts,auth,business,database,fields,orm,queue,schedule,session}/**/*.test.ts",
  "test/framework/records/{access,actions,computed,frozen,history,large-lists,summaries}.test.ts",
  "test/framework/sheets/import*.test.ts",
];

// Files in those folders that test no race, and run no statement that another file doesn't run on every engine.
const onlyOnSqlite = [
  "**/*browser.test.ts",
  "test/app/forms.test.ts",
  "test/app/{billing/billing,operator/operator,webhooks/webhooks}.test.ts",
  "test/app/notes/{access,note-export,notes-api}.test.ts",
  "test/framework/business/billing-pages.test.ts",
  "test/framework/fields/buttons.test.ts",
  "test/framework/session/{drafts,sessions}.test.ts",
];

// MySQL takes twice as long as MariaDB, whose dialect it shares, so it runs the data layer and the app's migrations.
const onMysql = [
  "test/app/{app,tenancy}.test.ts",
  "test/framework/{database,orm,queue}/**/*.test.ts",
  "test/framework/fields/{search-and-order,unique,values}.test.ts",
  "test/framework/records/summaries.test.ts",
];

// The slowest of those, which test processes and memory, and MariaDB runs with the same driver.
const notOnMysql = ["**/queue/processes.test.ts", "**/database/commands.test.ts", "**/orm/stream-memory.test.ts"];

const server = (name) => ({
  extends: true,
  test: {
    name,
    include: name === "mysql" ? onMysql : onEveryEngine,
    exclude: [...onlyOnSqlite, ...(name === "mysql" ? notOnMysql : [])],
    globalSetup: "test/support/provide-database.js",
  },
});

export default defineConfig({
  test: {
    reporters: ["./test/support/reporter.js"],
    testTimeout: 30_000,
    hookTimeout: 60_000,
    maxWorkers: 3,
    sequence: { sequencer: LongestFirst },
    // The app has no global state, so test files can share a process and load it once.
    isolate: false,
    // A zone far from UTC, with an odd offset, shows up any use of local time.
    env: { TZ: "Pacific/Chatham" },
    // Node runs the source itself, as it does in production.
    experimental: { viteModuleRunner: false, nodeLoader: false },
    projects: [
      {
        extends: true,
        test: { name: "sqlite", include: ["test/**/*.test.ts"], globalSetup: "test/support/report-skipped.js" },
      },
      ...["mariadb", "mysql", "postgres"].filter((name) => installed[name]).map(server),
    ],
  },
});
