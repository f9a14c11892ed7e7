import { hash } from "node:crypto";
import { z } from "zod";
import type { Key } from "#framework/container";
import { AppError } from "#framework/errors";
import { type Schema, validator } from "#framework/validation";
import type { Handler } from "../middleware/middleware.ts";
import { HttpRequest, type Request } from "../request/request.ts";
import { clientHas } from "../response/if-none-match.ts";
import type { Response } from "../response/response.ts";
import { isGroup, markOf } from "./marks.ts";
import { type Merging, merge, readBase, writeBase } from "./merge.ts";
import { errorAsSent } from "./merged-form.ts";
import { StaleFormError } from "./refusal.ts";

/** How a finder's records are told from their earlier selves. `versioned` in `#framework/orm` makes one. */
export interface Versions {
  readonly service: Key<unknown>;
  /** Whether the API has `ETag`, `If-Match` and `If-None-Match` for them. Forms always carry the version. */
  readonly tagged: boolean;
  /** Names the record among all others, with no space or `=`. */
  nameOf(record: never): string;
  /** Digests with a dot between them: of the record's own columns, and perhaps of what belongs to it. */
  versionOf(record: never): string;
  /** With this, a form that was opened before another's save is merged with it. */
  readonly merging?: Merging;
  /** Runs `task` while nobody else can change the record. */
  hold(service: never, record: never, task: () => Promise<Response>): Promise<Response>;
}

interface Bound {
  name: string;
  versions: Versions;
  /** Looks the record up again, and puts it on the request. */
  refresh(request: Request): Promise<void>;
  make(key: Key<unknown>): unknown;
  /** Whether the route's address is the record's own, and not that of something under it. */
  isItem: boolean;
  /** The route's. */
  body: Schema | undefined;
}

/** What a form with these controls carries about a record: its version, and for a merge, the values that it was opened with. */
export function versionMark(
  { nameOf, versionOf, merging }: Versions,
  record: never,
  controls: ReadonlySet<string>,
): string {
  const base = merging ? ` ${nameOf(record)}/base=${writeBase(merging, record, controls)}` : "";
  return `${nameOf(record)}=${versionOf(record)}${base}`;
}

// A page and its route may load different parts of one record, so only what both know is compared.
const isSame = (one: string, other: string): boolean =>
  one === other || one.startsWith(`${other}.`) || other.startsWith(`${one}.`);

/** Refuses a change that was made to an earlier version of the route's record, and tags answers with the present one. */
export function checkingVersion(run: Handler, { name, versions, refresh, make, isItem, body }: Bound): Handler {
  // The finder that these versions belong to has put it there.
  const recordOf = (request: Request): never => Object(request)[name] as never;
  const isTagged = ({ status, headers }: Response): boolean =>
    versions.tagged && isItem && status === 200 && !headers.etag && String(headers["content-type"]).includes("json");
  // An answer may have more than its record, such as a link that expires. `If-Match` ignores that part of the tag.
  const tag = (request: Request, { body }: Response): string =>
    `"${versions.versionOf(recordOf(request))}~${hash("sha1", String(body), "base64url").slice(0, 12)}"`;
  // Each person's values have passed the schema's rules about several fields, and the two together must too.
  const checkTogether = validator(z.unknown().check(...(Object(body)._zod?.def.checks ?? [])));

  async function runMerged(request: Request<{ body?: unknown }>): Promise<Response> {
    const [{ merging }, record, sent] = [versions, recordOf(request), request.body];
    const base = readBase(versionInForm(await request.rawBody(), `${versions.nameOf(record)}/base`) ?? "");
    if (!merging || !base || !isGroup(sent)) throw new StaleFormError();
    const merged = merge(merging, base, sent, record);
    if (merged.hasConflict) throw new StaleFormError(merged);
    await Promise.try(checkTogether, merged.values, {}).catch(() => Promise.reject(new StaleFormError()));
    try {
      request.body = merged.values;
      return await run(request);
    } catch (error) {
      throw errorAsSent(error, merged);
    } finally {
      request.body = sent;
    }
  }

  return async (request) => {
    if (request.method === "GET" || request.method === "HEAD") {
      const response = await run(request);
      if (!isTagged(response)) return response;
      const etag = tag(request, response);
      const isUnchanged = typeof response.body === "string" && clientHas(request, etag);
      return (isUnchanged ? notModified(response) : response).header("etag", etag);
    }
    const opened = request.isForm
      ? versionInForm(await HttpRequest.bodyOf(request), versions.nameOf(recordOf(request)))
      : undefined;
    const condition = versions.tagged ? request.headers["if-match"] : undefined;
    // The new tag must be that of this very change, so such a change is held even if it has no condition.
    const givesTag = versions.tagged && isItem && request.wantsJson && /^(PUT|PATCH)$/.test(request.method);
    if (opened === undefined && condition === undefined && !givesTag) return run(request);
    return versions.hold(make(versions.service) as never, recordOf(request), async () => {
      await refresh(request);
      const current = versions.versionOf(recordOf(request));
      if (condition !== undefined && !matches(condition, current))
        throw new AppError(412, "PRECONDITION_FAILED", "This has changed since you read it. Read it again.");
      if (opened !== undefined && !isSame(opened, current)) return runMerged(request);
      const response = await run(request);
      if (!givesTag || !isTagged(response)) return response;
      // The change may have put the record out of the finder's or the policy's reach.
      return refresh(request).then(
        () => response.header("etag", tag(request, response)),
        (error) => (error instanceof AppError && error.status < 500 ? response : Promise.reject(error)),
      );
    });
  };
}

function versionInForm(sent: unknown, record: string): string | undefined {
  const listed = markOf(sent) ? String(Object(sent)._version).split(" ") : [];
  return listed.find((each) => each.startsWith(`${record}=`))?.slice(record.length + 1);
}

// A proxy that compresses marks a tag as weak, and the record is the same for all that.
const matches = (condition: string, current: string): boolean =>
  condition.trim() === "*" ||
  condition.split(",").some((each) => isSame(each.trim().replace(/^(W\/)?"|(~[\w-]*)?"?$/g, ""), current));

function notModified(response: Response): Response {
  Object.assign(response, { status: 304, body: undefined });
  delete response.headers["content-type"];
  return response;
}
