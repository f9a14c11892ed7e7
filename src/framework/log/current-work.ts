import { AsyncLocalStorage } from "node:async_hooks";

import type { Span } from "./span.ts";

/** Whom a request or job is for, as far as that is known yet. It is for log lines and events, and never decides anything. */
interface Who {
  user_id?: number;
  tenant_id?: number;
  ip?: string;
}

/** Whose share of the server a request or job uses. It decides who waits, and never what anyone may do. @internal */
export interface Caller {
  /** Such as `workspace 12`. Work that has none is the app's own. */
  readonly party: string | undefined;
  /** The party of the workspace that a request's address names, whether or not it may enter that. */
  readonly namedParty?: string | undefined;
  /** Only for a request, which unlike a job can be refused and can lose its client. */
  readonly client?: WaitingClient;
}

/** What is known of a request, for refusing it or giving it up. @internal */
export interface WaitingClient {
  /** Whether it only reads, and its client has gone without the answer. */
  readonly hasLeft: boolean;
  /** Set by the database. From then on the request is seen through to its end. */
  hasWritten: boolean;
  /** The party for which it was let past the backlog. */
  admittedAs?: string;
  /** Set once it has been refused. */
  refusal?: Error;
  /** Makes it the workspace's own, once a guard has found that it is. */
  enter(tenantId: number): void;
}

/** The request or job being served. @internal */
export interface Work {
  readonly id: string;
  /** The open span, while tracing is on. */
  readonly span?: Span;
  readonly who?: Who;
  readonly caller?: Caller;
}

const storage = new AsyncLocalStorage<Work>();

/** Runs `task`, and all that it starts, as part of `work`. Log lines written there carry its id. @internal */
export const runAs = <T>(work: Work, task: () => T): T => storage.run(work, task);

/** The request or job that the caller is part of, if any. @internal */
export const currentWork = (): Work | undefined => storage.getStore();

/**
 * `runAs` for the rest of a callback that the event loop has just begun, such as a new request's. It costs half as much.
 * @internal
 */
export const continueAs = (work: Work): void => storage.enterWith(work);

/** Adds to what the remaining log lines of this request or job say of whom it is for. @internal */
export function logAs(known: Who): void {
  const who = storage.getStore()?.who;
  if (who) Object.assign(who, known);
}

/** For an event: the address and the user of the request being served, as far as they are known. @internal */
export function askedBy(): { ip?: string; userId?: number } {
  const { ip, user_id: userId } = storage.getStore()?.who ?? {};
  return { ...(ip !== undefined && { ip }), ...(userId !== undefined && { userId }) };
}
