import { hash } from "node:crypto";
import { isGroup } from "./marks.ts";

type Values = Record<string, unknown>;

/** What a form was opened with: a digest of each field, and for a list with ids, of each field of each line. */
export type Base = Record<string, string | Values[]>;

/** A field whose value is a list of lines, each with an `id`. */
interface LineList {
  /** The fields that say what a line is. A change to one of them isn't merged with any other change to that line. */
  readonly naming: readonly string[];
  /** For each line that was sent, the stored one that it is. */
  pair(sent: readonly Values[], stored: readonly Values[]): (Values | undefined)[];
}

/** How two people's changes to a record are put together. */
export interface Merging {
  /** The record as its form's schema would give it. */
  valuesOf(record: never): object;
  /** A checked body as it would be read back, so that `5` and `5.00` are no change. */
  asStored?(body: Values): Values;
  readonly lists?: Readonly<Record<string, LineList>>;
  /** By a field such as a currency, the fields and lists whose values are in it. @internal */
  readonly units?: Readonly<Record<string, readonly string[]>>;
}

/** One line after a merge. */
export interface MergedLine {
  /** Nothing if it is left out. */
  values: Values | undefined;
  /** That of the stored line. */
  id?: unknown;
  /** Its place among the lines that were sent. */
  sentAt?: number;
  /** The fields that have the other person's value. */
  theirs: string[];
  /** The fields that both changed. */
  disputed: string[];
  /** One of the two has removed it, and the other has changed it. */
  isDisputed?: boolean;
}

export interface Merged {
  values: Values;
  /** As in a line. */
  theirs: string[];
  disputed: string[];
  lines: Record<string, MergedLine[]>;
  hasConflict: boolean;
}

// A browser changes a text's line ends, and sends ticked boxes in the order of their labels.
function digestOf(value: unknown): string {
  const tidy = (_: string, each: unknown): unknown => {
    if (typeof each === "string") return each.replace(/\r\n?/g, "\n");
    if (Array.isArray(each)) return each.some(isGroup) ? each : each.toSorted();
    if (isGroup(each)) return Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1)));
    return typeof each === "bigint" ? String(each) : each;
  };
  return hash("sha256", JSON.stringify(value ?? null, tidy), "base64url").slice(0, 10);
}

const digestsOf = ({ id, ...line }: Values): Values => ({
  ...Object.fromEntries(Object.entries(line).map(([name, value]) => [name, digestOf(value)])),
  id,
});

/** The base for a form with these controls, as text with no space. It tells nothing of a field that the form doesn't show. */
export function writeBase({ valuesOf, lists = {} }: Merging, record: never, controls: ReadonlySet<string>): string {
  const shown = Object.entries(valuesOf(record)).filter(([name]) => controls.has(name));
  const base = shown.map(([name, value]) => [name, name in lists ? value.map(digestsOf) : digestOf(value)]);
  return Buffer.from(JSON.stringify(Object.fromEntries(base))).toString("base64url");
}

/** Nothing if the text is no base. It is the sender's word, and can only give their own change the upper hand. */
export function readBase(text: string): Base | undefined {
  try {
    const base: unknown = JSON.parse(Buffer.from(text, "base64url").toString());
    const isEntry = (each: unknown): boolean =>
      typeof each === "string" || (Array.isArray(each) && each.every(isGroup));
    // That test is the type's.
    return isGroup(base) && Object.values(base).every(isEntry) ? (base as Base) : undefined;
  } catch {
    return undefined;
  }
}

