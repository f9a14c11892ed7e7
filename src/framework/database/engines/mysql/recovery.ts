import { hash } from "node:crypto";
import { sql } from "../../sql.ts";
import type { Queryable, Recovery } from "../engine.ts";

const LEADING_COMMENTS = /^(?:\s|\/\*.*?\*\/|(?:--|#)[^\n]*)*/s;
const SESSION_OBJECT =
  /(@\w+)\s*:=|(?:^set|,)\s*(@\w+)\s*=|\binto\s+(@\w+)|\btemporary\s+table\s+(?:if\s+not\s+exists\s+)?`?(\w+)|^prepare\s+(\w+)/g;

const bare = (text: string): string => text.replace(LEADING_COMMENTS, "").toLowerCase();
const wordsOf = (text: string): string[] => text.toLowerCase().match(/@?[\p{L}\p{N}_$]+/gu) ?? [];
const sessionObjectsOf = (text: string): string[] =>
  Array.from(bare(text).matchAll(SESSION_OBJECT), (match) => match.slice(1).join(""));

const kindOf: Recovery["kindOf"] = (statement) => {
  const text = bare(statement);
  if (/^(lock\s|start\s+transaction|begin(\s+work)?\W*$|xa\s|set\s.*\b(autocommit|transaction)\b)/s.test(text))
    return "locking";
  // A variable that is computed may come out otherwise the second time.
  if (/^set\s(?!statement\s|password\b)/.test(text)) return /(?<!@)@\w.*\(/s.test(text) ? "other" : "setting";
  return /^(create|alter|drop|rename|truncate)\s(?!(or\s+replace\s+)?temporary\s)/.test(text) ? "schema" : "other";
};

/** MySQL commits each change to the schema at once, and makes each whole or not at all. */
export const mysqlRecovery = (db: Queryable): Recovery => ({
  kindOf,

  // These can move rows between tables that are defined alike.
  isRepeatable: (text) => !/^rename\s|\bexchange\s+partition\b/.test(bare(text)),

  async fingerprint(text) {
    const words = new Set(wordsOf(text));
    const definitions: unknown[] = [];
    const tables = await db.query(sql`
      select table_name as name from information_schema.tables where table_schema = database() order by 1`);
    for (const name of tables.map((row) => String(row.name))) {
      if (!wordsOf(name).every((word) => words.has(word))) continue;
      // A view of a table that has since changed can't be shown.
      const [row = {}] = await db.query(sql`show create table ${sql.id(name)}`).catch((error) => {
        if (error.cause?.errno !== 1356) throw error;
        return [];
      });
      definitions.push(name, String(row["Create Table"] ?? row["Create View"]).replace(/ AUTO_INCREMENT=\d+/, ""));
    }
    if (["trigger", "procedure", "function", "event"].some((word) => words.has(word))) {
      const programs = await db.query(sql`
        select trigger_name as name from information_schema.triggers where trigger_schema = database()
        union all select routine_name from information_schema.routines where routine_schema = database()
        union all select event_name from information_schema.events where event_schema = database() order by 1`);
      definitions.push(programs.filter(({ name }) => words.has(String(name).toLowerCase())));
    }
    return hash("sha256", JSON.stringify(definitions));
  },

  lostWithSession(done, remaining) {
    return done
      .filter((text) => kindOf(text) === "other")
      .flatMap(sessionObjectsOf)
      .find((name) => {
        const firstUse = remaining.find((text) => wordsOf(text).includes(name));
        if (firstUse === undefined) return false;
        return /^drop\s/.test(bare(firstUse))
          ? !/\bif\s+exists\b/i.test(firstUse)
          : !sessionObjectsOf(firstUse).includes(name);
      });
  },

  async hasTable(name) {
    const found = sql`select 1 from information_schema.tables where table_schema = database() and table_name = ${name}`;
    return (await db.query(found)).length > 0;
  },

  async unlock() {
    await db.execute(sql`rollback`);
    await db.execute(sql`unlock tables`);
  },
});
