import { MEMBERS_READ, Membership, User } from "#framework/accounts";
import { type Sql, sql } from "#framework/database";
import { fieldsOf, type Named, parentOf, type Row, specsOf, titleColumn, titleOf } from "#framework/fields/internal";
import { hasIndexOn, type Model } from "#framework/orm";
import { mayRead } from "../access/rights.ts";
import { visibleRows } from "../access/visible-rows.ts";
import { folded } from "../compare.ts";
import { type Rows, rowsOf, type Scope, withDeleted } from "./scope.ts";

/** With more than this to choose from, a name is typed. */
const MAX_LISTED = 200;
const MAX_SUGGESTED = 20;
/** Of a word that many rows have, only so many are found and put in order. */
const MAX_COMPARED = 1000;
const NEWEST_ROWS = 1000;

/** A guest doesn't, in an app that has the permission. A key's scopes and a system actor's list needn't name it. */
export const seesMembers = ({ actor, workspaces }: Scope): boolean =>
  !Object.hasOwn(workspaces?.roles.permissions ?? {}, MEMBERS_READ) ||
  Boolean(actor.permissions?.has(MEMBERS_READ) || actor.apiKey || actor.system);

/** The live rows of `target` that the actor may choose. For users, those are the members whom the actor may see. */
export function choosable(scope: Scope, target: Model): Rows {
  if (target === User) {
    const all = rowsOf(scope, Membership);
    const members = (seesMembers(scope) ? all : all.where("user_id", scope.actor.user.id)).select("user_id");
    return rowsOf(scope, User).where(sql`${sql.id("users", "id")} in (${members.asSql()})`);
  }
  return mayRead(scope.actor, target) ? visibleRows(scope, target) : rowsOf(scope, target).whereIn("id", []);
}

const isText = (model: Model, column: string | undefined): column is string =>
  /^(string|text)$/.test(model.columns[column ?? ""]?.spec.type ?? "");

/** What a column is sorted by. Text goes as in a dictionary. */
export const sortKey = (model: Model, column: string, alias = model.table): string | Sql =>
  isText(model, column) ? sql.sortKey(alias, column) : `${alias}.${column}`;

/** The text that a row is known by: its title and its other short texts, such as a last name beside a first. */
export function nameColumns(model: Model): string[] {
  const strings = specsOf(fieldsOf(model)).filter(
    ([, { type, searched, restricted }]) => type === "string" && searched && !restricted?.read,
  );
  return [...new Set([titleColumn(model), ...strings.map(([name]) => name)])].filter((name) => isText(model, name));
}

/** Reads only what names these rows and leads to them. */
export async function namesOf(target: Model, rows: Rows): Promise<Named[]> {
  const columns = new Set([titleColumn(target), parentOf(target)?.key, target.deletedAt]);
  const found = await rows.select("id", ...[...columns].filter((name) => name !== undefined)).get();
  const hasPages = target.display && target.display.pages !== false;
  return (found as Row[]).map((row) => ({
    id: row.id,
    name: titleOf(target, row),
    page: hasPages && !row[target.deletedAt ?? ""] ? { model: target, row } : undefined,
  }));
}

/** The rows with these ids, as far as the actor may know them. A deleted row and a former member keep their names. */
export function namesByIds(scope: Scope, target: Model, ids: readonly number[]): Promise<Named[]> {
  const rows = target === User ? rowsOf(scope, User) : withDeleted(choosable(scope, target), target);
  return namesOf(target, rows.whereIn("id", [...new Set(ids)]));
}

/** Everything that may be chosen, by name, or nothing if there is too much. */
export async function allChoices(scope: Scope, target: Model): Promise<Named[] | undefined> {
  // Sorted here, so that the database can stop at the limit.
  const found = await namesOf(target, choosable(scope, target).limit(MAX_LISTED + 1));
  const { compare } = new Intl.Collator(scope.actor.t?.locale, { numeric: true });
  return found.length > MAX_LISTED ? undefined : found.sort((a, b) => compare(a.name, b.name) || a.id - b.id);
}

