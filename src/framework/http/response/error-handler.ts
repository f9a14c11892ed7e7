import type { Clock } from "#framework/clock";
import { AppError, ConflictError, type FieldErrors, ValidationError } from "#framework/errors";
import type { Events } from "#framework/events";
import { isShed } from "#framework/fairness";
import { type Logger, redact, redactText } from "#framework/log";
import type { Html } from "#framework/view";
import { ExceptionThrown, factsOf } from "../events.ts";
import { translated } from "../forms/form.ts";
import { nodeHttp } from "../node-http.ts";
import { loggedPath } from "../request/logged-path.ts";
import type { Request } from "../request/request.ts";
import { isDiskFault } from "./disk-fault.ts";
import { bareJson, page, Response } from "./response.ts";

/** What an error page may show. */
export interface Problem {
  status: number;
  /** Such as `WORKSPACE_SUSPENDED`. */
  type?: string;
  title: string;
  message: string;
  fields: FieldErrors;
}

/** The app's view of an error, for a request that doesn't want JSON. */
export type ErrorPage = (request: Request, problem: Problem) => Html;

interface Options {
  log: Logger;
  clock: Clock;
  events: Events;
  errorPage: ErrorPage;
  /** The page for a server error in development. With it, the API gives the stack too. Only local requests get either. */
  debugPage?: (request: Request, thrown: unknown) => Html;
}

const MAX_INPUT_LENGTH = 2000;

/** Turns whatever was thrown into the JSON envelope or a page, and logs server errors. */
export class ErrorHandler {
  readonly #options: Options;
  #diskFaultAt = Number.NEGATIVE_INFINITY;

  constructor(options: Options) {
    this.#options = options;
  }

  /** How long ago a request last failed because the disk didn't take a write. @internal */
  get sinceDiskFaultMs(): number {
    return performance.now() - this.#diskFaultAt;
  }

  respond(request: Request, thrown: unknown): Response {
    const { log, errorPage, debugPage } = this.#options;
    const error = thrown instanceof AppError ? thrown : new AppError(500, "INTERNAL_ERROR", messageOf(thrown));
    const ours = error.status >= 500;
    const isFault = ours && !isShed(error);
    if (isFault) this.#report(request, error.status, thrown);
    const debugging = isFault && debugPage && request.maySeeDevPages();
    const problem: Problem = {
      status: error.status,
      type: error.type,
      title: request.t.message(nodeHttp.STATUS_CODES[error.status] ?? "Error"),
      message: ours && !debugging ? request.t.message(publicMessage(error.status)) : request.t.message(...error.phrase),
      fields: error instanceof ValidationError ? translated(request, error.fields) : {},
    };
    let response: Response;
    try {
      if (request.wantsJson)
        response = this.#envelope(request, error, problem, debugging ? traceOf(thrown) : undefined);
      else response = page(debugging ? debugPage(request, thrown) : errorPage(request, problem), problem);
    } catch (failure) {
      log.error("The error could not be shown", { error: failure });
      const text = `${problem.title}\n${problem.message}\n`;
      response = new Response(problem.status, text, { "content-type": "text/plain; charset=utf-8" });
    }
    Object.assign(response.headers, error.headers);
    return response.header("cache-control", "no-store");
  }

  #report(request: Request, status: number, thrown: unknown): void {
    const { log, events, debugPage } = this.#options;
    if (isDiskFault(thrown)) this.#diskFaultAt = performance.now();
    log.error(`${request.method} ${loggedPath(request)} failed`, {
      request: debugPage && inputOf(request),
      error: thrown,
    });
    if (!events.hasListeners(ExceptionThrown)) return;
    const { name = "Error", stack } = thrown instanceof Error ? thrown : {};
    const error = { name, message: redactText(messageOf(thrown)), stack: stack && redactText(stack) };
    events.notify(ExceptionThrown, { ...factsOf(request), path: loggedPath(request), status, error });
  }

  #envelope(request: Request, failure: AppError, { status, message }: Problem, trace: string | undefined): Response {
    const { type } = failure;
    const hasFields = failure instanceof ValidationError || failure instanceof ConflictError;
    const details = hasFields && failure.fields ? translated(request, failure.fields) : failure.details;
    if (request.errorFormat) {
      const fields = hasFields && failure.fields ? translated(request, failure.fields) : {};
      return request.errorFormat.answer({
        status,
        type,
        message,
        fields,
        details: (status < 500 && !hasFields && details) || {},
      });
    }
    const error = {
      code: status,
      type,
      timestamp: this.#options.clock.now(),
      request_id: request.id,
      details: status < 500 ? details : trace && { stack: trace.split("\n") },
    };
    return bareJson({ success: false, message, error }, status);
  }
}

/** What a request asked for, and who did, so that its failure can be repeated in development. */
function inputOf(request: Request): object {
  const { user, tenant, body } = Object(request);
  const query = request.search ? Object.fromEntries(new URLSearchParams(request.search)) : undefined;
  return { route: request.route, user: user?.id, tenant: tenant?.id, query: cutShort(query), body: cutShort(body) };
}

// A sign-in's `code` is a secret by its place, not its name.
function cutShort(input: unknown): unknown {
  const text = JSON.stringify(redact(input), (key, value) => (key === "code" ? "[redacted]" : value));
  return text && (text.length > MAX_INPUT_LENGTH ? `${text.slice(0, MAX_INPUT_LENGTH)}…` : JSON.parse(text));
}

const messageOf = (thrown: unknown): string =>
  thrown instanceof Error ? thrown.message : "Something that is not an Error was thrown.";

const publicMessage = (status: number): string =>
  status === 503 ? "The service is unavailable for a moment. Try again shortly." : "Something went wrong on our side.";

function traceOf(thrown: unknown, depth = 0): string | undefined {
  if (!(thrown instanceof Error) || depth > 5) return undefined;
  const cause = traceOf(thrown.cause, depth + 1);
  return cause ? `${thrown.stack}\nCaused by ${cause}` : thrown.stack;
}
