import { BadRequestError, type FieldErrors, ValidationError } from "#framework/errors";
import type { Handler } from "../middleware/middleware.ts";
import { parseForm } from "../request/parse-input.ts";
import type { Request } from "../request/request.ts";
import type { Response } from "../response/response.ts";
import type { RouteDefinition } from "../routing/route-group.ts";
import { Form, translated } from "./form.ts";
import { pathOf } from "./marks.ts";
import { asRefusal, withUnseen } from "./refusal.ts";
import { reopen } from "./reopen.ts";

/** A query without the fields that were refused, and a form that holds those. */
type Remainder = { query: URLSearchParams; form: Form };

/** Whether a route shows a list: it is a resource's index, or its query takes the `page` that `pagination` sets. */
export const isList = ({ method, name, query }: RouteDefinition): boolean =>
  method === "GET" && query !== undefined && (name?.endsWith(".index") || "page" in Object(Object(query).shape));

/** Answers a bad filter, order or page number with the list as it is without them, the reasons, and the error's status. */
export const showingRefusedQuery =
  (handle: Handler): Handler =>
  (request) =>
    request.search === "" || request.wantsJson
      ? handle(request)
      : Promise.try(handle, request).catch((error) => listWithReasons(request, error, handle));

async function listWithReasons(request: Request, error: unknown, handle: Handler): Promise<Response> {
  if (!(error instanceof ValidationError || error instanceof BadRequestError)) throw error;
  const remainder =
    error instanceof ValidationError ? withoutInvalid(request, error) : withoutUnreadable(request, error);
  if (!remainder) throw error;
  const { query, form } = remainder;
  // It is another list now, in which that page may not exist.
  query.delete("page");
  const { route, params } = request;
  const address = query.size > 0 ? `${request.path}?${query}` : request.path;
  const shown = await reopen(request, address, form, (page) => handle(Object.assign(page, { route, params })));
  // An export, say, must not be given with a filter left out.
  if (!shown.page) throw error;
  return asRefusal(withUnseen(shown.request, shown.page, form), error);
}

function withoutInvalid(request: Request, { fields }: ValidationError): Remainder | undefined {
  const refused = new Set(Object.keys(fields).map((name) => name.split(".")[0]));
  const sent = [...new URLSearchParams(request.search)];
  const kept = sent.filter(([name]) => !refused.has(pathOf(name)[0]));
  if (kept.length === sent.length) return undefined;
  const typed = Object.entries(request.rawQuery).filter(([name]) => refused.has(name));
  return { query: new URLSearchParams(kept), form: new Form(Object.fromEntries(typed), translated(request, fields)) };
}

// A query that can't be parsed, such as `?q=%80`, has no fields to keep.
function withoutUnreadable(request: Request, error: BadRequestError): Remainder | undefined {
  try {
    parseForm(request.search.slice(1));
    return undefined;
  } catch {
    const errors: FieldErrors = { _: [request.t.message(...error.phrase)] };
    return { query: new URLSearchParams(), form: new Form({}, errors) };
  }
}
