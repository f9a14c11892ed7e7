import { decrypt, deriveKey } from "./cipher.ts";
import type { Env } from "./env.ts";

/** `APP_KEY`, alone or followed by the keys that it replaced. The first one writes, and all of them read. */
export type AppKeys = string | readonly [current: string, ...previous: string[]];

/** One purpose's keys, the current one first. @internal */
export type DerivedKeys = readonly [current: Buffer, ...previous: Buffer[]];

/** What a change of key did to one kind of stored value. @internal */
export interface Resealed {
  changed: number;
  /** Those that no key opens, which are left as they are. */
  unreadable: number;
}

const MAX_PREVIOUS = 10;

/** `key` and then those of `APP_PREVIOUS_KEYS`, which has commas between them. */
export function readAppKeys(env: Env, key: string): AppKeys {
  const given = env.secret("APP_PREVIOUS_KEYS")?.split(",") ?? [];
  const previous = new Set(given.map((each) => each.trim()).filter((each) => each !== "" && each !== key));
  if (previous.size > MAX_PREVIOUS || [...previous].some((each) => each.length < 32)) {
    const rule = `must be up to ${MAX_PREVIOUS} keys of at least 32 characters, with commas between them.`;
    env.problem("APP_PREVIOUS_KEYS", rule);
  }
  return [key, ...previous];
}

/** The keys as a list, the current one first. @internal */
export const keyList = (keys: AppKeys): Exclude<AppKeys, string> => (typeof keys === "string" ? [keys] : keys);

/** `deriveKey` for each of the app's keys. @internal */
export function deriveKeys(keys: AppKeys, purpose: string): DerivedKeys {
  const [current, ...previous] = keyList(keys);
  return [deriveKey(current, purpose), ...previous.map((key) => deriveKey(key, purpose))];
}

/** `decrypt` with whichever key fits, and whether that is the current one. @internal */
export function decryptWithAny(
  keys: DerivedKeys,
  context: string,
  encrypted: string,
): { text: string; isCurrent: boolean } | undefined {
  for (const key of keys) {
    const text = decrypt(key, context, encrypted);
    if (text !== undefined) return { text, isCurrent: key === keys[0] };
  }
  return undefined;
}
