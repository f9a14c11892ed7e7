import { ConflictError, ForbiddenError, NotFoundError, UsageError } from "#framework/errors";
import { changesOf, type Field, type Fields, type InputOf, inputOf, type ValuesOf } from "#framework/fields/internal";
import type { Reader, Translator } from "#framework/i18n";
import type { CursorPage, Model, NewRowOf, Page, Query, RowOf } from "#framework/orm";
import type { JobContext } from "#framework/queue";
import { type Schema, validate } from "#framework/validation";
import type { Access } from "../access/access.ts";
import type { Actor, AnyActor } from "../access/actor.ts";
import { hideFields } from "../access/field-rights.ts";
import { mayRead } from "../access/rights.ts";
import { listShares, type Share, setShare } from "../access/shares.ts";
import { visibleRows } from "../access/visible-rows.ts";
import { type Abilities, abilitiesOf } from "../actions/abilities.ts";
import { type Action, type ActionOptions, type Actions, actionMovingTo, actionOf } from "../actions/action.ts";
import { type BulkPayload, BulkRuns, type BulkTask } from "../actions/bulk-runs.ts";
import { runAction } from "../actions/run-action.ts";
import type { RecordOf } from "../api.ts";
import type { DocumentLayout } from "../documents/record-document.ts";
import { type RecordPdf, recordPdf, type WorkspaceSender, workspaceSender } from "../documents/record-pdf.ts";
import { type HistoryEntry, readHistory } from "../history/read-history.ts";
import type { ListQuery } from "../list-query.ts";
import type { Payload as ImportPayload } from "../sheets/import-job.ts";
import { Imports } from "../sheets/imports.ts";
import { type Summary, summaryOf } from "../summaries/summary.ts";
import type { SummaryQuery } from "../summaries/summary-query.ts";
import { zoneOf } from "./defaults.ts";
import { findRecord } from "./find.ts";
import type { Hooks } from "./hooks.ts";
import { listRowsAfter, matching, type Narrowing } from "./list.ts";
import { type ListFilter, type ListFilters, withFilters } from "./list-filters.ts";
import type { RecordWriter } from "./record-writer.ts";
import { Records } from "./records.ts";
import { type Loose, type Rows, rowsOf, type ServiceParts } from "./scope.ts";
import { type Lock, withLock } from "./turns.ts";
import { asNarrowing, asQuery, asRecord, asRow, type StatusOf } from "./typed.ts";

type Filled<F extends Fields> = Partial<ValuesOf<F>> | undefined;

/**
 * What a feature's service extends. To `Records` it adds actions, filters, a lock, history, shares, summaries and a PDF. Every page, API
 * route, import and bulk action of `recordRoutes` goes through it.
 */
export class RecordService<M extends Model, F extends Fields> extends Records<M, F> {
  declare readonly parts: ServiceParts;
  /** By name, each made by `this.action`. */
  readonly actions: Actions = {};
  /** More filters for the list, its export and its selection, by their names in the address. Each is made by `this.filter`. */
  readonly filters: ListFilters = {};
  /** The order of a list whose address names none. */
  readonly defaultSort: string = "-id";
  /** For a `check` that reads other rows: whose writes take turns. */
  readonly lock: Lock | undefined = undefined;
  /** From `defineDocument`. With it, a record has a PDF. */
  readonly document: DocumentLayout<RecordOf<M, F>> | undefined = undefined;
  /** The schema of a whole record, for its forms, `POST` and imports. */
  readonly input: Schema<object>;
  /** The schema of a `PATCH`. */
  readonly changes: Schema<object>;
  #imports: Imports | undefined;

  constructor(parts: ServiceParts, access: Access<M>, fields: F) {
    super(parts, access.model, fields);
    this.input = inputOf(fields);
    this.changes = changesOf(fields);
  }

  /** Runs one of `actions` on a record, by its permission and its condition: `act(actor, id, this.actions.send, { to })`. */
  async act<Input extends object>(
    actor: Actor<M>,
    id: number,
    action: Action<Input>,
    ...[input]: Record<never, never> extends Input ? [input?: NoInfer<Input>] : [input: NoInfer<Input>]
  ): Promise<RecordOf<M, F>> {
    const named = Object.entries(this.actions).find(([, each]) => each === action);
    if (!named) throw new UsageError("BAD_ACTION", `"${action.label}" is not this service's.`, "List it in actions.");
    const [scope, { model }] = [this.scopeOf(actor), this];
    const row = await this.writingAs(actor, id, (writer) =>
      runAction({ scope, model, writer }, id, named, input ?? {}),
    );
    return asRecord<M, F>(hideFields(scope.actor, this.fields, row));
  }

  /** It refuses a status that one of `actions` moves to. */
  override async move(
    actor: Actor<M>,
    id: number,
    to: StatusOf<F>,
    also?: Partial<NewRowOf<M>>,
  ): Promise<RecordOf<M, F>> {
    const { label } = actionMovingTo(this.actions, String(to)) ?? {};
    if (!label) return super.move(actor, id, to, also);
    throw new ConflictError('Use ":action" for this change.', { values: { action: actor.t?.message(label) ?? label } });
  }

