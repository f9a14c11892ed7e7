const NO_ROOM = ["ENOSPC", "EDQUOT", "EFBIG"];
// SQLITE_IOERR and SQLITE_FULL.
const SQLITE_CODES = [10, 13];

/** Whether an error, or one of its causes, is a write that this machine's disk didn't take. */
export function isDiskFault(error: unknown, depth = 0): boolean {
  if (!(error instanceof Error) || depth > 5) return false;
  const { code, errcode } = Object(error);
  return NO_ROOM.includes(code) || SQLITE_CODES.includes(errcode & 0xff) || isDiskFault(error.cause, depth + 1);
}
