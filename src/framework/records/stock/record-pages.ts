import type { TenantRequest, UserRequest } from "#framework/auth";
import { type Links, offers, pageOf, type Row, urlOf } from "#framework/fields/internal";
import { page, type Response, redirect } from "#framework/http";
import type { Page } from "#framework/orm";
import { type Crumb, pageWith } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import { accessOf, lineageOf } from "../access/access.ts";
import type { Abilities } from "../actions/abilities.ts";
import type { ListQuery } from "../list-query.ts";
import type { Parent } from "../routing/finders.ts";
import { LARGE_READ_ROWS } from "../service/large-reads.ts";
import { type AnyService, anyService, type RecordIn, type SomeService } from "../service/record-service.ts";
import { asRecord, asRow } from "../service/typed.ts";
import { parentIn } from "../sheets/route-parts.ts";
import { link, sheetButtons } from "../sheets/views/upload.ts";
import { listTotals, summaryUrl } from "../summaries/list-totals.ts";
import { controls, recordForm } from "../views/record-form.ts";
import { listButtons, recordList } from "../views/record-list.ts";
import { byline, details, recordButtons } from "../views/record-page.ts";
import { amountsAmong, type Columns } from "../views/record-table.ts";
import { related } from "../views/related.ts";
import { wording } from "../views/wording.ts";
import { actionButtons } from "./action-views.ts";
import { type Bulk, selectionFor } from "./bulk-views.ts";
import { endingAtLimit, pastListLimit } from "./list-limits.ts";
import { historySection, sharingSection } from "./sections.ts";

/** The request of a list's page. */
export type ListRequest<Asking = TenantRequest> = Asking & { query: ListQuery };

/** The request of one record's page or route. */
export type RecordRequest<Record, Asking = TenantRequest> = Asking & { record: Record };

/**
 * A feature's pages. Override a public method to replace a page, or a protected one to replace a part of it. Guards,
 * look-ups and validation have already run. For a user's own rows, `Asking` is `UserRequest`.
 */
export abstract class RecordPages<S extends SomeService, Asking extends UserRequest = TenantRequest> {
  /** Such as `workspaceLayout`. */
  protected abstract readonly layout: (request: Asking, title: string, content: Content, above: Crumb[]) => Html;
  /** Whether adding or deleting a child leads back to its parent's page, which must then list it. */
  protected readonly returnsToParent: boolean = true;
  /** How many rows the list may have to be sorted by a column that has no index, such as a text or a reference. */
  protected readonly maxSortedRows: number = LARGE_READ_ROWS;
  protected readonly service: S;
  readonly #records: AnyService;

  constructor(service: S) {
    this.service = service;
    this.#records = anyService(service);
  }

