import { z } from "zod";
import { ConflictError, ForbiddenError, ValidationError } from "#framework/errors";
import { type Fields, inputOf, presented, urlOf, type Values } from "#framework/fields/internal";
import { type Finder, finder, json, page, type Request, redirect } from "#framework/http";
import { envelopeOf } from "#framework/openapi";
import { type Schema, validate } from "#framework/validation";
import { html } from "#framework/view";
import { BULK_LIMITS, type BulkActor, type BulkResult, type BulkTask } from "../actions/bulk-runs.ts";
import type { ListQuery } from "../list-query.ts";
import { acceptFields } from "../routing/accept-fields.ts";
import { matching } from "../service/list.ts";
import { linksFor } from "../service/look-ups.ts";
import { namesByIds } from "../service/names.ts";
import type { AnyService } from "../service/record-service.ts";
import { parentIn } from "../sheets/route-parts.ts";
import { wording } from "../views/wording.ts";
import { actionForm } from "./action-views.ts";
import { type BulkChoice, bulkChoices, keyOf } from "./bulk-choices.ts";
import { bulkLabel, bulkStatus, narrowingOf } from "./bulk-views.ts";
import type { ApiSurface, Asking, PageSurface } from "./surfaces.ts";

const Ids = z.array(z.int().min(1)).max(BULK_LIMITS.ids);
const SELECTION = {
  ids: Ids.optional(),
  all: z.boolean().optional().describe("In place of ids: every record that the list's filters in the address match."),
};
const Answer = z.object({
  id: z.int().optional().describe("Of a large selection, which runs as a job."),
  state: z.enum(["running", "done", "failed"]),
  total: z.int(),
  done: z.int(),
  refused: z.int(),
  errors: z.array(z.object({ id: z.int(), message: z.string() })),
});

/** What a page showed of all that match: how many there were, and the last one's id. */
const SHOWN = { shown_count: z.int().optional(), shown_last: z.int().optional() };
const REFUSALS_IN_A_FORM = 5;

type Body = { action: string; ids?: number[]; all?: boolean; shown_count?: number; shown_last?: number } & Values;
type Selecting = Request<BulkActor & { query: ListQuery }>;

function bodyOf({ actions }: AnyService, choices: readonly BulkChoice[], side: "pages" | "api"): Schema<Body> {
  const statuses = choices.flatMap(({ status }) => status ?? []);
  const one = (action: string) => {
    const own = action === "status" ? { status: z.enum(statuses) } : inputOf(actions[action]?.input ?? {}).shape;
    const shape = { ...own, action: z.literal(action), ...SELECTION };
    return side === "api" ? z.strictObject(shape) : z.object({ ...shape, ...SHOWN });
  };
  const [first = "", ...others] = new Set(choices.map(({ action }) => action));
  return z.discriminatedUnion("action", [one(first), ...others.map(one)], "Choose one that exists.");
}

/** The ids that were ticked, or those that the list's filters match now. */
async function selected(
  service: AnyService,
  request: Selecting,
  { ids = [], all }: Pick<Body, "ids" | "all">,
): Promise<number[]> {
  if (!all) return [...new Set(ids)];
  const { model, fields } = service;
  const { query, narrow } = service.listingFor(request, { ...request.query, ...parentIn(request, model) });
  const rows = narrow(matching(service.scopeOf(request), model, fields, query));
  const found = await rows
    .orderBy("id")
    .limit(BULK_LIMITS.all + 1)
    .pluck("id");
  if (found.length <= BULK_LIMITS.all) return found;
  const message = request.t.message("Over :count records match. Narrow the list first.", { count: BULK_LIMITS.all });
  throw new ValidationError({ all: [message] });
}

/** A list ignores a misspelt or empty filter. With `all`, that would act on rows that were never meant. */
function refuseLostFilters(request: Selecting): void {
  const lost = Object.entries(request.rawQuery).filter(
    ([name, text]) => request.query[name] === undefined || text === "",
  );
  if (lost.length > 0)
    throw new ValidationError(
      Object.fromEntries(lost.map(([name]) => [name, [request.t.message("This is no filter, or has no value.")]])),
    );
}

/** Leaves out the rows that were added after the person saw how many match. */
function asShown(ids: number[], { shown_count = Infinity, shown_last = Infinity }: Body): number[] {
  const older = ids.filter((id) => id <= shown_last);
  if (older.length > shown_count)
    throw new ConflictError("More records match now. Check the number, and confirm again.");
  return older;
}

async function taskOf(
  service: AnyService,
  choices: readonly BulkChoice[],
  request: Selecting & { body: Body },
): Promise<BulkTask> {
  const { action, ids, all, shown_count: _count, shown_last: _last, ...input } = request.body;
  const choice = choices.find((each) => each.action === action && (!each.status || each.status === input.status));
  if (!choice?.isFor(request)) throw new ForbiddenError();
  if (Boolean(all) === Boolean(ids?.length))
    throw new ValidationError({ ids: ["Select some records, or all that match, but not both."] });
  const own = service.actions[action];
  return {
    action,
    input: own ? presented(own.input, input) : input,
    ids: asShown(await selected(service, request, { ids, all }), request.body),
    under: parentIn(request, service.model),
  };
}

const runFinder = ({ key }: PageSurface | ApiSurface): Finder<BulkResult, Request<Asking>> =>
  finder(key, (service, request: Request<Asking>) => service.bulkRuns.find(request, Object(request.params).id));

