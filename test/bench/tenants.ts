// One tenant's pages as it grows, and as its neighbour keeps the database busy.
import assert from "node:assert/strict";
import { startServer } from "../support/servers.js";
import { ROOT, startListening } from "./harness.ts";
import { AT, ENGINES, fill, RARE_WORD, texts } from "./rows.ts";
import { LOGIN, migrated, ROOMY_LOG } from "./seed.ts";
import { addressOf, fillShop, LARGE, SHOP_REQUESTS, SHOP_SETTINGS, shopApp, visitor } from "./shop.ts";

async function serve(cleanUp, engine, root, prepare) {
  const { env, db, run } = await migrated(
    cleanUp,
    engine === "sqlite" ? undefined : cleanUp.use(await startServer(engine, ROOMY_LOG)),
    root,
  );
  const tables = await prepare(db, run);
  // As the servers would have done by themselves in time. Nobody runs it on SQLite.
  if (engine !== "sqlite")
    await run(`${engine === "postgres" ? "vacuum analyze" : "analyze table"} ${tables.join(", ")}`);
  const settings = { ...env, ...SHOP_SETTINGS };
  const { url } = cleanUp.use(await startListening(["bootstrap.ts"], settings, { cwd: root, isMute: true }));
  const { headers } = await visitor(url, LOGIN);
  /** `expected` is a number of notes or articles, or a text that the answer must have. */
  return async (path, expected, method = "GET", json = undefined) => {
    const body = json && { body: JSON.stringify(json), headers: { ...headers, "content-type": "application/json" } };
    const startedAt = performance.now();
    const page = await (await fetch(url + path, { method, headers, ...body })).text();
    const ms = performance.now() - startedAt;
    if (typeof expected === "string") assert(page.includes(expected), `${path} lacks ${expected}`);
    else assert.equal(page.match(/href="[^"]*\/(notes|articles)\/\d+"/g)?.length ?? 0, expected, path);
    return ms;
  };
}

async function percentile(share, seconds, time) {
  const all = [];
  for (const until = performance.now() + seconds * 1000; performance.now() < until || all.length < 5; )
    all.push(await time());
  return all.toSorted((a, b) => a - b)[Math.floor(all.length * share)];
}

const PAGES = {
  "notes, list": ["/tenant/1/notes", 20],
  "notes, rare word": [`/tenant/1/notes?q=${RARE_WORD}`, 10],
  "notes, rare tag": ["/tenant/1/notes?tag=rare", 10],
  "articles, list": ["/tenant/1/articles", 20],
  "articles, rare word": [`/tenant/1/articles?q=${RARE_WORD}`, 10],
  "articles, rare label": ["/tenant/1/articles?labels=2", 10],
  ...Object.fromEntries(
    Object.entries(SHOP_REQUESTS).map(([name, [path, ...rest]]) => [`shop, ${name}`, [addressOf(path), ...rest]]),
  ),
};

const grown = (count) => async (db, run) => {
  await fill(db, "tags", 2, (index) => ({ tenant_id: 1, name: ["usual", "rare"][index] }));
  await fill(db, "labels", 2, (index) => ({
    tenant_id: 1,
    name: ["usual", "rare"][index],
    created_at: AT,
    updated_at: AT,
  }));
  for (const [table, links, keys] of [
    ["notes", "note_tags", "note_id, tag_id"],
    ["articles", "article_labels", "article_id, label_id"],
  ]) {
    await fill(db, table, count, texts(1, count, 30));
    await run(
      `insert into ${links} (tenant_id, ${keys}) select 1, id, case when id % ${count / 10} = 0 then 2 else 1 end from ${table}`,
    );
  }
  return [
    "notes",
    "tags",
    "note_tags",
    "articles",
    "labels",
    "article_labels",
    ...(await fillShop(db, (count * LARGE) / 100_000)),
  ];
};

export const TENANTS = {
  "tenant-growth": {
    unit: "ms",
    goal: "3x or less",
    launches: 1,
    isPaired: true,
    async setUp({ cleanUp, seconds, engines = ENGINES }) {
      const [root, pairs] = [shopApp(cleanUp), {}];
      for (const engine of engines) {
        const sizes = {
          "full size": await serve(cleanUp, engine, root, grown(100_000)),
          "a hundredth": await serve(cleanUp, engine, root, grown(1000)),
        };
        for (const [name, request] of Object.entries(PAGES)) {
          for (const [size, time] of Object.entries(sizes))
            pairs[`${engine}, ${name}, at ${size}`] = () => percentile(0.5, seconds / 4, () => time(...request));
        }
      }
      return pairs;
    },
  },

  neighbour: {
    unit: "ms at p95",
    goal: "5x or less, on MariaDB and PostgreSQL",
    launches: 1,
    isPaired: true,
    async setUp({ cleanUp, seconds, engines = ENGINES }) {
      const pairs = {};
      for (const engine of engines) {
        const time = await serve(cleanUp, engine, ROOT, async (db) => {
          await fill(db, "memberships", 1, () => ({
            tenant_id: 2,
            user_id: 1,
            role: "owner",
            created_at: AT,
            updated_at: AT,
          }));
          await fill(db, "notes", 100, texts(1, 100, 30));
          for (let part = 0; part < 20; part++) await fill(db, "notes", 50, texts(2, 50, 8000));
          return ["notes"];
        });
        const quiet = () => percentile(0.95, seconds, () => time("/tenant/1/notes", 20));
        // Two letters are too few for the index, and these are in no note, so every letter is read.
        async function busy() {
          let isOn = true;
          const searching = (async () => {
            while (isOn) await time("/tenant/2/notes?q=e%C3%A9", 0);
          })();
          const ms = await quiet();
          isOn = false;
          await searching;
          return ms;
        }
        await quiet();
        Object.assign(pairs, { [`${engine}, busy`]: busy, [`${engine}, quiet`]: quiet });
      }
      return pairs;
    },
  },
};
