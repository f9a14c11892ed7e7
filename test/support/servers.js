import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, chownSync, copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { freePort } from "./free-port.js";
import { findProgram, installed } from "./programs.js";

const mysqlOptions = (dir, port, tls) => [
  "--no-defaults",
  `--datadir=${dir}/data`,
  `--socket=${dir}/socket`,
  `--tmpdir=${dir}`,
  `--port=${port}`,
  "--bind-address=127.0.0.1",
  "--innodb-flush-log-at-trx-commit=0",
  "--innodb-file-per-table=0",
  // Unhelpful defaults, which the driver has to override.
  "--default-time-zone=-09:30",
  "--sql-mode=",
  ...(tls ? [`--ssl-ca=${dir}/ca`, `--ssl-cert=${dir}/cert`, `--ssl-key=${dir}/key`] : []),
];

// Durability is traded for speed, since nothing here outlives the run.
const ENGINES = {
  redis: {
    url: (port) => `redis://127.0.0.1:${port}`,
    ready: /Ready to accept connections/,
    stop: "SIGKILL",
    options: (dir, port, tls, { flags = [] }) => [
      ...["--port", tls ? "0" : `${port}`, "--bind", "127.0.0.1", "--dir", dir, "--save", ""],
      ...(tls
        ? ["--tls-port", `${port}`, "--tls-ca-cert-file", "ca", "--tls-cert-file", "cert", "--tls-key-file", "key"]
        : []),
      ...flags,
    ],
  },
  memcached: {
    url: (port) => `127.0.0.1:${port}`,
    ready: /server listening/,
    stop: "SIGKILL",
    options: (_, port) => ["-p", `${port}`, "-l", "127.0.0.1", "-U", "0", "-t", "1", "-vv"],
  },
  mariadb: {
    url: (port) => `mysql://root@127.0.0.1:${port}/mysql`,
    ready: /ready for connections/,
    stop: "SIGTERM",
    create: (dir) => [
      findProgram("mariadb-install-db"),
      [
        "--no-defaults",
        `--datadir=${dir}/data`,
        "--auth-root-authentication-method=normal",
        "--skip-test-db",
        "--innodb-log-file-size=16M",
      ],
    ],
    options: (dir, port, tls, { flags = [] }) => [
      ...mysqlOptions(dir, port, tls),
      "--innodb-log-file-size=16M",
      "--debug-no-sync",
      ...flags,
    ],
  },
  mysql: {
    url: (port) => `mysql://root@127.0.0.1:${port}/mysql`,
    ready: /mysqld: ready for connections/,
    stop: "SIGTERM",
    create: (dir) => [installed.mysql, ["--no-defaults", "--initialize-insecure", `--datadir=${dir}/data`]],
    options: (dir, port, tls) => [
      ...mysqlOptions(dir, port, tls),
      "--mysqlx=OFF",
      "--skip-log-bin",
      "--performance-schema=OFF",
    ],
  },
  postgres: {
    url: (port) => `postgres://postgres@127.0.0.1:${port}/postgres`,
    ready: /ready to accept connections/,
    stop: "SIGINT",
    create: (dir) => [
      findProgram("initdb"),
      [
        "-D",
        `${dir}/data`,
        "-U",
        "postgres",
        "-A",
        "trust",
        "-E",
        "UTF8",
        "--no-sync",
        `--locale=${process.platform === "linux" ? "C" : "en_US"}.UTF-8`,
      ],
    ],
    options: (dir, port, tls) => [
      ...["-D", `${dir}/data`, "-p", `${port}`, "-h", "127.0.0.1", "-k", dir],
      ...["--fsync=off", "--deadlock_timeout=50ms", "--timezone=Asia/Kathmandu", "--datestyle=German"],
      ...(tls
        ? ["--ssl=on", `--ssl_ca_file=${dir}/ca`, `--ssl_cert_file=${dir}/cert`, `--ssl_key_file=${dir}/key`]
        : []),
    ],
  },
  minio: {
    url: (port) => `http://127.0.0.1:${port}`,
    ready: /API: http/,
    stop: "SIGKILL",
    // It would otherwise ask its makers for a newer version.
    env: { MINIO_UPDATE: "off", MINIO_BROWSER: "off" },
    options: (dir, port) => ["server", `${dir}/data`, "--address", `127.0.0.1:${port}`, "--certs-dir", `${dir}/certs`],
  },
  pgbouncer: {
    url: (port) => `postgres://postgres@127.0.0.1:${port}/postgres`,
    ready: /process up/,
    stop: "SIGKILL",
    options(dir, port, _, { upstream, settings }) {
      const own = { listen_addr: "127.0.0.1", listen_port: port, unix_socket_dir: "", auth_type: "any" };
      const lines = Object.entries({ ...own, pool_mode: "transaction", ...settings }).map((pair) => pair.join(" = "));
      const server = `* = host=127.0.0.1 port=${new URL(upstream).port} user=postgres`;
      writeFileSync(`${dir}/ini`, ["[databases]", server, "[pgbouncer]", ...lines, ""].join("\n"));
      return [`${dir}/ini`];
    },
  },
};

/**
 * Starts one of those servers in a temporary folder, on a free loopback port. `tls` has PEM paths.
 * PgBouncer takes the URL of its `upstream`, and `settings` for its file. Redis and MariaDB take more `flags`.
 */
export async function startServer(name, { tls, ...more } = {}) {
  const engine = ENGINES[name];
  const dir = mkdtempSync(join(tmpdir(), `plainwire-${name}-`));
  // Most of them refuse to run as root.
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"]));
  const user = process.getuid?.() === 0 ? { uid: id("-u"), gid: id("-g") } : undefined;
  const copies = Object.entries(tls ?? {}).map(([role, path]) => {
    copyFileSync(path, join(dir, role));
    chmodSync(join(dir, role), 0o600);
    return join(dir, role);
  });
  if (user) for (const path of [dir, ...copies]) chownSync(path, user.uid, user.gid);
  const port = await freePort();
  if (engine.create) await promisify(execFile)(...engine.create(dir), { ...user, cwd: dir });

  let child;
  const killOnExit = () => child?.kill("SIGKILL");
  process.on("exit", killOnExit);
  const server = {
    url: engine.url(port),
    start: () =>
      new Promise((resolve, reject) => {
        child = spawn(installed[name], engine.options(dir, port, tls, more), {
          ...user,
          cwd: dir,
          env: engine.env && { ...engine.env, HOME: dir },
          stdio: ["ignore", "pipe", "pipe"],
        });
        let log = "";
        const read = (text) => {
          if (engine.ready.test(log + text)) resolve();
          log = (log + text).slice(-4000);
        };
        for (const stream of [child.stdout, child.stderr]) stream.on("data", read);
        child.on("exit", () => reject(new Error(`${name} did not start:\n${log}`)));
      }),
    /** SIGSTOP makes it hang with its connections open, and SIGCONT brings it back. */
    async signal(name) {
      child.kill(name);
      // Its other threads go on answering until the signal has been taken.
      const state = async () => (await promisify(execFile)("ps", ["-o", "state=", "-p", String(child.pid)])).stdout;
      while (name === "SIGSTOP" && !(await state()).includes("T"));
    },
    async stop() {
      if (child.exitCode !== null || child.signalCode !== null) return;
      child.kill(engine.stop);
      await once(child, "exit");
    },
    async [Symbol.asyncDispose]() {
      await server.stop();
      process.off("exit", killOnExit);
      rmSync(dir, { recursive: true, force: true });
    },
  };
  await server.start();
  return server;
}