/** `GET /bulk` asks before `POST /bulk` acts, and `GET /bulk/{id}` shows how that went. */
export function bulkPages(surface: PageSurface): void {
  const { service, key, name, read, has, query } = surface;
  const [{ model, actions }, choices] = [service, bulkChoices(service, has)];
  if (choices.length === 0) return;
  const Asked = z.object({
    bulk_action: z.string().max(200).default(""),
    bulk_ids: Ids.default([]),
    bulk_all: z.boolean(),
  });
  const inputs: Fields = Object.assign({}, ...choices.map(({ action }) => actions[action]?.input));
  const listUrl = (request: Request): string => withQuery(urlOf(request, model, "index"), narrowingOf(request));

  read.get(
    "/bulk",
    async (request) => {
      const { t, pages } = request;
      const { bulk_action, bulk_ids: ids, bulk_all: all } = await validate(Asked, request.rawQuery, { source: "form" });
      const choice = choices.find((each) => keyOf(each) === bulk_action && each.isFor(request));
      const found = await selected(service, request, { ids, all });
      const count = found.length;
      if (!choice || (count === 0 && !request.form.refused)) {
        request.session.flash({ kind: "info", text: t.message("Select some rows, and choose what to do with them.") });
        return redirect(listUrl(request));
      }
      const { action, status } = choice;
      const [label, { input = {}, confirm }] = [
        bulkLabel(request, { model, actions, choices }, choice),
        actions[action] ?? {},
      ];
      const sent = [
        ["action", action],
        ...(status ? [["status", status]] : []),
        ...(all
          ? Object.entries({ all: 1, shown_count: count, shown_last: found.at(-1) ?? 0 })
          : ids.map((id) => ["ids[]", id])),
      ];
      const hidden = [
        sent.map(([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`),
        html`<p>${t.message(":Many selected: :count. Each is checked by itself.", { Many: wording(request, model).many, count })}</p>`,
      ];
      const [parentId] = Object.values(parentIn(request, model));
      const links = await linksFor(service.scopeOf(request), model, input, [], { offer: () => true, parentId });
      const url = withQuery(urlOf(request, model, "bulk"), narrowingOf(request));
      return page(
        pages.frame(
          request,
          label,
          undefined,
          actionForm(request, { label, input, confirm }, { url, back: listUrl(request), links, hidden }),
        ),
      );
    },
    { name: `${name}.bulk`, query },
  );
  read.post(
    "/bulk",
    async (request) => {
      const task = await taskOf(service, choices, request);
      const { id, state, done, total, errors } = await service.bulkRuns.start(request, task, { keep: true });
      // What was typed has gone into no record, so the form comes back with it.
      if (state === "done" && done === 0 && Object.keys(actions[task.action]?.input ?? {}).length > 0) {
        const reasons = errors.slice(0, REFUSALS_IN_A_FORM).map(({ id, message }) => `#${id}: ${message}`);
        throw new ValidationError({
          _: [[request.t.message("Done: :done of :total.", { done, total }), ...reasons].join(" ")],
        });
      }
      if (id) return redirect(urlOf(request, model, "bulk.show", { id }));
      return request.pages.done(
        request,
        request.t.message("Done: :done of :total.", { done, total }),
        listUrl(request),
      );
    },
    { middleware: [acceptFields(model, key, inputs)], query, body: bodyOf(service, choices, "pages") },
  );
  read.get(
    "/bulk/{id:int}",
    async (request) => {
      const { pages, run } = request;
      const names = await namesByIds(
        service.scopeOf(request),
        model,
        run.errors.map(({ id }) => id),
      );
      const shown = page(
        pages.frame(request, wording(request, model).many, undefined, bulkStatus(request, model, run, names)),
      );
      return run.state === "running" ? shown.header("refresh", "2") : shown;
    },
    { name: `${name}.bulk.show`, bind: { run: runFinder(surface) } },
  );
}

const withQuery = (path: string, query: URLSearchParams): string => (query.size > 0 ? `${path}?${query}` : path);

/** `POST /bulk`, and `GET /bulk/{id}` for one that has become a job. */
export function bulkApi(surface: ApiSurface): void {
  const { service, name, read, has, query, tags } = surface;
  const choices = bulkChoices(service, has);
  if (choices.length === 0) return;
  const returns = envelopeOf(Answer);
  const description = `Each record is checked by itself. Over ${BULK_LIMITS.atOnce} become a job: the answer is then 202, with its address in Location.`;
  read.post(
    "/bulk",
    async (request) => {
      if (request.body.all) refuseLostFilters(request);
      const result = await service.bulkRuns.start(request, await taskOf(service, choices, request));
      if (!result.id) return json(result);
      return json(result, { status: 202 }).header("location", `${request.path.replace(/\/$/, "")}/${result.id}`);
    },
    {
      name: `${name}.bulk`,
      query,
      body: bodyOf(service, choices, "api"),
      docs: { tags, summary: "Do one thing to many records", description, returns, status: [200, 202] },
    },
  );
  read.get("/bulk/{id:int}", ({ run }) => json(run), {
    name: `${name}.bulk.show`,
    bind: { run: runFinder(surface) },
    docs: { tags, summary: "See how far a large selection has come", returns },
  });
}
