import { createRequire } from "node:module";
import { UsageError } from "./usage-error.ts";

function explain(packageName: string, cause: unknown): never {
  if (!/^(ERR_)?MODULE_NOT_FOUND$/.test(Object(cause).code)) throw cause;
  const problem = `These settings need the package "${packageName}", which is not installed.`;
  throw new UsageError("MISSING_PACKAGE", problem, `Run: npm install ${packageName}`, { cause });
}

/** Runs an import that needs an optional package. If that is missing, the error says what to install. */
export const importOptional = <T>(packageName: string, load: () => Promise<T>): Promise<T> =>
  load().catch((cause) => explain(packageName, cause));

/** The same for code that can't wait, such as a constructor. The caller states the package's type. @internal */
export function requireOptional<T>(packageName: string): T {
  try {
    return createRequire(import.meta.url)(packageName);
  } catch (cause) {
    return explain(packageName, cause);
  }
}
