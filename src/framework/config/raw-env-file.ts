import { parse } from "dotenv";
import { UsageError } from "#framework/errors";

type Lines = Readonly<Record<string, string | undefined>>;

/**
 * `ENV_FILE_FORMAT=raw` says that the variables are the lines of a `.env` file, passed on unparsed, as `compose.yaml`
 * has Docker do. This takes off their quotes and comments, except for the names that are `kept`.
 */
export function parseIfRaw(variables: Lines, kept?: Pick<ReadonlySet<string>, "has">): Lines {
  if (variables.ENV_FILE_FORMAT !== "raw") return variables;
  const raw = Object.entries(variables).filter(([name]) => !kept?.has(name));
  const parsed = raw.map(([name, line = ""]) => [name, parseValue(name, line)]);
  return { ...variables, ...Object.fromEntries(parsed), ENV_FILE_FORMAT: undefined };
}

function parseValue(name: string, line: string): string {
  // Compose has never cut red#42 short, as dotenv does, and a database may have been made with that password.
  if (!/^\s*["'`]/.test(line)) return line.replace(/\s#.*/, "").trim();
  if (!/^\s*(["'])(?!.*\1)/.test(line)) return parse(`VALUE=${line}`).VALUE ?? "";
  throw new UsageError(
    "ENV_MULTI_LINE",
    `${name} runs over several lines of .env, and Docker passes on only the first.`,
    "Write it on one line, in double quotes, with \\n for each line break.",
  );
}
