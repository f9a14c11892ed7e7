import { groupOf, misspeltSetting, settingsLike } from "./nearest-setting.ts";

/** What other frameworks call a setting, with what to set instead. */
const ELSEWHERE: [RegExp, string][] = [
  [/^REDIS_(HOST|PORT|PASS|PASSWORD|USER|USERNAME|DB|DATABASE|URI|DSN)$/, "REDIS_URL"],
  [/^MEMCACHED?_(HOST|PORT|URL)$/, "MEMCACHED_SERVERS"],
  [/^QUEUE_(CONNECTION|BACKEND|ADAPTER)$/, "QUEUE_DRIVER"],
  [/^CACHE_(STORE|BACKEND|ADAPTER|DEFAULT)$/, "CACHE_DRIVER"],
  [/^(DB|DATABASE)_(CONNECTION|ENGINE|TYPE|CLIENT|ADAPTER|DIALECT|DRIVER)$/, "DB_DRIVER"],
  [/^(DB_DATABASE|DATABASE_(NAME|DATABASE))$/, "DB_NAME"],
  [/^(DB|DATABASE)_USER(NAME)?$/, "DB_USER"],
  [/^(DB|DATABASE)_PASS(WORD)?$/, "DB_PASSWORD"],
  [/^DATABASE_HOST$/, "DB_HOST"],
  [/^DATABASE_PORT$/, "DB_PORT"],
  [/^(DB_(URL|URI|DSN)|DATABASE_(URI|DSN))$/, "DATABASE_URL"],
  [/^(DB|DATABASE)_(\w+_)?(POOL|MAX_CONNECTIONS|CONNECTION_LIMIT)$/, "DB_POOL_SIZE"],
  [/^(DB|DATABASE)_SSL(_?MODE)?$/, "DB_TLS"],
  [/^(MAIL_(MAILER|DRIVER|TRANSPORT|URL)|MAILER_DSN|SMTP_(HOST|URL)|EMAIL_HOST)$/, "MAIL_HOST"],
  [/^(SMTP|EMAIL)_PORT$/, "MAIL_PORT"],
  [/^(MAIL|SMTP)_USER(NAME)?$/, "MAIL_USERNAME"],
  [/^(MAIL|SMTP)_PASS(WORD)?$/, "MAIL_PASSWORD"],
  [/^MAIL_FROM$/, "MAIL_FROM_ADDRESS"],
  [/^((JWT|APP|SESSION|COOKIE)_SECRET(_KEY)?|SECRET_KEY(_BASE)?|JWT_KEY)$/, "APP_KEY"],
  [/^JWT_(TTL|EXPIRES_IN|EXPIRATION)$/, "JWT_ACCESS_TTL"],
  [/^SESSION_(LIFETIME|TTL|TIMEOUT)$/, "SESSION_IDLE_SECONDS"],
  [/^APP_DEBUG$/, "APP_ENV"],
  [/^APP_PORT$/, "PORT"],
  [/^APP_HOST$/, "HOST"],
  [/^LOG_CHANNEL$/, "LOG_CHANNELS"],
  [/^FILESYSTEM_(DISK|DRIVER)$/, "FILES_DRIVER"],
  [/^AWS_BUCKET$/, "S3_BUCKET"],
];
const OURS = /^(APP|DB|DATABASE|MAIL|QUEUE|CACHE|SESSION|JWT|REDIS|S3|FILES|LOG)_/;
// A desktop's, and Kubernetes's and Docker's links to other services.
const FOREIGN = /^SESSION_MANAGER$|_SERVICE_(HOST|PORT)|_PORT_\d+_(TCP|UDP)/;

/** Whether it is a setting that goes unread when `DATABASE_URL` is set. */
export const isOutranked = (name: string): boolean => /^DB_(DRIVER|NAME|HOST|PORT|USER|PASSWORD)$/.test(name);

/** A warning for each of these variables that looks like one of those that were `read`, and isn't. */
export function unreadVariables(variables: readonly [string, string | undefined][], read: readonly string[]): string[] {
  return variables.flatMap(([name, value]) => {
    if (!value || value.startsWith("tcp://") || read.includes(name) || isOutranked(name) || FOREIGN.test(name))
      return [];
    const advice = adviceOn(name, read);
    return advice ? `${name} is not read. ${advice}` : [];
  });
}

/**
 * What to say of a name that wasn't read, if it was probably meant as a setting. `isKey` is for one from a `.mlc` file,
 * which unlike the environment holds nothing of other programs'. `isAmongSettings` says that its neighbours were read.
 */
export function adviceOn(
  name: string,
  read: readonly string[],
  { isKey = false, isAmongSettings = false } = {},
): string | undefined {
  const meant = ELSEWHERE.find(([spelling]) => spelling.test(name))?.[1];
  if (meant && read.includes(meant)) return `Use ${meant}.`;
  const misspelt = misspeltSetting(name, read);
  if (misspelt) return misspelt;
  const [, group] = OURS.exec(name) ?? [];
  const like = group || isKey ? settingsLike(name, read) : [];
  if (like.length > 0 && like.length <= 3) return `Did you mean ${like.map((each) => `"${each}"`).join(" or ")}?`;
  if (!group && !isAmongSettings) return undefined;
  const siblings = read.filter((each) => each.startsWith(`${groupOf(group ?? "")}_`));
  if (group && siblings.length === 0) return "config.ts doesn't ask for it.";
  return isKey ? ".env.example lists the settings." : `Those that are read are ${siblings.join(", ")}.`;
}
