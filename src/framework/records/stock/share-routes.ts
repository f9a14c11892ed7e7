import { z } from "zod";
import { User } from "#framework/accounts";
import { ValidationError } from "#framework/errors";
import { empty, json } from "#framework/http";
import { envelopeOf } from "#framework/openapi";
import { idOfTyped } from "../service/typed-names.ts";
import type { ApiSurface, PageSurface } from "./surfaces.ts";

const Can = z.object({ can: z.enum(["read", "write"]) });
const Typed = Can.extend({ member: z.string().trim().min(1).max(300) });
const Share = Can.extend({ user_id: z.int(), name: z.string() });

/** `PUT` and `DELETE /{id}/shares/{user_id}`, and `POST /{id}/shares` for the form that names a member. */
export function sharePages({ service, name, read, item, record }: PageSurface): void {
  const [shares, bind] = [read.group(`${item}/shares`), { record }];
  const saved = "Sharing saved.";
  shares.post(
    "/",
    async (request) => {
      const userId = await idOfTyped(service.scopeOf(request), User, request.body.member);
      await service.share(request, request.record.id, userId ?? 0, request.body.can).catch((error) => {
        throw error instanceof ValidationError ? new ValidationError({ member: error.fields.user_id ?? [] }) : error;
      });
      return request.pages.done(request, request.t.message(saved), request.record);
    },
    { name: `${name}.shares`, bind, body: Typed },
  );
  shares.put(
    "/{user_id:int}",
    async (request) => {
      await service.share(request, request.record.id, request.params.user_id, request.body.can);
      return request.pages.done(request, request.t.message(saved), request.record);
    },
    { bind, body: Can },
  );
  shares.delete(
    "/{user_id:int}",
    async (request) => {
      await service.share(request, request.record.id, request.params.user_id, null);
      return request.pages.done(request, request.t.message(saved), request.record);
    },
    { bind },
  );
}

export function shareApi({ service, name, read, item, record, tags }: ApiSurface): void {
  const [shares, bind] = [read.group(`${item}/shares`), { record }];
  shares.get("/", async (request) => json(await service.shares(request, request.record.id)), {
    name: `${name}.shares`,
    bind,
    docs: { tags, summary: "List whom one record is shared with", returns: envelopeOf(z.array(Share)) },
  });
  shares.put(
    "/{user_id:int}",
    async (request) => {
      const [{ id }, { user_id }] = [request.record, request.params];
      await service.share(request, id, user_id, request.body.can);
      return json((await service.shares(request, id)).find((share) => share.user_id === user_id));
    },
    {
      name: `${name}.shares.update`,
      bind,
      body: Can,
      docs: { tags, summary: "Share one record with a member", returns: envelopeOf(Share) },
    },
  );
  shares.delete(
    "/{user_id:int}",
    async (request) => {
      await service.share(request, request.record.id, request.params.user_id, null);
      return empty();
    },
    { name: `${name}.shares.destroy`, bind, docs: { tags, summary: "Stop sharing one record with a member" } },
  );
}