  /** What the access rules and the actions' conditions let the actor do to a record now. */
  abilities(actor: Actor<M>, record: RecordOf<M, F>): Promise<Abilities> {
    return abilitiesOf(this.scopeOf(actor), this.model, this.fields, this.actions, asRow(record));
  }

  /** `list` by a cursor, which is `""` for the first page and then each page's `nextCursor`. It has no total, and a late page is as quick as the first. */
  async listAfter(actor: Actor<M>, cursor: string, asked: ListQuery = {}): Promise<CursorPage<RecordOf<M, F>>> {
    if (!mayRead(actor, this.model)) throw new ForbiddenError();
    const { query, narrow } = this.listingFor(actor, asked);
    const found = await listRowsAfter(this.scopeOf(actor), this.model, this.fields, query, narrow, cursor);
    return { ...found, items: found.items.map((row) => asRecord<M, F>(row)) };
  }

  /** Whether a list has more rows than this. @internal */
  async listsOver(actor: Actor<M>, query: ListQuery, count: number): Promise<boolean> {
    return (await this.#listed(actor, query).countUpTo(count + 1)) > count;
  }

  /** One page of the history of a record that the actor has found, newest first. */
  history(
    actor: Actor<M>,
    record: RecordOf<M, F>,
    paging: { page?: number; perPage?: number } = {},
  ): Promise<Page<HistoryEntry>> {
    return readHistory(this.scopeOf(actor), this.model, this.fields, asRow(record), paging);
  }

  /** Counts and sums the list that `query`'s filters give: `summary(actor, { by: "due:month", sum: "total", status: "sent" })`. */
  async summary(actor: Actor<M>, query: SummaryQuery = {}): Promise<Summary> {
    const listed = await this.#listed(actor, query).narrowed();
    return summaryOf(this.scopeOf(actor), this, listed, query, this.#translator(actor));
  }

  /** A record as its `document` lays it out, in the actor's language or the `reader`'s. It has only what the actor may read. */
  async pdf(actor: Actor<M>, id: number, { reader }: { reader?: Reader } = {}): Promise<RecordPdf> {
    const { model, fields, document } = this;
    if (!document)
      throw new UsageError("NO_DOCUMENT", `The service of "${model.table}" has no document.`, "See docs/documents.md.");
    const record = await this.find(actor, id);
    if (!record) throw new NotFoundError();
    const [scope, { locale }] = [this.scopeOf(actor), this.#translator(actor)];
    const t = this.parts.languages.translator({
      locale: reader?.locale ?? locale,
      time_zone: reader?.time_zone ?? (await zoneOf(scope)),
    });
    return recordPdf(scope, { model, fields, document }, asRow(record), t);
  }

  /** Options for `email.queue` that send a mail under the workspace's name. Replies go to its reply address, or else to the actor. */
  sender(actor: Actor<M>): Promise<WorkspaceSender> {
    return workspaceSender(this.scopeOf(actor));
  }

  /** Whom a record is shared with. Like `share`, it is for the record's author and moderators. */
  async shares(actor: Actor<M>, id: number): Promise<Share[]> {
    const record = await findRecord(this.scopeOf(actor), this.model, {}, (rows) => rows.where("id", id));
    if (!record) throw new NotFoundError();
    return listShares(this.scopeOf(actor), this.model, record);
  }

  /** Lets a member reach a record and its children, or with `null` ends that. They still need the model's permissions. */
  share(actor: Actor<M>, id: number, userId: number, can: Share["can"] | null): Promise<void> {
    const scope = this.scopeOf(actor);
    return this.writingAs(actor, id, async (writer) => setShare(scope, this.model, await writer.lock(id), userId, can));
  }

  /** A query of the live rows that the actor may read, for a sum or a panel. It doesn't hide restricted columns. */
  readableRows(actor: Actor<M>): Query<M> {
    const rows = visibleRows(this.scopeOf(actor), this.model);
    return asQuery<M>(mayRead(actor, this.model) ? rows : rows.whereIn("id", []));
  }

  /** A query of all the workspace's live rows, whoever asks, for a rule that must see what the actor can't. Its writes pass no rule. */
  protected allRows(actor: Actor<M>): Query<M> {
    return asQuery<M>(rowsOf(this.scopeOf(actor), this.model));
  }

  /** Declares an action, for `actions`. */
  protected action<Input extends Fields = Record<never, never>>(
    options: ActionOptions<M, F, Input>,
  ): Action<InputOf<Input>> {
    return actionOf(options);
  }

  /** Declares a filter, for `filters`. The field gives its control and its rule. `narrow` runs when it has a value. */
  protected filter<Value>(
    { spec }: Field<Value, Value>,
    narrow: (rows: Query<M>, value: Value, actor: Actor<M>) => Query<M>,
  ): ListFilter {
    // It is only ever given this service's rows and actors, and a value that has passed the field's rule.
    return { spec, narrow } as object as ListFilter;
  }

  /** Conditions for every list, export and selection, such as leaving out what is archived. To keep rows from someone, use the access rule `rows`. */
  protected narrow(_actor: Actor<M>, rows: Query<M>, _query: ListQuery): Query<M> {
    return rows;
  }

  /**
   * Gives values to store with each create, update and imported row, read-only ones too, such as a rate that is copied
   * from another record. It runs before computed fields and `check`.
   */
  protected fill(
    _actor: Actor<M>,
    _values: ValuesOf<F> & Partial<RowOf<M>>,
    _before: RecordOf<M, F> | undefined,
  ): Filled<F> | Promise<Filled<F>> {
    return undefined;
  }

  /** Runs after a live record has been deleted or purged, in that transaction. It isn't called for its children. */
  protected deleted(_actor: Actor<M>, _record: RecordOf<M, F>): void | Promise<void> {}

  /** @internal */
  override listingFor(actor: Actor<M>, query: ListQuery): { query: ListQuery; narrow: Narrowing } {
    const own = asNarrowing<M>((rows) => this.narrow(actor, rows, query));
    return {
      query: { ...query, sort: query.sort ?? this.defaultSort },
      narrow: (rows) => own(withFilters(rows, this.filters, query, actor)),
    };
  }

  /** @internal */
  override writingAs<T>(
    actor: Actor<M>,
    about: number | object | undefined,
    task: (writer: RecordWriter) => Promise<T>,
  ): Promise<T> {
    return this.inTurn(actor, about, () => super.writingAs(actor, about, task));
  }

  /** Runs `task` with the service's lock, if it has one. @internal */
  inTurn<T>(actor: Actor<M>, about: number | object | undefined, task: () => Promise<T>): Promise<T> {
    return this.lock ? withLock(this.scopeOf(actor), this.model, this.lock, about, task) : task();
  }

  /** @internal */
  override hooksFor(actor: Actor<M>): Hooks {
    const hooks = super.hooksFor(actor);
    const fill: Hooks["fill"] = async (values, before) =>
      this.fill(actor, asRecord<M, F>(values), before && asRecord<M, F>(before));
    return {
      ...hooks,
      fill: this.fill === RecordService.prototype.fill ? undefined : fill,
      deleted: (record) => this.deleted(actor, asRecord<M, F>(record)),
    };
  }

  /** @internal */
  get imports(): Imports {
    this.#imports ??= new Imports({ ...this.parts, records: this, input: this.input });
    return this.#imports;
  }

  /** @internal */
  get bulkRuns(): BulkRuns {
    const { model, fields, parts } = this;
    return new BulkRuns({ model, fields, parts, doerOf: (task) => doerOf(anyService(this), task) });
  }

  /** The handler of its jobs. @internal */
  runJob(payload: ImportPayload | BulkPayload, context: JobContext): Promise<void> {
    return "runId" in payload ? this.bulkRuns.run(payload, context) : this.imports.run(payload, context);
  }

  /** @internal */
  failJob(payload: ImportPayload | BulkPayload, error: unknown): Promise<void> {
    return "runId" in payload ? this.bulkRuns.fail(payload) : this.imports.fail(payload, error);
  }

  #listed(actor: Actor<M>, { by: _by, split: _split, sum: _sum, ...filters }: SummaryQuery): Rows {
    if (!mayRead(actor, this.model)) throw new ForbiddenError();
    const { query, narrow } = this.listingFor(actor, filters);
    return narrow(matching(this.scopeOf(actor), this.model, this.fields, query));
  }

  #translator({ t, user }: Actor<M>): Translator {
    return t ?? this.parts.languages.translator(user);
  }
}

async function doerOf(
  service: AnyService,
  { action, input }: BulkTask,
): Promise<(actor: AnyActor, id: number) => Promise<unknown>> {
  if (action === "delete" || action === "restore") return (actor, id) => service[action](actor, id);
  if (action === "status") return (actor, id) => service.move(actor, id, input.status);
  const own = service.actions[action];
  if (!own) throw new UsageError("BAD_ACTION", `There is no action "${action}" any more.`, "Put it back, and retry.");
  const values = await validate(inputOf(own.input), input);
  return (actor, id) => service.act(actor, id, own, values);
}

/** What a generic class needs to know of a feature's service to name its records. @internal */
export interface SomeService {
  readonly model: Model;
  readonly fields: Fields;
  readonly parts: ServiceParts;
  readonly actions: Actions;
}

/** A record as this service gives it. */
export type RecordIn<S extends SomeService> = RecordOf<S["model"], S["fields"]>;

/** A service whose model the type checker doesn't know. It takes any actor, and plain rows. */
export type AnyService = RecordService<Loose<false>, Fields>;

/** For the code that all features share. The ORM checks every name and value when it runs. */
export const anyService = (service: SomeService): AnyService => service as AnyService;
