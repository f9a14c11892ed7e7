import { z } from "zod";
import type { Key } from "#framework/container";
import { AppError, ValidationError } from "#framework/errors";
import { urlOf } from "#framework/fields/internal";
import {
  defineMiddleware,
  finder,
  page,
  type Request,
  type Response,
  type RouteGroup,
  redirect,
  stream,
} from "#framework/http";
import type { Model } from "#framework/orm";
import type { Session } from "#framework/session";
import { csvStream, SHEET_LIMITS } from "#framework/sheets/internal";
import type { Content, Html } from "#framework/view";
import type { Actor } from "../access/actor.ts";
import { wording } from "../views/wording.ts";
import type { Imports } from "./imports.ts";
import { isRunning, type Pending } from "./pending.ts";
import { refusedFile } from "./refused-file.ts";
import { type Asks, CSV, Formats, loose, parentIn, XLSX } from "./route-parts.ts";
import { REPORTS_ON_A_PAGE } from "./views/changes.ts";
import { importStatus } from "./views/status.ts";
import { uploadForm } from "./views/upload.ts";

const SHOWN_ERRORS = 100;

const StatusQuery = z.object({ page: z.int().min(1).default(1) });
const Proceeding = z.object({
  formats: Formats,
  match: z.string().max(64).optional(),
  /** The match of the preview that the form was on. */
  previewed: z.string().max(64).optional(),
  recheck: z.boolean(),
});

type WithPending<More = unknown> = Asks & { imports: Imports; pending: Pending } & More;

async function slice<T>(items: AsyncIterable<T>, skipped: number, count: number): Promise<T[]> {
  const taken: T[] = [];
  let seen = 0;
  for await (const item of items) if (++seen > skipped && taken.push(item) === count) break;
  return taken;
}

const takesFile = defineMiddleware("takesFile", (_request, next) => next(), {
  fileBytes: SHEET_LIMITS.csvBytes,
  errors: [413, 415],
});

/** Adds the pages under `/import`: choosing a file, what will happen, and the progress. Guard the group for writing. */
export function importPages<M extends Model, Context extends Actor<M> & { session: Session }>(
  group: RouteGroup<Context>,
  model: M,
  service: Key<Imports>,
  layout: (request: Request<NoInfer<Context>>, title: string, buttons: Content, content: Content) => Html,
): void {
  // The group's guards give what the layout needs.
  addImportPages(loose(group), model, [service, (imports) => imports], layout as Frame);
}

type Frame = (request: Request, title: string, buttons: Content, content: Content) => Html;

/** `importPages`, with the `Imports` that some service has. */
export function addImportPages<Service>(
  group: ReturnType<typeof loose>,
  model: Model,
  [service, importsOf]: [Key<Service>, (service: Service) => Imports],
  layout: Frame,
): void {
  const [pages, name] = [group.group("/import"), `${model.display?.name}.import`];
  const imports = finder(service, async (made) => importsOf(made));
  const pending = finder(service, async (made, request: Asks) => {
    const found = await importsOf(made).find(request, Object(request.params).id);
    return Object.entries(parentIn(request, model)).every(([key, id]) => found?.details.fixed[key] === id)
      ? found
      : undefined;
  });
  const bind = { imports, pending };
  const show = (request: Asks, content: Content): Response => {
    const title = request.t.message(":Many: import", { Many: wording(request, model).many });
    return page(layout(request, title, undefined, content));
  };
  const toStatus = (request: Asks, id: number): Response => redirect(urlOf(request, model, "import.show", { id }));

  async function upload(request: Asks & { imports: Imports }): Promise<Response> {
    let id: number | undefined;
    for await (const file of request.incomingFiles()) {
      if (file.name === "" || id) continue;
      id = await request.imports.add(request, file, parentIn(request, model)).catch((error) => {
        const isFiles = error instanceof AppError && [413, 415, 422].includes(error.status);
        throw isFiles ? new ValidationError({ file: [request.t.message(...error.phrase)] }) : error;
      });
    }
    if (!id) throw new ValidationError({ file: ["Choose a file."] });
    return toStatus(request, id);
  }

  async function status(request: WithPending<{ query: z.output<typeof StatusQuery> }>): Promise<Response> {
    const { imports, pending, query } = request;
    if (isRunning(pending)) return show(request, importStatus(request, model, pending)).header("refresh", "2");
    const errors = await slice(imports.notesOf(pending, "errors"), 0, SHOWN_ERRORS);
    const reports = await slice(
      imports.notesOf(pending, "reports"),
      (query.page - 1) * REPORTS_ON_A_PAGE,
      REPORTS_ON_A_PAGE,
    );
    return show(request, importStatus(request, model, pending, { errors, reports, page: query.page }));
  }

  function allErrors({ t, imports, pending }: WithPending): Response {
    async function* rows(): AsyncGenerator<[number, string]> {
      for await (const { row, message } of imports.notesOf(pending, "errors")) yield [row, message];
    }
    const headings = [t.message("Row"), t.message("Problem")];
    return stream(() => csvStream(headings, rows(), { locale: t.locale }), CSV).download("refused-rows.csv");
  }

  function refusedRows({ t, imports, pending }: WithPending): Response {
    const { name, preview } = pending.details;
    const [type, ending] = preview?.tab ? [XLSX, "xlsx"] : [CSV, "csv"];
    const file = (): AsyncGenerator<Uint8Array> => refusedFile(preview, imports.notesOf(pending, "errors"), t);
    return stream(file, type).download(`${name.replace(/(-refused)?\.\w+$/, "")}-refused.${ending}`);
  }

  // Only what was seen is confirmed: an answer that comes twice, or a match that has just been chosen, gets its preview.
  async function proceed(request: WithPending<{ body: z.output<typeof Proceeding> }>): Promise<Response> {
    const { imports, pending, body } = request;
    const checked = pending.details.match;
    const { formats, match = checked, previewed = checked, recheck } = body;
    if (Object.keys(formats).length > 0) await imports.answer(request, pending, formats);
    else if (match !== undefined && match !== checked) await imports.rematch(request, pending, match);
    else if (previewed === checked && !recheck) await imports.confirm(pending);
    return toStatus(request, pending.id);
  }

  pages.get("/", (request) => show(request, uploadForm(request, model)), { name });
  pages.post("/", upload, { name: `${name}.store`, middleware: [takesFile], bind: { imports } });
  pages.get("/{id:int}", status, { name: `${name}.show`, bind, query: StatusQuery });
  pages.get("/{id:int}/errors", allErrors, { name: `${name}.errors`, bind });
  pages.get("/{id:int}/refused", refusedRows, { name: `${name}.refused`, bind });
  pages.post("/{id:int}", proceed, { name: `${name}.proceed`, bind, body: Proceeding });
}