  async index(request: ListRequest<Asking>): Promise<Response> {
    const { model } = this.#records;
    const query = { ...request.query, ...parentIn(request, model) };
    const instead = await pastListLimit(request, this.#records, query, this.maxSortedRows);
    if (instead) return instead;
    const { found, notice } = endingAtLimit(request, await this.#records.browse(request, query));
    if (found.page > found.lastPage) return redirect(pageWith(request, { page: found.lastPage }));
    const list = await this.list(request, { ...found, items: found.items.map((row) => this.#typed(row)) });
    return page(this.frame(request, wording(request, model).many, this.listButtons(request), [notice, list]));
  }

  async show(request: RecordRequest<RecordIn<S>, Asking>): Promise<Response> {
    const [records, record] = [this.#records, asRow(request.record)];
    const [links, abilities] = [await records.pageLinks(request, record), await records.abilities(request, record)];
    const words = wording(request, records.model);
    const title = records.model.display?.single ? words.many : words.title(record);
    const content = [
      await this.details(request, links),
      await this.sections(request),
      related(request, record, links),
      abilities.share && (await sharingSection(request, records, record)),
      await historySection(request, records, record),
    ];
    return page(this.frame(request, title, this.buttons(request, abilities), content));
  }

  async create(request: Asking): Promise<Response> {
    const form = await this.form(request, undefined, await this.#records.formLinks(request));
    return page(this.frame(request, wording(request, this.#records.model).new, undefined, form));
  }

  async edit(request: RecordRequest<RecordIn<S>, Asking>): Promise<Response> {
    const [{ model }, record] = [this.#records, asRow(request.record)];
    const form = await this.form(request, request.record, await this.#records.formLinks(request, record));
    const [words, href] = [wording(request, model), !model.display?.single && pageOf(request, model, record)];
    return page(this.frame(request, words.edit, undefined, form, href ? [[words.title(record), href]] : []));
  }

  async store(request: Asking & { body: object }): Promise<Response> {
    const record = await this.#records.create(request, { ...request.body, ...parentIn(request, this.#records.model) });
    return this.done(request, wording(request, this.#records.model).created, this.#parentUrl(request) ?? record);
  }

  async update(request: RecordRequest<RecordIn<S>, Asking> & { body: object }): Promise<Response> {
    const record = await this.#records.update(request, asRow(request.record).id, { ...request.body });
    return this.done(request, wording(request, this.#records.model).saved, record);
  }

  async move(request: RecordRequest<RecordIn<S>, Asking> & { body: { status: unknown } }): Promise<Response> {
    const record = await this.#records.move(request, asRow(request.record).id, request.body.status);
    return this.done(request, wording(request, this.#records.model).saved, record);
  }

  async destroy(request: RecordRequest<RecordIn<S>, Asking>): Promise<Response> {
    const [{ model }, record] = [this.#records, asRow(request.record)];
    await this.#records.delete(request, record.id);
    const undo = offers(request, model, "restore") && {
      action: { label: request.t.message("Undo"), url: urlOf(request, model, "restore", record) },
    };
    request.session.flash({ kind: "success", text: wording(request, model).deleted, ...undo });
    return redirect(this.#parentUrl(request) ?? urlOf(request, model, "index"));
  }

  async restore(request: RecordRequest<RecordIn<S>, Asking>): Promise<Response> {
    const record = await this.#records.restore(request, asRow(request.record).id);
    return this.done(request, wording(request, this.#records.model).restored, record);
  }

  async purge(request: RecordRequest<RecordIn<S>, Asking>): Promise<Response> {
    const { model } = this.#records;
    await this.#records.purge(request, asRow(request.record).id);
    return this.done(
      request,
      wording(request, model).purged,
      urlOf(request, model, "index", undefined, { deleted: 1 }),
    );
  }

  /** A whole page of this feature: the layout, a heading with its buttons, and the content. */
  frame(request: Asking, title: string, buttons: Content, content: Content, above: Crumb[] = []): Html {
    const { name = "", url }: Partial<Parent> = Object(request).parent ?? {};
    const header = html`<div class="page-header"><h1>${title}</h1>${buttons && html`<div class="actions">${buttons}</div>`}</div>`;
    return this.layout(request, title, [header, content], url ? [[name, url], ...above] : above);
  }

  /** Says what was done, at an address or on a record's page. If the record has gone out of reach, that is the list. */
  async done(request: Asking, text: string, where: string | { id: number }): Promise<Response> {
    const { model } = this.#records;
    request.session.flash({ kind: "success", text });
    if (typeof where === "string") return redirect(where);
    const mayLeave = lineageOf(model).some(
      ({ rows, owner, author }) => typeof rows === "function" || (owner && owner !== author),
    );
    const isDeleted = Boolean(asRow(where)[model.deletedAt ?? ""]);
    const isGone = isDeleted || (mayLeave && !(await this.#records.find(request, where.id)));
    return redirect(isGone ? urlOf(request, model, "index") : urlOf(request, model, "show", where));
  }

  /** The buttons above the list. */
  protected listButtons(request: ListRequest<Asking>): Content {
    const summary = summaryUrl(request, this.#records);
    return [
      summary && link(summary, request.t.message("Summary")),
      sheetButtons(request, this.#records.model),
      listButtons(request, this.#records.model),
    ];
  }

  /** The list's columns after the title: fields by name, and `{ label, cell }` for your own. By default, the first five short fields and the last three computed amounts. */
  protected columns(_request: ListRequest<Asking>): Columns<RecordIn<S>> | undefined {
    return undefined;
  }

  /** The amounts that have their totals beneath the list. By default, all that are among its columns. */
  protected totals(request: ListRequest<Asking>): readonly string[] {
    return amountsAmong(this.#records.model, this.#records.fieldsSeenBy(request), this.columns(request));
  }

  /** All that is under the list's heading: its filters, its table, its selection and its pages. */
  protected async list(request: ListRequest<Asking>, found: Page<RecordIn<S>>): Promise<Content> {
    const [records, rows] = [this.#records, { ...found, items: found.items.map(asRow) }];
    const { model, filters } = records;
    const query = { ...request.query, ...parentIn(request, model) };
    const links = await records.listLinks(request, rows.items, query);
    const bulk: Bulk | undefined = Object(request).bulk;
    // The columns' cells get back the records that they were given.
    const columns = this.columns(request) as Columns<Row> | undefined;
    return recordList(request, model, rows, links, {
      columns,
      filters,
      selection: bulk && selectionFor(request, bulk, rows),
      ...(await listTotals(request, records, { query, found, amounts: this.totals(request) })),
    });
  }

  /** The buttons of a record's page. */
  protected buttons(request: RecordRequest<RecordIn<S>, Asking>, may: Abilities): Content {
    const [{ model }, record] = [this.#records, asRow(request.record)];
    return [
      actionButtons(request, model, record, may),
      offers(request, model, "pdf") && link(urlOf(request, model, "pdf", record), request.t.message("PDF")),
      recordButtons(request, model, record, { mayEdit: may.edit, mayDelete: may.delete, mayMove: () => false }),
    ];
  }

  /** A record's byline and values. */
  protected details(request: RecordRequest<RecordIn<S>, Asking>, links: Links): Content | Promise<Content> {
    const record = asRow(request.record);
    return [byline(request, record, links), details(request, this.#records.fields, record, links)];
  }

  /** Sections of your own for a record's page, between its values and the rows that refer to it. */
  protected sections(_request: RecordRequest<RecordIn<S>, Asking>): Content | Promise<Content> {
    return undefined;
  }

  /** The form for a new record, or for this one. */
  protected form(request: Asking, record: RecordIn<S> | undefined, links: Links): Content | Promise<Content> {
    const [{ model, fields }, row] = [this.#records, record && asRow(record)];
    return recordForm(request, model, row, controls(request, fields, row, links));
  }

  #parentUrl(request: Asking): string | undefined {
    return this.returnsToParent && accessOf(this.#records.model).parent ? Object(request).parent?.url : undefined;
  }

  #typed(row: Row): RecordIn<S> {
    return asRecord<S["model"], S["fields"]>(row);
  }
}

/** Pages whose service the type checker doesn't know. */
export type AnyPages = RecordPages<AnyService, UserRequest>;
