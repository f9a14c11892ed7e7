import { didYouMean, UsageError } from "#framework/errors";
import { type Declaration, isInternal } from "./declarations.ts";
import type { Entry, FrameworkSource } from "./framework-source.ts";

/** An entry, or one member of it. */
export interface Hit {
  readonly entry: Entry;
  readonly member?: string;
  /** The other exports that inherit the member. */
  readonly alsoOn?: readonly string[];
}

interface MemberHit extends Hit {
  readonly member: string;
  readonly declaration: Declaration;
  /** How many steps up the entry's lineage it is declared. */
  readonly distance: number;
}

type Match = (name: string, typed: string) => boolean;

const exactly: Match = (name, typed) => name === typed;
const inAnyCase: Match = (name, typed) => name.toLowerCase() === typed.toLowerCase();

/** The modules, exports and members that go by a name, or a `UsageError` with the nearest name. */
export function search(source: FrameworkSource, typed: string): { modules: string[]; hits: Hit[] } {
  const bare = typed.replace(/^#?framework\//i, "");
  const modules = source.modules.filter((module) => inAnyCase(module, bare));
  const found = bare === typed ? bestHits(source, typed, modules.length === 0) : [];
  const hits = found.filter(({ member }) => !member || !modules.includes(typed));
  if (hits.length === 0)
    hits.push(
      ...source.exports.filter(({ module, name }) => `${module}.${name}` === typed).map((entry) => ({ entry })),
    );
  if (modules.length + hits.length === 0) throw unknown(source, typed, bare);
  return { modules, hits };
}

// Capitals narrow the search where they can: `column` finds `Column` too, and `Column` only the class.
function bestHits(source: FrameworkSource, typed: string, orUnexported: boolean): Hit[] {
  for (const matches of /[A-Z]/.test(typed) ? [exactly, inAnyCase] : [inAnyCase]) {
    let hits = hitsIn(source, source.exports, typed, matches);
    if (hits.length === 0 && orUnexported) hits = hitsIn(source, source.unexported(), typed, matches);
    if (hits.length > 0) return hits;
  }
  return [];
}

function hitsIn(source: FrameworkSource, entries: readonly Entry[], typed: string, matches: Match): Hit[] {
  const [, owner, name = typed] = /^([^.]+)\.(.+)$/.exec(typed) ?? [];
  const owners = entries.filter((entry) => owner === undefined || matches(entry.name, owner));
  const members = owners.flatMap((entry) => membersOf(source, entry)).filter(({ member }) => matches(member, name));
  const whole = owner === undefined ? entries.filter((entry) => matches(entry.name, name)) : [];
  whole.sort((a, b) => Number(b.name === name) - Number(a.name === name));
  return [...whole.map((entry) => ({ entry })), ...nearestOwners(members)];
}

function membersOf(source: FrameworkSource, entry: Entry): MemberHit[] {
  const lineage = entry.declarations.flatMap((each) => source.lineageOf(each));
  const all = lineage.flatMap(({ members }, distance) =>
    members.map((declaration) => ({ entry, member: declaration.name, declaration, distance })),
  );
  return all.filter(({ member }, index) => member && all.findIndex((each) => each.member === member) === index);
}

// A member that several exports inherit is shown once.
function nearestOwners(members: readonly MemberHit[]): Hit[] {
  return [...Map.groupBy(members, ({ declaration }) => declaration).values()].flatMap((owners) => {
    const [nearest, ...others] = owners.toSorted((a, b) => a.distance - b.distance);
    return nearest ? [{ ...nearest, alsoOn: others.map(({ entry }) => entry.name) }] : [];
  });
}

function unknown(source: FrameworkSource, typed: string, bare: string): UsageError {
  const entries = source.exports.filter(({ declarations }) => !declarations.some(isInternal));
  const members = entries.flatMap((entry) => membersOf(source, entry));
  const [, typedOwner, name = ""] = /^([^.]+)\.(.*)$/.exec(typed) ?? [];
  const owners = entries.filter((entry) => inAnyCase(entry.name, typedOwner ?? ""));
  const owner = owners.find((entry) => entry.name === typedOwner) ?? owners[0];
  if (owner) {
    const known = membersOf(source, owner).map(({ member }) => member);
    const fix = `${didYouMean(name, known)}For all that it has, run: npm run cli -- api ${owner.name}`;
    return new UsageError("UNKNOWN_NAME", `${owner.name} has no public member "${name}".`, fix);
  }
  const known = typedOwner
    ? members.map(({ entry, member }) => `${entry.name}.${member}`)
    : [...entries.map((entry) => entry.name), ...members.map(({ member }) => member)];
  const nearest = didYouMean(bare, bare === typed ? [...known, ...source.modules] : source.modules);
  const problem = `The framework has no module, export or member named "${typed}".`;
  return new UsageError("UNKNOWN_NAME", problem, `${nearest}For the modules, run: npm run cli -- api`);
}
