import { UsageError } from "#framework/errors";

type Moves = Readonly<Record<string, readonly string[]>>;

/** Each status that moves lead to from `start`, itself included, with the fewest moves that do so. They never go `through` one. */
export function waysFrom(moves: Moves, start: string, through?: string): Map<string, string[]> {
  const ways = new Map<string, string[]>([[start, []]]);
  for (const [from, way] of ways)
    for (const to of Object.hasOwn(moves, from) ? (moves[from] ?? []) : [])
      if (!ways.has(to) && to !== through) ways.set(to, [...way, to]);
  return ways;
}

/** A status and those that follow it. A move back to one that comes before it, as from sent to draft, opens the record again. */
export function frozenStates(
  states: { choices: Record<string, string>; moves: Moves } | undefined,
  status: string,
): string[] {
  const [first = "", ...later] = Object.keys(states?.choices ?? {});
  if (!states || !later.includes(status) || !waysFrom(states.moves, first).has(status)) {
    const fix = states
      ? `Name a status that a new record can reach: ${later.join(", ")}.`
      : "Add --states, such as draft:sent,sent:paid.";
    throw new UsageError("BAD_OPTION", `A record can't be frozen at "${status}", so nothing was written.`, fix);
  }
  const { moves } = states;
  const earlier = [...waysFrom(moves, first, status).keys()].filter((each) => waysFrom(moves, each).has(status));
  const open = Object.fromEntries(
    Object.entries(moves).map(([from, all]) => [from, all.filter((to) => !earlier.includes(to))]),
  );
  return [...waysFrom(open, status).keys()];
}
