// SQLITE_IOERR and SQLITE_FULL.
const SQLITE_CODES = [10, 13];

/**
 * Whether an error, or one of its causes, is the disk failing the database or the cache, which every request needs.
 * One upload that doesn't fit says nothing of the others.
 */
export function isDiskFault(error: unknown, depth = 0): boolean {
  if (!(error instanceof Error) || depth > 5) return false;
  return SQLITE_CODES.includes(Object(error).errcode & 0xff) || isDiskFault(error.cause, depth + 1);
}
