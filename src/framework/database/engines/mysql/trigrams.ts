import { sql } from "../../sql.ts";
import { type Queryable, SEARCH_PREFIX, type Trigrams } from "../engine.ts";
import { mysql } from "./dialect.ts";
import { asUnicode, FOLDED_AFTER_LOWER } from "./folding.ts";

const { quote } = mysql;
const NAME = quote(SEARCH_PREFIX);
// Starts the comment of a folded index's column. The indexed columns follow.
const FOLDED = "folded ";
const ACCENTS = /[\u0300-\u036f]/g;
const ACCENT_BYTES = String.raw`\xcc[\x80-\xbf]|\xcd[\x80-\xaf]`;
const LETTER_BYTES = String.raw`(?:[0-9a-z]|[\xc2-\xf4][\x80-\xbf]++)`;
// Letters that InnoDB is known to keep within a word: Latin, Greek, Cyrillic, Hebrew, Arabic, kana and Han.
const KEPT_WHOLE =
  /^[\da-zA-ZÀ-ÖØ-öø-ſ\u0386\u0388-\u038a\u038c\u038e-\u03a1\u03a3-\u03ce\u03d0\u03d1\u03d5\u03d6\u03f0\u03f1\u0400-\u045f\u05d0-\u05ea\u0627-\u063a\u0641-\u064a\u1e00-\u1e9b\u1ea0-\u1ef9\u2126\u212a\u212b\u3041-\u3094\u30a1-\u30fa\u4e00-\u9fa5]{3}$/;

// The server reads every entry of each word that is asked for, so it is asked only for those likely to have few.
const MAX_WORDS = 4;
const COMMONEST_FIRST = "eaitonsrldcuhmpgfbvywkqjxz";
const rarityOf = (word: string): number =>
  [...word].reduce((sum, letter) => sum + (COMMONEST_FIRST.indexOf(letter) + 1 || COMMONEST_FIRST.length / 2), 0);

/**
 * A full-text index over an invisible column, which the server fills with one word for every three letters. Each starts
 * with the row's tenant, so a search reads no other tenant's entries, and none is a stop word.
 */
export const mysqlTrigrams = (db: Queryable): Trigrams => ({
  async stored() {
    const rows = await db.query(sql`
      select table_name as table_name, column_comment as note from information_schema.columns
      where table_schema = database() and column_name = ${SEARCH_PREFIX}`);
    return new Map(
      rows.map((row) => {
        const note = String(row.note);
        const columns = note.replace(FOLDED, "").split(",");
        return [String(row.table_name), { columns, isFolded: note.startsWith(FOLDED) }];
      }),
    );
  },

  async lack() {
    const [row] = await db.query(sql`select version() as version, @@innodb_ft_min_token_size as shortest`);
    // MySQL allows no such column beside a cascading key, and its regular expressions time out on long text.
    if (!/mariadb/i.test(String(row?.version))) return "It takes MariaDB, and this is MySQL.";
    return Number(row?.shortest) > 4 ? "innodb_ft_min_token_size is over 4." : undefined;
  },

  async add(table, columns, hasTenants) {
    // On bytes, since on text the server checks all of its encoding again at every match.
    const bytes = (text: string): string => `cast(${text} as binary)`;
    const replace = (text: string, pattern: string, by: string): string =>
      `regexp_replace(${text}, ${bytes(`'${pattern.replaceAll("\\", "\\\\")}'`)}, ${bytes(by)})`;
    const text = asUnicode(`concat_ws(' ', ${columns.map(quote).join(", ")})`);
    const lower = bytes(`lower(${text})`);
    const folded = FOLDED_AFTER_LOWER.reduce(
      (inner, [plain, letters]) => replace(inner, letters.join("|"), `'${plain}'`),
      replace(lower, ACCENT_BYTES, "''"),
    );
    const bare = `if(length(${text}) = char_length(${text}), ${lower}, ${folded})`;
    const word = hasTenants ? "concat(' ', tenant_id, '_\\\\1 ')" : "' _\\\\1 '";
    const words = `convert(${replace(bare, `(?=(${LETTER_BYTES}{3}))${LETTER_BYTES}`, word)} using utf8mb4)`;
    return [
      `alter table ${quote(table)} add ${NAME} longtext collate utf8mb4_bin as (${words}) stored invisible comment '${FOLDED}${columns.join()}', add fulltext index ${NAME} (${NAME})`,
    ];
  },

  drop: (table) => [`alter table ${quote(table)} drop index ${NAME}, drop column ${NAME}`],

  candidates({ table, tenantId, windows, hasTenants }, _index, inTransaction) {
    const usable = windows
      .map((spellings) => [...new Set(spellings.map((each) => each.replace(ACCENTS, "")))])
      .filter((spellings) => spellings.every((each) => KEPT_WHOLE.test(each)));
    // A row enters the index when it is committed.
    if (inTransaction || usable.length === 0 || (hasTenants && tenantId === undefined)) return undefined;
    const query = usable
      .sort(([one = ""], [other = ""]) => rarityOf(other) - rarityOf(one))
      .slice(0, MAX_WORDS)
      .map((spellings) => `+(${spellings.map((each) => `${tenantId ?? ""}_${each}`).join(" ")})`)
      .join(" ");
    return sql`select id from ${sql.id(table)} where match(${sql.raw(NAME)}) against (lower(${query} collate utf8mb4_bin) in boolean mode)`;
  },
});
