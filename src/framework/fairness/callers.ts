import { AppError, UnavailableError } from "#framework/errors";
import { type Caller, currentWork, runAs } from "#framework/log";

/** The name under which a workspace's requests and jobs wait. @internal */
export const workspaceParty = (tenantId: number): string => `workspace ${tenantId}`;

/** Whose share the running request or job uses. @internal */
export const currentCaller = (): Caller | undefined => currentWork()?.caller;

/** Runs a task whose result other requests wait for too, so that it isn't refused or given up with this one. @internal */
export function forAllCallers<T>(task: () => T): T {
  const work = currentWork();
  if (!work?.caller?.client) return task();
  const { party, namedParty } = work.caller;
  return runAs({ ...work, caller: { party, namedParty } }, task);
}

/** 503: a request was refused, before it had changed anything, because too many are waiting. @internal */
export class Overloaded extends UnavailableError {}

/** A request was given up because its client has gone. Its status is the one that nginx logs for that. @internal */
export class ClientLeft extends AppError {
  constructor() {
    super(499, "CLIENT_CLOSED_REQUEST", "The request was broken off.");
  }
}

/** Whether an error is load being shed, which comes by the thousand and is no fault of the request's code. @internal */
export const isShed = (error: unknown): boolean => error instanceof Overloaded || error instanceof ClientLeft;
