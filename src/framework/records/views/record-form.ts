import { controlOf, type Fields, Links, specsOf, urlOf } from "#framework/fields/internal";
import type { Request } from "#framework/http";
import type { Model } from "#framework/orm";
import type { Session } from "#framework/session";
import { form } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { readerOf } from "../access/actor.ts";
import { fieldsFor } from "../access/field-rights.ts";

export type PageRequest = Request<{ session: Session }>;

/** A control for each field that is typed, filled in from the record. Files come last, so no text waits behind one. Far down a page, turn `autofocus` off. */
export function controls(
  request: Request,
  fields: Fields,
  record?: object,
  links = new Links(),
  // A child's form may be far down its parent's page, which must open at the top.
  { autofocus = !links.parentId } = {},
): Html {
  const specs = specsOf(fieldsFor(readerOf(request), fields)).sort(
    ([, a], [, b]) => Number(!!a.upload) - Number(!!b.upload),
  );
  const [first] = specs.find(([, { control, from }]) => control && !from) ?? [];
  const each = specs.map(([name, spec]) => {
    // A link from another row's page names that row.
    const offered = !record && spec.type === "reference" && request.rawQuery[name];
    const saved = Object.hasOwn(Object(record), name) ? Object(record)[name] : (links.defaults[name] ?? spec.blank);
    const value = /^[1-9]\d{0,14}$/.test(String(offered)) ? Number(offered) : saved;
    return controlOf(
      name,
      value,
      { request, spec, links, record: record && { ...record } },
      autofocus && name === first,
    );
  });
  const isScripted = specs.some(([, { type }]) => /^(reference|member|many|lines|currency)$/.test(type));
  const scripts = [
    isScripted && html`<script type="module" src="${request.asset("plainwire/ui.js")}"></script>`,
    html`<script type="module" src="${request.asset("plainwire/keep-typed.js")}" data-keep-typed></script>`,
  ];
  return html`${each}${scripts}`;
}

/** The form that creates a record, or changes this one, around your `content`, with Save and Cancel. */
export function recordForm(
  request: PageRequest,
  model: Model,
  record: object | undefined,
  content: Content,
  { button = request.t.message("Save") } = {},
): Html {
  const { t } = request;
  const action = urlOf(request, model, record ? "update" : "store", record);
  const back: string = (!record && Object(request).parent?.url) || action;
  const buttons = html`<div class="actions"><button>${button}</button><a class="button secondary" href="${back}">${t.message("Cancel")}</a></div>`;
  return html`<div class="card">${form(request, { action, method: record ? "PUT" : "POST" }, [content, buttons])}</div>`;
}
