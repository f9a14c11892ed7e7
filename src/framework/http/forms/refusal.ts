import { type AppError, ConflictError, type FieldErrors, UploadError, ValidationError } from "#framework/errors";
import { errorsAsSent } from "#framework/validation";
import { type Content, html } from "#framework/view";
import type { Request } from "../request/request.ts";
import type { Response } from "../response/response.ts";
import { Form, translated } from "./form.ts";
import { isGroup, markOf, ownFields, typedFields } from "./marks.ts";
import type { Merged } from "./merge.ts";
import { mergedForm } from "./merged-form.ts";

/** Someone else has changed the record since its form was opened. */
export class StaleFormError extends ConflictError {
  /** There is one if the changes were merged, and some are in conflict. */
  readonly merged: Merged | undefined;

  constructor(merged?: Merged) {
    super("Someone else changed this while you were editing, so yours is not saved yet. Compare the two, and choose.");
    this.merged = merged;
  }
}

function fieldErrorsOf(error: unknown): FieldErrors | undefined {
  if (error instanceof UploadError) return fieldErrorsOf(error.cause);
  return error instanceof ValidationError || error instanceof ConflictError ? error.fields : undefined;
}

/** The form as it was sent, with an error's messages. */
export function refusedForm(request: Request, sent: unknown, error: AppError): Form {
  const fields = fieldErrorsOf(error);
  const text =
    error.status < 500 ? error.phrase : (["The service is unavailable for a moment. Try again shortly."] as const);
  // With a body, the schema has passed, so the error is a rule's or a service's, and counts the rows that they saw.
  const { body } = Object(request);
  const errors = fields
    ? translated(request, body === undefined ? fields : errorsAsSent(fields, body, sent))
    : { _: [request.t.message(text[0], text[1])] };
  const { _version, _draft } = Object(sent);
  const all = { ...Object(sent), ...ownFields(sent) };
  const { typed = all, disputed } =
    error instanceof StaleFormError && error.merged ? mergedForm(all, error.merged) : {};
  return new Form(typed, errors, {
    disputed,
    target: { method: request.method, path: request.path },
    version: typeof _version === "string" ? _version : undefined,
    stale: error instanceof StaleFormError,
    draft: typeof _draft === "string" ? { id: _draft } : undefined,
  });
}

/** A page that shows a refused form again, with the error's status and headers. */
export function asRefusal(response: Response, error: AppError): Response {
  if (response.status !== 200) return response;
  response.status = error.status;
  Object.assign(response.headers, error.headers);
  return response;
}

/** Adds to a page the messages that it has left out, and the typed text if the page has no form for it. @internal */
export function withUnseen(request: Request, response: Response, form: Form, typed?: object): Response {
  const { body, headers } = response;
  if (typeof body !== "string" || !String(headers["content-type"]).startsWith("text/html")) return response;
  // The markup decides, since a view may build a form and then leave it out.
  const isMissing = ([, message]: [string, string]): boolean => !body.includes(html`${message}`.toString());
  const all = Object.entries(form.errors).map(([name, [message = ""]]): [string, string] => [name, message]);
  const messages = (all.every(isMissing) ? all : form.otherErrors().filter(isMissing)).map(
    ([name, message]) => html`<p class="notice error" role="alert">${name !== "_" && `${name}: `}${message}</p>`,
  );
  return withAtTop(response, html`${messages}${!hasReturnedForm(body) && typed && typedText(request, typed)}`);
}

/** Whether a page has the form that was sent. @internal */
export const hasReturnedForm = (body: string): boolean => /<form\b[^>]* data-returned\b/.test(body);

/** Puts content at the start of a page's main part. */
export function withAtTop(response: Response, content: Content): Response {
  const body = String(response.body);
  const opening = /<main\b[^>]*>/.exec(body) ?? /<body\b[^>]*>/.exec(body);
  const at = opening ? opening.index + opening[0].length : 0;
  response.body = body.slice(0, at) + html`${content}`.toString() + body.slice(at);
  return response;
}

/** What to show back of a form. One that was written by hand doesn't say which of its fields are secret. */
export const shownBack = (sent: unknown): object | undefined => markOf(sent) && typedFields(sent);

/** Typed text, for copying. */
export function typedText({ t }: Request, typed: object): Content {
  const rows = leavesOf(typed).map(([name, text]) => html`<div><dt>${name}</dt><dd class="prose">${text}</dd></div>`);
  return (
    rows.length > 0 &&
    html`<section class="card"><h2>${t.message("What you typed is not saved. Copy it if you need it.")}</h2><dl class="details">${rows}</dl></section>`
  );
}

const leavesOf = (fields: object, above = ""): [name: string, text: string][] =>
  Object.entries(fields).flatMap(([name, value]): [string, string][] => {
    if (isGroup(value)) return leavesOf(value, `${above}${name}.`);
    const text = [value].flat().join(", ");
    return text.trim() && name !== "_id" ? [[above + name, text]] : [];
  });
