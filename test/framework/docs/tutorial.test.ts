import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { expect, onTestFinished, vi } from "vitest";
import { TestClient } from "#framework/testing";
import { freePort } from "../../support/free-port.js";
import { pagesOf } from "../../support/pdf.ts";
import { copyOfApp, editFile, NODE_COMPILE_CACHE, ONE_WORKER, ROOT } from "../../support/process.ts";
import { installed } from "../../support/programs.js";
import { startSmtp } from "../../support/smtp.ts";
import { shippedTest } from "../as-shipped.ts";
import { read } from "../devtools/commands.ts";

function shell(root, line, env) {
  const PATH = `${dirname(process.execPath)}:${process.env.PATH}`;
  const child = spawn(line, { shell: true, detached: true, cwd: root, env: { PATH, HOME: root, ...env } });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const ended = once(child, "close").then(([exitCode]) => exitCode);
  let isRunning = true;
  ended.then(() => (isRunning = false));
  const stop = () => (isRunning && process.kill(-child.pid, "SIGTERM") ? ended : undefined);
  onTestFinished(stop);
  return { ended, stop, output: () => output };
}

const side = (diff, other) => diff.replace(new RegExp(`^[${other}].*\n`, "gm"), "").replace(/^./gm, "");

/** A diff starts with its file's path, and has `@@` between its places. */
function applyDiff(root, diff) {
  const [, path, places] = /^--- (.*)\n([\s\S]*)/.exec(diff);
  for (const place of places.split("@@\n")) editFile(root, path, side(place, "+"), () => side(place, "-"));
}

async function expectTheInvoice(root, url, seeded, smtp) {
  const [email, password] = seeded.match(/(?<=(Email|Password): +)\S+/g);
  const client = new TestClient(url);
  const { data } = (await client.send("POST", "/api/v1/auth/login", { json: { email, password } })).json();
  const headers = { authorization: `Bearer ${data.tokens.access_token}` };
  const send = async (method, path, json) =>
    (await client.send(method, `/api/v1/tenant/1${path}`, { headers, json })).json();
  const customer = (await send("POST", "/customers", { name: "Ada", email: "ada@tutorial.test" })).data;
  const lines = [
    { description: "Work", quantity: "2.5", price: "100", tax_rate: "19" },
    { description: "Book", quantity: 1, price: "33.33", tax_rate: "5.5" },
    { description: "Travel", quantity: 1, price: "0.05", tax_rate: "19.00" },
  ];
  const values = { customer_id: customer.id, issued: "2031-05-04", currency: "EUR", discount_percent: 10, lines };
  const draft = (await send("POST", "/invoices", values)).data;
  expect(draft).toMatchObject({ number: null, subtotal: "283.38", discount: "-28.34", tax: "44.41", total: "299.45" });

  const path = `/invoices/${draft.id}`;
  await send("POST", `${path}/status`, { status: "sent" });
  await send("POST", `${path}/payments`, { received: "2031-05-20", amount: "100" });
  expect((await send("PATCH", path, { due: "2031-06-01" })).error.code).toBe(409);
  const mailed = (await send("POST", `${path}/actions/mail`, { to: customer.email })).data;
  expect(mailed).toMatchObject({ number: "INV-2031-0001", total: "299.45", paid: "100.00", balance: "199.45" });
  await vi.waitFor(() => expect(smtp.received).toHaveLength(1), 20_000);
  const pdf = Buffer.from(/^JVBER[\w+/=\r\n]+/m.exec(smtp.received[0].raw)[0], "base64");
  if (!installed.pdftotext) return;
  expect(pagesOf(pdf, "tutorial")[0]).toMatch(
    /Discount -€28.34\s+Tax at 19% €42.76\s+Tax at 5.5% €1.65\s+Total €299.45/,
  );

  // As it would be if it had been sent before step 2.
  const db = new DatabaseSync(join(root, "storage/database.sqlite"), { timeout: 5000 });
  db.exec("update invoices set subtotal = null, discount = null, tax = null");
  db.close();
  const [older] = pagesOf((await client.send("GET", `/api/v1/tenant/1${path}/pdf`, { headers })).bytes);
  expect(older.match(/Tax at|Total €/g)).toEqual(["Total €"]);
}

shippedTest("the tutorial's commands and edits lead from a clone to a deployed app", { timeout: 300_000 }, async () => {
  const [root, smtp, PORT] = [copyOfApp(), await startSmtp(), await freePort()];
  // The page's two hosts are examples, so these take their place.
  const env = {
    ...smtp.env,
    PORT,
    APP_URL: `http://127.0.0.1:${PORT}`,
    NODE_COMPILE_CACHE,
    ...ONE_WORKER,
    npm_config_update_notifier: "false",
  };
  const printed = {};
  const servers = [];
  for (const [, kind, text] of read(ROOT, "docs/tutorial.md").matchAll(/^```(\w+)\n(.*?)^```/gms)) {
    if (kind === "diff") applyDiff(root, text);
    if (kind === "ini") {
      await expectTheInvoice(root, env.APP_URL, printed["npm run cli -- db:seed"], smtp);
      await servers[0].stop();
      rmSync(join(root, "storage"), { recursive: true });
      // There is no proxy here.
      writeFileSync(join(root, ".env"), text.replace(/^TRUSTED_PROXIES.*\n/m, ""));
    }
    for (const line of kind === "sh" ? text.trim().split("\n") : []) {
      const running = shell(root, line, env);
      if (line.startsWith("npm start")) {
        servers.push(running);
        await vi.waitFor(() => expect(running.output()).toContain("is running at"), 30_000);
      } else expect(await running.ended, `${line}\n${running.output()}`).toBe(0);
      printed[line] = running.output();
    }
  }
  const links = () => smtp.received.flatMap(({ body }) => body.match(/http\S+reset-password\S+/) ?? []);
  await vi.waitFor(() => expect(links()).toHaveLength(1), 20_000);
  expect([(await fetch(links()[0])).status, (await fetch(`${env.APP_URL}/_dev/mail`)).status]).toEqual([200, 404]);
});

shippedTest("the README's generator commands are the tutorial's", () => {
  const commandsIn = (page) => read(ROOT, page).match(/^npm run cli -- .*/gm);
  expect(commandsIn("README.md")).toEqual(commandsIn("docs/tutorial.md").slice(0, 3));
});

shippedTest("the recipe for a discount, tax and payments is under 60 lines", () => {
  const [, recipe] = /^```diff\n(--- src\/app\/invoices\/invoice.ts\n.*?)^```/ms.exec(read(ROOT, "docs/tutorial.md"));
  expect(recipe.split("\n").length).toBeLessThan(60);
});
