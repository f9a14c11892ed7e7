import { AppError } from "#framework/errors";
import type { Handler } from "../middleware/middleware.ts";
import { HttpRequest, type Request } from "../request/request.ts";
import type { Response } from "../response/response.ts";
import type { Form } from "./form.ts";

/** A page that was opened as part of another request. */
export interface Reopened {
  request: Request;
  /** `undefined` if the page threw. */
  response: Response | undefined;
  /** The response, if it is a page of HTML with the status 200. */
  page: Response | undefined;
  isNotFound: boolean;
}

/** Opens an address as if by GET, so through that page's own guards and with its records as they are now. */
export async function reopen(from: Request, address: string, form: Form, open: Handler): Promise<Reopened> {
  const request = HttpRequest.forPage(from, address);
  request.form = form;
  try {
    const response = await open(request);
    const { status, headers, body } = response;
    const isPage =
      status === 200 && typeof body === "string" && String(headers["content-type"]).startsWith("text/html");
    return { request, response, page: isPage ? response : undefined, isNotFound: status === 404 };
  } catch (error) {
    const isNotFound = error instanceof AppError && error.status === 404;
    return { request, response: undefined, page: undefined, isNotFound };
  }
}