/** The names that several rows have, whatever their letter case and spacing. Each is as `folded` gives it. */
export async function sharedNames(scope: Scope, target: Model): Promise<Set<string>> {
  const [title, seen, shared] = [titleColumn(target), new Set<string>(), new Set<string>()];
  if (!isText(target, title)) return shared;
  // Compared here, since `group by` would tell `Garden` from `GARDEN`, and an import doesn't.
  for await (const row of choosable(scope, target).select("id", title).stream() as AsyncIterable<Row>) {
    const name = folded(titleOf(target, row));
    if (seen.has(name)) shared.add(name);
    else seen.add(name);
  }
  return shared;
}

const literally = (text: string): string => text.replace(/[\\%_]/g, "\\$&");

/** The rows whose title is exactly this, in any letter case. A title that is a number is compared as one. */
function titled(target: Model, rows: Rows, text: string): Rows {
  const title = titleColumn(target);
  if (isText(target, title)) return rows.whereLike(title, literally(text));
  const isCounted = title === undefined || target.columns[title]?.spec.type === "integer";
  return rows.whereIn(title ?? "id", isCounted && /^\d{1,15}$/.test(text) ? [Number(text)] : []);
}

/** The rows with this title. Where that has an index, those beyond `matches` are found only in its usual spellings. */
function titledAmong(target: Model, rows: Rows, { ids, areAll }: Matches, text: string): Rows[] {
  const title = titleColumn(target);
  const isIndexed = areAll || hasIndexOn(target, title ?? "");
  if (!isText(target, title) || !isIndexed || !/^[\p{L}\p{N}]/u.test(text))
    return [titled(target, rows, text.replace(/^#/, "")).orderBy("id")];
  const lower = text.toLowerCase();
  const capitals = [/^./u, /(?<!\p{L})./gu, /.+/u].map((part) => lower.replace(part, (found) => found.toUpperCase()));
  const others = areAll ? [] : [rows.whereIn(title, [...new Set([text, lower, ...capitals])])];
  return [...others, titled(target, rows.whereIn("id", ids), text).orderBy("id")];
}

type Matches = { ids: number[]; areAll: boolean };

/** Enough of the rows that have every word. The index is slow for a common word, which the newest rows have too. */
async function someMatches(rows: Rows, columns: string[], typed: string): Promise<Matches> {
  if (columns.length === 0) return { ids: [], areAll: true };
  const [oldest] = await rows.orderBy("id", "desc").offset(NEWEST_ROWS).limit(1).pluck("id");
  const newest = rows.where("id", ">", oldest ?? 0).where((all) => all.searchWords(columns, typed));
  const recent = oldest === undefined ? [] : await newest.orderBy("id", "desc").limit(MAX_COMPARED).pluck("id");
  if (recent.length >= MAX_SUGGESTED) return { ids: recent, areAll: false };
  const ids = await rows.searchWords(columns, typed).limit(MAX_COMPARED).pluck("id");
  return { ids, areAll: ids.length < MAX_COMPARED };
}

/** The first few rows that have every word typed so far: exact titles, and then the rest in dictionary order. */
export async function suggestions(scope: Scope, target: Model, typed: string): Promise<Named[]> {
  const rows = choosable(scope, target).limit(MAX_SUGGESTED);
  if (!typed) return namesOf(target, rows.orderBy("id", "desc"));
  const matches = await someMatches(choosable(scope, target), nameColumns(target), typed);
  const titles = titledAmong(target, rows, matches, typed);
  const exact = await Array.fromAsync(titles, (some) => namesOf(target, some));
  const byName = rows
    .whereIn("id", matches.ids)
    .orderBy(sortKey(target, titleColumn(target) ?? "id"))
    .orderBy("id");
  const similar = matches.ids.length > 0 ? await namesOf(target, byName) : [];
  const all = [...exact.flat().sort((one, other) => one.id - other.id), ...similar];
  return [...new Map(all.map((named) => [named.id, named])).values()].slice(0, MAX_SUGGESTED);
}
