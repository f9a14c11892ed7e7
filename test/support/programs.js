import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";

const debianPostgres = existsSync("/usr/lib/postgresql")
  ? readdirSync("/usr/lib/postgresql").map((version) => `/usr/lib/postgresql/${version}/bin`)
  : [];
const folders = [...debianPostgres, ...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];

/** The path of the first of these programs that is installed. */
export const findProgram = (...names) =>
  names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);

/** The programs that some suites need, by the name that a skip is reported under. */
export const installed = {
  mariadb: findProgram("mariadb-install-db") && findProgram("mariadbd"),
  postgres: findProgram("initdb") && findProgram("postgres"),
  pgbouncer: findProgram("pgbouncer"),
  redis: findProgram("redis-server"),
  memcached: findProgram("memcached"),
  chromium: findProgram("chromium", "chromium-browser", "google-chrome"),
  promtool: findProgram("promtool"),
  pdftotext: findProgram("pdftotext"),
  openssl: findProgram("openssl"),
  // MySQL and MariaDB are seldom installed together, so this one is asked for by its path.
  ...(process.env.TEST_MYSQLD && { mysql: process.env.TEST_MYSQLD }),
  // Debian has neither of these in a version that will do, so they are asked for in the same way.
  ...(process.env.TEST_MINIO && { minio: process.env.TEST_MINIO }),
  ...(process.env.TEST_COMPOSE && { compose: process.env.TEST_COMPOSE }),
};
