import type { Clock } from "#framework/clock";
import { currentWork } from "./current-work.ts";
import { dailyFile } from "./daily-file.ts";
import { keepError, keptErrors, type LogEntry } from "./error-file.ts";
import { redact, redactText } from "./redact.ts";
import { type LogLevel, type LogSettings, rankOf } from "./settings.ts";
import { printable, type Terminal } from "./terminal.ts";

type Level = Exclude<LogLevel, "silent">;
type Fields = Record<string, unknown>;

const COLOURS = { debug: "dim", info: "cyan", warn: "yellow", error: "red" } as const;

/** Writes one structured line per entry, with the current request's id, user, tenant and address, and without secrets. */
export class Logger {
  readonly #threshold: number;
  readonly #streamRank: number;
  readonly #daily: { rank: number; append: (time: string, line: string) => void } | undefined;
  readonly #errorFile: string | undefined;
  readonly #format: LogSettings["format"];
  readonly #clock: Clock;
  readonly #terminal: Terminal;

  constructor({ settings, clock, terminal }: { settings: LogSettings; clock: Clock; terminal: Terminal }) {
    const { level, daily, errorFile } = settings;
    this.#streamRank = rankOf(level);
    this.#daily = daily && { rank: rankOf(daily.level), append: dailyFile(daily, (text) => terminal.error(text)) };
    this.#errorFile = errorFile;
    this.#threshold = Math.min(rankOf(level), rankOf(daily?.level ?? level), rankOf(errorFile ? "error" : level));
    this.#format = settings.format;
    this.#clock = clock;
    this.#terminal = terminal;
  }

  debug(message: string, fields?: Fields): void {
    this.#write("debug", message, fields);
  }

  info(message: string, fields?: Fields): void {
    this.#write("info", message, fields);
  }

  warn(message: string, fields?: Fields): void {
    this.#write("warn", message, fields);
  }

  /** Pass the error itself as `{ error }` to get its stack and causes. */
  error(message: string, fields?: Fields): void {
    this.#write("error", message, fields);
  }

  /** An info line that is written whatever the level, such as where the server listens. */
  announce(message: string, fields?: Fields): void {
    this.#print("info", message, fields, true);
  }

  /** Whether entries of this level are written. Ask before building costly fields. */
  writes(level: Level): boolean {
    return rankOf(level) >= this.#threshold;
  }

  /** The newest errors of any process, oldest first, each also as text. None is kept in production. @internal */
  lastErrors(count: number): { entry: LogEntry; text: string }[] | undefined {
    if (!this.#errorFile) return undefined;
    return keptErrors(this.#errorFile)
      .slice(-count)
      .map((entry) => {
        const { time, level: _level, message, ...fields } = entry;
        return { entry, text: `${printable(`${time} ${message}`)}${this.#describe(fields)}` };
      });
  }

  #write(level: Level, message: string, fields?: Fields): void {
    if (this.writes(level)) this.#print(level, message, fields);
  }

  #print(level: Level, message: string, given: Fields = {}, always = false): void {
    const work = currentWork();
    const time = this.#clock.now().toISOString();
    // redact() gives an object for an object.
    const own = redact(given) as Fields;
    // Its own fields come first in the line, and win.
    const fields = { ...own, ...work?.who, ...own, request_id: work?.id, trace_id: work?.span?.traceId };
    const head = { time, level, message: redactText(message) };
    // The head is spread twice: first for its place in the line, last so that no field replaces it.
    const json = (): string => JSON.stringify({ ...head, ...fields, ...head });
    if (this.#daily && rankOf(level) >= this.#daily.rank) this.#daily.append(time, json());
    if (this.#errorFile && level === "error") keepError(this.#errorFile, json());
    if (!always && rankOf(level) < this.#streamRank) return;
    const line = this.#format === "json" ? json() : this.#text(time, level, head.message, fields);
    if (this.#terminal.logsAside) this.#terminal.error(line);
    else this.#terminal.line(line);
  }

  #text(time: string, level: Level, message: string, fields: Fields): string {
    const label = this.#terminal.style(COLOURS[level], level.padEnd(5));
    return `${time.slice(11, 19)} ${label} ${printable(message)}${this.#describe(fields)}`;
  }

  #describe(fields: Fields): string {
    let pairs = "";
    let stacks = "";
    for (const [name, value] of Object.entries(fields)) {
      if (value === undefined) continue;
      if (hasStack(value)) stacks += stackOf(value);
      else pairs += ` ${name}=${typeof value === "string" && /^\S+$/.test(value) ? value : JSON.stringify(value)}`;
    }
    return this.#terminal.style("dim", printable(pairs)) + stacks;
  }
}

type LoggedError = { stack: string; cause?: unknown };

const hasStack = (value: unknown): value is LoggedError => typeof Object(value).stack === "string";

function stackOf({ stack, cause }: LoggedError, prefix = ""): string {
  const lines = `${prefix}${stack}`.split("\n").map((line) => `\n    ${printable(line)}`);
  return lines.join("") + (hasStack(cause) ? stackOf(cause, "Caused by ") : "");
}
