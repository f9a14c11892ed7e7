import { execFile } from "node:child_process";

const testsOn = (project) => [
  "node_modules/vitest/vitest.mjs",
  "run",
  "--reporter=dot",
  "--project",
  project,
  "--exclude",
  "**/browser.test.ts",
  "test/app",
];

const STEPS = {
  lint: ["node_modules/@biomejs/biome/bin/biome", "check", "--error-on-warnings"],
  types: ["node_modules/typescript/bin/tsc"],
  check: ["bootstrap.ts", "check"],
  tests: testsOn("sqlite"),
};

const SERVERS = { mariadb: "MariaDB", postgres: "PostgreSQL", mysql: "MySQL" };

/** Runs the steps side by side, and prints what those that fail say. Gives the exit code. */
export async function verify(node, options, flags = []) {
  for (const flag of flags.filter((each) => each !== "--engines"))
    console.log(`Warning: ${flag} is ignored. The only option is --engines.`);
  const run = ([name, args]) => runStep(name, node, args, options);
  const passed = await Promise.all(Object.entries(STEPS).map(run));
  if (flags.includes("--engines")) {
    const { installed } = await import("../test/support/programs.js");
    // One at a time, since each starts a server. MySQL is listed only if TEST_MYSQLD asks for it.
    for (const [project, title] of Object.entries(SERVERS).filter(([project]) => project in installed)) {
      if (installed[project]) passed.push(await run([`tests on ${title}`, testsOn(project)]));
      else console.log(`NOT RUN: tests on ${title}, whose server is not installed here.`);
    }
  }
  return passed.every(Boolean) ? 0 : 1;
}

// Each of these lists the catalogue, and together they would bury the error that caused them.
const UNKNOWN_TEXT =
  /^\S+ error TS\d+: Argument of type '(".*?")' is not assignable to parameter of type '".*\d{3} more.*\n/gm;

function shortened(output) {
  const texts = [...new Set(Array.from(output.matchAll(UNKNOWN_TEXT), ([, text]) => text))];
  if (texts.length === 0) return output;
  const some = texts.slice(0, 3).join(", ") + (texts.length > 3 ? ` and ${texts.length - 3} more` : "");
  return `${output.replace(UNKNOWN_TEXT, "")}No catalogue has ${some}. Correct any other error, then run: npm run cli -- lang:sync`;
}

function runStep(name, node, args, options) {
  const startedAt = Date.now();
  return new Promise((resolve) => {
    execFile(
      node,
      args,
      { ...options, env: { ...options.env, NO_COLOR: "1" }, maxBuffer: 2 ** 28 },
      (error, output, errors) => {
        console.log(`${error ? "FAILED" : "ok    "} ${name} (${Math.round((Date.now() - startedAt) / 1000)} s)`);
        if (error || output.includes("Warning:")) console.log(shortened(`${output}${errors}`).trimEnd());
        if (error && name === "lint") console.log("To fix the formatting, run: npx biome check --write");
        resolve(!error);
      },
    );
  });
}
