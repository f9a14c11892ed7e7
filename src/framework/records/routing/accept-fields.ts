import { type FieldErrors, UploadError, ValidationError } from "#framework/errors";
import {
  ADD_TO,
  type Fields,
  fieldsOf,
  type KeptFile,
  NOT_A_CHOICE,
  specsOf,
  Upload,
  type Values,
} from "#framework/fields/internal";
import {
  type Middleware,
  type Next,
  ownFields,
  READ_AS,
  type Request,
  type Response,
  serviceMiddleware,
} from "#framework/http";
import type { Model } from "#framework/orm";
import type { Actor } from "../access/actor.ts";
import { referringIn, targetOf } from "../parts.ts";
import type { Scope } from "../service/scope.ts";
import { dropFiles, keepFile } from "../service/stored-files.ts";
import { idOfTyped } from "../service/typed-names.ts";
import type { Service } from "./finders.ts";

const MAX_TYPED_NAMES = 500;

/**
 * For the routes that save a record: stores a multipart form's files, and looks up the names that were typed for its
 * references. The route's `body` schema then sees both. If the request fails, the files are removed again.
 */
export function acceptFields<M extends Model, F extends Fields>(
  model: M,
  service: Service<NoInfer<M>, F>,
  fields: Fields = fieldsOf(model),
): Middleware<unknown, Actor<M>> {
  const fileBytes = specsOf(fields).reduce((sum, [, { upload }]) => sum + (upload?.maxBytes ?? 0), 0);
  async function handle(scope: Scope, request: Request, next: Next): Promise<Response> {
    const kept = new Map<string, KeptFile>();
    let saved = false;
    try {
      const errors: FieldErrors = {};
      await storeFiles(scope, model, fields, request, kept, errors).catch((error) => {
        throw withFieldErrors(error, errors);
      });
      const sent: Values = Object(await request.rawBody());
      for (const [name, file] of kept) sent[name] = new Upload(file);
      Object.assign(errors, await lookUpNames(scope, model, fields, sent));
      if (Object.keys(errors).length > 0) throw new ValidationError(errors);
      const response = await next();
      saved = response.status < 400;
      return response;
    } finally {
      if (!saved) await dropFiles(scope, [...kept.values()]);
    }
  }
  return serviceMiddleware(
    "acceptFields",
    service,
    (records, request: Request<Actor<M>>, next) =>
      request.isForm ? handle(records.scopeOf(request), request, next) : next(),
    fileBytes > 0 ? { fileBytes, errors: [413] } : undefined,
  );
}

// A file far over its limit makes the whole request too large. That stays a 413, and the form marks the file's field.
function withFieldErrors(error: unknown, errors: FieldErrors): unknown {
  if (!(error instanceof UploadError) || error.status !== 413 || Object.keys(errors).length === 0) return error;
  const [message, values] = error.phrase;
  return new UploadError(message, 413, { values, cause: new ValidationError(errors) });
}

// A refused file doesn't end the reading, so what was typed after it comes back too.
async function storeFiles(
  scope: Scope,
  model: Model,
  fields: Fields,
  request: Request,
  kept: Map<string, KeptFile>,
  errors: FieldErrors,
): Promise<void> {
  const uploads = new Map(specsOf(fields).filter(([, { upload }]) => upload));
  for await (const { field, name, content } of request.incomingFiles()) {
    const spec = uploads.get(field);
    // A browser sends a nameless, empty part for an input with no file chosen.
    if (name === "") continue;
    if (!spec || kept.has(field)) errors[spec ? field : "_"] = ["Send one file for each field that takes one."];
    else {
      try {
        kept.set(field, await keepFile(scope, model, spec, { name, content }));
      } catch (error) {
        if (!(error instanceof UploadError) || error.status === 408) throw error;
        errors[field] = [request.t.message(...error.phrase)];
      }
    }
  }
}

// The typed text stays, for the form to show again. Only the mark beside it changes, to say what it is read as.
async function lookUpNames(scope: Scope, model: Model, fields: Fields, sent: Values): Promise<FieldErrors> {
  const errors: FieldErrors = {};
  const own = ownFields(sent);
  let count = 0;
  for (const { name, spec, within } of referringIn(fields)) {
    const target = targetOf(model, spec);
    if (!target) continue;
    const idOf = async (typed: string): Promise<number | undefined> =>
      ++count <= MAX_TYPED_NAMES && typed.length <= 4100 ? idOfTyped(scope, target, typed) : undefined;
    const added = sent[ADD_TO + name];
    if (spec.type === "many" && typeof added === "string" && added.trim()) {
      const id = await idOf(added);
      if (id) sent[name] = [sent[name] ?? [], String(id)].flat();
      else errors[ADD_TO + name] = [NOT_A_CHOICE];
    }
    const places: [values: Values, marks: Values, mark: string][] = within
      ? Object.entries(Object(sent[READ_AS + within[0]])).map(([key, marks]) => [
          Object(Object(own[within[0]])[key]),
          Object(marks),
          name,
        ])
      : [[own, sent, READ_AS + name]];
    for (const [values, marks, mark] of places) {
      const typed = values[name];
      if (marks[mark] === "name" && typeof typed === "string" && typed.trim())
        marks[mark] = `found ${(await idOf(typed)) ?? "?"}`;
    }
  }
  return errors;
}