/** Puts a form's checked `body` together with what has been saved to `record` since the form was opened. */
export function merge(merging: Merging, base: Base, body: Values, record: never): Merged {
  const { valuesOf, asStored, lists = {}, units = {} } = merging;
  const [mine, theirs]: [Values, Values] = [asStored?.(body) ?? body, Object(valuesOf(record))];
  const merged: Merged = { values: { ...body }, theirs: [], disputed: [], lines: {}, hasConflict: false };
  for (const [name, opened] of Object.entries(base)) {
    // A file that isn't sent stays as it is.
    if (!Object.hasOwn(body, name) || body[name] === undefined) continue;
    const list = Object.hasOwn(lists, name) ? lists[name] : undefined;
    if (list && Array.isArray(opened)) {
      const lines = mergeLines(list, opened, Object(mine[name]), Object(theirs[name]));
      merged.lines[name] = lines;
      merged.values[name] = lines.flatMap(({ values }) => values ?? []);
      continue;
    }
    const usual = sideOf(opened, digestOf(mine[name]), digestOf(theirs[name]));
    // One's new price must not land in the other's new currency.
    const inOldUnit = usual === "theirs" ? mine : theirs;
    const hasNewAmount =
      Object.hasOwn(units, name) && units[name]?.some((each) => hasChanged(base[each], inOldUnit[each]));
    const side = hasNewAmount && mine[name] !== theirs[name] ? "disputed" : usual;
    if (side) merged[side].push(name);
    if (side === "theirs") merged.values[name] = theirs[name];
  }
  const lines = Object.values(merged.lines).flat();
  merged.hasConflict = merged.disputed.length > 0 || lines.some((line) => line.isDisputed || line.disputed.length > 0);
  return merged;
}

/** Whether a field, or a list of lines, differs from what the form was opened with. */
function hasChanged(opened: Base[string] | undefined, value: unknown): boolean {
  if (opened === undefined || value === undefined) return false;
  if (!Array.isArray(opened) || !Array.isArray(value)) return digestOf(value) !== opened;
  const differs = (was: Values, place: number): boolean =>
    Object.keys(was).some((name) => name !== "id" && was[name] !== digestOf(value[place]?.[name]));
  return value.length !== opened.length || opened.some(differs);
}

/** Nothing where the form's own value stands. */
function sideOf(opened: unknown, mine: unknown, theirs: unknown): "theirs" | "disputed" | undefined {
  if (theirs === opened || theirs === mine) return undefined;
  return mine === opened ? "theirs" : "disputed";
}

/** The stored lines keep their order, and those that the form adds follow them. */
function mergeLines(list: LineList, base: readonly Values[], mine: Values[], theirs: readonly Values[]): MergedLine[] {
  const sent = mine.map(digestsOf);
  const opened = new Map(base.map((line) => [line.id, line]));
  const ids = list.pair(sent, base).map((pair, place) => pair?.id ?? sent[place]?.id);
  const changes = (line: Values, from: Values = {}): string[] =>
    Object.keys(from).filter((name) => name !== "id" && line[name] !== from[name]);
  const untouched = { theirs: [], disputed: [] };

  const stored = theirs.map((line): MergedLine => {
    const [{ id }, newer, was, sentAt] = [line, digestsOf(line), opened.get(line.id), ids.indexOf(line.id)];
    const [own, typed] = [mine[sentAt], sent[sentAt]];
    if (!own || !typed)
      return { ...untouched, id, values: was ? undefined : line, isDisputed: changes(newer, was).length > 0 };
    const [myChanges, theirChanges] = [changes(typed, was), changes(newer, was)];
    // One's new quantity must not land on the other's new product.
    const isRenamed = [...myChanges, ...theirChanges].some(
      (name) => list.naming.includes(name) && typed[name] !== newer[name],
    );
    if (isRenamed && myChanges.length > 0 && theirChanges.length > 0)
      return { id, sentAt, values: own, theirs: [], disputed: changes(typed, newer) };
    const on = (side: string): string[] =>
      theirChanges.filter((name) => sideOf(was?.[name], typed[name], newer[name]) === side);
    const taken = Object.fromEntries(on("theirs").map((name) => [name, line[name]]));
    return { id, sentAt, values: { ...own, ...taken, id }, theirs: on("theirs"), disputed: on("disputed") };
  });

  const added = mine.flatMap(({ id: _id, ...values }, sentAt): MergedLine[] => {
    if (stored.some((line) => line.sentAt === sentAt)) return [];
    const was = opened.get(ids[sentAt]);
    // The other person has removed it.
    if (was && changes(sent[sentAt] ?? {}, was).length === 0) return [];
    return [{ ...untouched, sentAt, values, isDisputed: was !== undefined }];
  });
  return [...stored, ...added];
}
