import { didYouMean } from "#framework/errors";

/** Other words for the one that a group of settings starts with. */
const GROUPS: Record<string, string> = {
  DATABASE: "DB",
  POOL: "DB",
  LOGGING: "LOG",
  LOGGER: "LOG",
  LOGS: "LOG",
  EMAIL: "MAIL",
  MAILER: "MAIL",
  SMTP: "MAIL",
  SESSIONS: "SESSION",
};
// Having one of these in common says nothing.
const VAGUE = /^(MAX|MIN|MS|SECONDS|BYTES|PERCENT|ID)$/;

/** `Did you mean "MAIL_HOST"?` for `MAIL_HOTS`, or nothing if the name is no misspelling of a setting. @internal */
export function misspeltSetting(name: string, settings: readonly string[]): string {
  const near = settings.filter((setting) => {
    // A short name is near to too many others, unless it has the same letters.
    if (name.length <= 6) return lettersOf(name) === lettersOf(setting);
    // What they start with in common doesn't count, or DATABASE_POOL would be near to DATABASE_URL.
    const start = name
      .match(/[^_]+_/g)
      ?.reduce((same, word) => (setting.startsWith(same + word) ? same + word : same), "");
    const [typed, meant] = [name.slice(start?.length), setting.slice(start?.length)];
    return name[0] === setting[0] && (typed.length > 6 ? didYouMean(typed, [meant]) : isOneSlip(typed, meant));
  });
  return didYouMean(name, near).trim();
}

/** The settings of the name's group that share the most with its last two words: `DB_IDLE_TIMEOUT_MS` for `POOL_IDLE`. */
export function settingsLike(name: string, settings: readonly string[]): string[] {
  const words = name.split("_");
  const groups = words.slice(0, -1).map(groupOf);
  const ending = words.filter((word) => !VAGUE.test(word)).slice(-2);
  const scoreOf = (setting: string): number => {
    const [group = "", ...own] = setting.split("_");
    if (!groups.includes(groupOf(group))) return 0;
    const isShared = (word: string): boolean =>
      own.some((each) => each === word || (word.length > 3 && each.length > 3 && isOneSlip(word, each)));
    // The last word says the most.
    return ending.reduce((score, word, index) => score + (isShared(word) ? index + 1 : 0), 0);
  };
  const best = Math.max(1, ...settings.map(scoreOf));
  return settings.filter((setting) => scoreOf(setting) === best);
}

/** The word that a group of settings starts with: `DB` for `DATABASE`. */
export const groupOf = (word: string): string => GROUPS[word] ?? word;

const lettersOf = (text: string): string => [...text].sort().join("");

/** Whether they differ by no more than one letter, or by two that have changed places. */
function isOneSlip(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const [restA, restB] = [a.slice(at + 1), b.slice(at + 1)];
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && restA.slice(1) === restB.slice(1);
  return isSwap || restA === restB || restA === b.slice(at) || restB === a.slice(at);
}
