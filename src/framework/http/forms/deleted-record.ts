import type { Handler } from "../middleware/middleware.ts";
import type { Request } from "../request/request.ts";
import type { Response } from "../response/response.ts";
import { Form } from "./form.ts";
import { ownFields, pathOf, typedFields } from "./marks.ts";
import { hasReturnedForm, typedText, withAtTop, withUnseen } from "./refusal.ts";
import { reopen } from "./reopen.ts";

// The record is never looked up here. The answer is the same whether it is deleted, is out of the sender's reach or
// never existed, and holds only what the sender typed, so it tells nothing about any record.

/** How to open pages, and find those of other routes. */
export interface Pages {
  open: Handler;
  /** The address of the form that posts to this path, if its route declares one. */
  formOf(path: string): string | undefined;
}

/** For a form whose own page is gone: the form for a new record, filled in, or else the nearest page above. */
export async function pageForDeleted(request: Request, sent: unknown, pages: Pages): Promise<Response | undefined> {
  const parts = request.path.split("/").filter(Boolean);
  const above = parts.map((_, index) => `/${parts.slice(0, index).join("/")}`).slice(1);
  const isEdit = request.method === "PUT" || request.method === "PATCH";
  const newForm = isEdit && (await asNewRecord(request, sent, above.at(-1) ?? "/", pages));
  if (newForm) return newForm;
  const text = "This was deleted, or you no longer have access to it, so nothing was changed.";
  for (const path of above.reverse()) {
    const { page } = await reopen(request, path, new Form({}), pages.open);
    if (page) return withUnseen(request, page, new Form({}, { _: [request.t.message(text)] }), typedFields(sent));
  }
  return undefined;
}

async function asNewRecord(request: Request, sent: unknown, path: string, pages: Pages): Promise<Response | undefined> {
  const address = pages.formOf(path);
  if (!address) return undefined;
  const text =
    "This was deleted while you were editing, or you no longer have access to it. What you typed is below, and saving adds it as a new one.";
  const errors = { _: [request.t.message(text)] };
  const form = new Form({ ...Object(sent), ...ownFields(sent) }, errors, { target: { method: "POST", path } });
  const { page } = await reopen(request, address, form, pages.open);
  const body = String(page?.body);
  if (!page || !hasReturnedForm(body)) return undefined;
  // The form for editing may have fields that this one lacks.
  const controls = new Set(Array.from(body.matchAll(/\sname="([^"]*)"/g), ([, name = ""]) => pathOf(name)[0]));
  const others = Object.entries(typedFields(sent)).filter(([name]) => !controls.has(name));
  return withAtTop(page, typedText(request, Object.fromEntries(others)));
}
