import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { TestClient } from "#framework/testing";
import { freePort } from "../../support/free-port.js";
import { copyOfApp, editFile, NODE_COMPILE_CACHE, ONE_WORKER, ROOT } from "../../support/process.ts";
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

async function expectTheRule(url, seeded) {
  const [email, password] = seeded.match(/(?<=(Email|Password): +)\S+/g);
  const client = new TestClient(url);
  const { data } = (await client.send("POST", "/api/v1/auth/login", { json: { email, password } })).json();
  const headers = { authorization: `Bearer ${data.tokens.access_token}` };
  const send = (method, path, json) => client.send(method, `/api/v1/tenant/1${path}`, { headers, json });
  const customer = (await send("POST", "/customers", { name: "Ada", email: "ada@tutorial.test" })).json().data;
  const lines = [{ description: "Work", quantity: 2, price: "9.50" }];
  const { id } = (await send("POST", "/invoices", { customer_id: customer.id, lines })).json().data;
  const edit = async () => (await send("PATCH", `/invoices/${id}`, { due: "2030-01-01" })).status;
  const asDraft = await edit();
  await send("POST", `/invoices/${id}/status`, { status: "sent" });
  expect([asDraft, await edit()]).toEqual([200, 409]);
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
    if (kind === "diff") editFile(root, "src/app/invoices/invoice-service.ts", side(text, "+"), side(text, "-"));
    if (kind === "ini") {
      await expectTheRule(env.APP_URL, printed["npm run cli -- db:seed"]);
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
