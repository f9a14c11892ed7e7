import { UsageError } from "#framework/errors";
import { FORM_TYPE, MULTIPART_TYPE } from "./read-body.ts";

/** What a route takes as a body that is not parsed, such as a CSV file. */
export interface ByteBody {
  /** Content types in lower case, with no parameters: `["text/csv"]`. Any other gets 415. */
  readonly types: readonly string[];
  /** A larger body gets 413. The route gets it in memory, so this is at most 64 MiB. */
  readonly limitBytes: number;
  /** The route gets no `body`, and reads `request.wholeBytes()` in pieces. @internal */
  readonly inPieces?: boolean;
}

const MAX_BYTES = 64 * 1024 * 1024;

/** Stops the boot for a `bytes` option that could not work. */
export function checkByteBody(label: string, { types, limitBytes }: ByteBody): void {
  if (!Number.isInteger(limitBytes) || limitBytes < 1 || limitBytes > MAX_BYTES) {
    const fix = `Give 1 to ${MAX_BYTES}. For more, use acceptFiles or request.bodyStream().`;
    throw new UsageError("BAD_ROUTE", `${label} has a limitBytes of ${limitBytes}.`, fix);
  }
  const isUsable = (type: string): boolean =>
    /^[a-z]+\/[a-z\d.+-]+$/.test(type) && !FORM_TYPE.test(type) && !MULTIPART_TYPE.test(type);
  if (types.length === 0 || !types.every(isUsable)) {
    const fix = 'List whole types in lower case, such as "text/csv". A form is read with the body option.';
    throw new UsageError("BAD_ROUTE", `${label} can't take bytes of the types [${types.join(", ")}].`, fix);
  }
}
