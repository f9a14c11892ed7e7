import { AppError } from "#framework/errors";
import type { Request } from "../request/request.ts";
import type { ErrorHandler } from "../response/error-handler.ts";
import { localPath } from "../response/local-path.ts";
import type { Response } from "../response/response.ts";
import { type Pages, pageForDeleted } from "./deleted-record.ts";
import { Form } from "./form.ts";
import type { FormPage } from "./form-page.ts";
import { markOf } from "./marks.ts";
import { asRefusal, refusedForm, shownBack, withUnseen } from "./refusal.ts";
import { reopen } from "./reopen.ts";

/** The `type` of the error for a form that was opened before its visitor signed in or out. @internal */
export const SESSION_CHANGED = "SESSION_CHANGED";

/** What a file may be refused with. */
const FILE_STATUSES = [413, 415, 422];

/** The address to show a refused form at: the declared page, with the query that it had, or else the form's own. */
export function addressOfForm(request: Request, sent: unknown, declared: FormPage | undefined): string | undefined {
  const [own, path] = [markOf(sent)?.page, declared?.pathFor(request.params)];
  return path === undefined || own?.split("?")[0] === path ? own : path;
}

/** The answer to a form that was refused anywhere on its route: its page, or else the error page with the typed text. */
export async function showAgain(
  request: Request,
  error: unknown,
  { pages, declared, errors }: { pages: Pages; declared: FormPage | undefined; errors: ErrorHandler },
): Promise<Response> {
  const errorPage = errors.respond(request, error);
  const sent = request.trustedForm;
  if (!sent || request.wantsJson) return errorPage;
  // Only someone who is signed in, and has passed the guards and throttles, may make the server read past its limit.
  if (Object(request).user && error instanceof AppError && FILE_STATUSES.includes(error.status))
    await request.skipFiles();
  const address = addressOfForm(request, sent, declared);
  if (address && error instanceof AppError && (error.status < 500 || error.status === 503)) {
    const shown = await reopen(request, address, refusedForm(request, sent, error), pages.open);
    if (shown.page) return asRefusal(withUnseen(shown.request, shown.page, shown.request.form, shownBack(sent)), error);
    // Whoever has signed in meanwhile has no more use for a guest's form, and its page sends them on.
    if (shown.response?.headers.location && error.type === SESSION_CHANGED && markOf(sent)?.userId === null)
      return toNext(shown.response, address);
    const instead =
      shown.isNotFound &&
      (await wasDeleted(request, error, address, pages)) &&
      (await pageForDeleted(request, sent, pages));
    if (instead) return asRefusal(instead, error);
  }
  return withUnseen(request, errorPage, new Form(), shownBack(sent));
}

/** A second sign-in tab goes where it was going, which may be to its draft. */
function toNext(response: Response, address: string): Response {
  const next = localPath(new URLSearchParams(address.replace(/^[^?]*/, "")).get("next"));
  return next ? response.header("location", next) : response;
}

/** Whether the very page that showed a signed-in user's form is gone. `missing` is an address that is known to be. */
async function wasDeleted(request: Request, error: AppError, missing: string, { open }: Pages): Promise<boolean> {
  const mark = markOf(request.trustedForm);
  // Files are checked before the record is looked up, so their refusal may come before the 404.
  if (!mark || !Object(request).user || ![404, ...FILE_STATUSES].includes(error.status)) return false;
  return mark.page === missing || (await reopen(request, mark.page, new Form({}), open)).isNotFound;
}
