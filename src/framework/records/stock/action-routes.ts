import { ConflictError, ValidationError } from "#framework/errors";
import { inputOf, parentOf, specsOf, urlOf } from "#framework/fields/internal";
import { page } from "#framework/http";
import { ResourceQuery } from "#framework/openapi";
import { explainRefusal } from "../explain.ts";
import { acceptFields } from "../routing/accept-fields.ts";
import { linksFor } from "../service/look-ups.ts";
import { wording } from "../views/wording.ts";
import { actionForm } from "./action-views.ts";
import { type ApiSurface, needing, type PageSurface } from "./surfaces.ts";

/** `GET` and `POST /{id}/actions/{name}` for each action: its form, and running it. */
export function actionPages({ service, key, guards, name, read, item, record }: PageSurface): void {
  const { model } = service;
  for (const [own, action] of Object.entries(service.actions)) {
    const group = read.group(`${item}/actions/${own}`, needing(guards, action.permission));
    group.get(
      "/",
      async (request) => {
        const { t, pages, record } = request;
        const label = t.message(action.label);
        // A refused form comes back, with what was typed, whatever has become of the record.
        if (!request.form.refused && !(await service.abilities(request, record)).actions[own])
          throw new ConflictError('":action" doesn\'t apply to this record now.', { values: { action: label } });
        const wanted = { offer: () => true, parentId: record[parentOf(model)?.key ?? ""] };
        const links = await linksFor(service.scopeOf(request), model, action.input, [], wanted);
        // An amount in its form is in the record's currency.
        for (const [name, { type }] of specsOf(service.fields))
          if (type === "currency") links.defaults[name] ??= record[name];
        const [url, back] = [urlOf(request, model, `actions.${own}`, record), urlOf(request, model, "show", record)];
        const form = actionForm(request, action, { url, back, links });
        return page(pages.frame(request, label, undefined, form, [[wording(request, model).title(record), back]]));
      },
      { name: `${name}.actions.${own}`, bind: { record } },
    );
    group.post(
      "/",
      async (request) => {
        const after = await service.act(request, request.record.id, action, request.body).catch((error) => {
          // The form has no control to show such a message beside.
          const isOthers =
            error instanceof ValidationError && Object.keys(error.fields).some((name) => !(name in action.input));
          throw isOthers
            ? new ValidationError({ _: [explainRefusal(request.t, { ...service.fields, ...action.input }, error)] })
            : error;
        });
        return request.pages.done(
          request,
          request.t.message(":action: done.", { action: request.t.message(action.label) }),
          after,
        );
      },
      { middleware: [acceptFields(model, key, action.input)], bind: { record }, body: inputOf(action.input) },
    );
  }
}

/** `POST /{id}/actions/{name}` for each action. The answer is the record as it then is. */
export function actionApi({ service, guards, name, read, item, record, resource, tags }: ApiSurface): void {
  for (const [own, action] of Object.entries(service.actions)) {
    read
      .group(`${item}/actions/${own}`, needing(guards, action.permission))
      .post(
        "/",
        async (request) =>
          resource.one(await service.act(request, request.record.id, action, request.body), request.query),
        {
          name: `${name}.actions.${own}`,
          bind: { record },
          query: ResourceQuery,
          body: Object.keys(action.input).length > 0 ? inputOf(action.input) : undefined,
          docs: { tags, summary: action.label, returns: resource.oneSchema, errors: [409] },
        },
      );
  }
}
