import type { UserRow } from "#framework/accounts";
import type { MemberRequest } from "#framework/auth";
import { apiUrlOf, type Row } from "#framework/fields/internal";
import { empty, type Request, type Response } from "#framework/http";
import type { Resource, ResourceQuery } from "#framework/openapi";
import type { ListQuery } from "../list-query.ts";
import { PER_PAGE } from "../service/list.ts";
import { type AnyService, anyService, type RecordIn, type SomeService } from "../service/record-service.ts";
import { asRow } from "../service/typed.ts";
import { parentIn } from "../sheets/route-parts.ts";
import { takesCursor } from "./cursor-query.ts";

type Asks<Calling, Adds = unknown> = Calling & { resource: Resource<Row>; query: ResourceQuery } & Adds;

/**
 * A feature's API. Override a method to change one answer. Guards, look-ups and validation have already run. For a
 * user's own rows, `Calling` is `ApiRequest`.
 */
export class RecordApi<S extends SomeService, Calling extends Request<{ user: UserRow }> = MemberRequest> {
  protected readonly service: S;
  readonly #records: AnyService;

  constructor(service: S) {
    this.service = service;
    this.#records = anyService(service);
  }

  async index(request: Calling & { resource: Resource<Row>; query: ListQuery }): Promise<Response> {
    const query = { ...request.query, ...parentIn(request, this.#records.model) };
    // A blank value reads as none, so whether it was sent is seen in the address.
    if (request.rawQuery.cursor === undefined || !takesCursor(this.#records))
      return request.resource.page(await this.#records.list(request, query), query);
    const found = await this.#records.listAfter(request, String(request.query.cursor ?? ""), query);
    return request.resource.page({ ...found, perPage: query.per_page ?? PER_PAGE }, query);
  }

  show({ resource, record, query }: Asks<Calling, { record: RecordIn<S> }>): Response | Promise<Response> {
    return resource.one(asRow(record), query);
  }

  async store(request: Asks<Calling, { body: object }>): Promise<Response> {
    const { model } = this.#records;
    const record = await this.#records.create(request, { ...request.body, ...parentIn(request, model) });
    return request.resource
      .one(record, { ...request.query, status: 201 })
      .header("location", apiUrlOf(request, model, record));
  }

  async update(request: Asks<Calling, { record: RecordIn<S>; body: object }>): Promise<Response> {
    const record = await this.#records.update(request, asRow(request.record).id, { ...request.body });
    return request.resource.one(record, request.query);
  }

  async move(request: Asks<Calling, { record: RecordIn<S>; body: { status: unknown } }>): Promise<Response> {
    const record = await this.#records.move(request, asRow(request.record).id, request.body.status);
    return request.resource.one(record, request.query);
  }

  async destroy(request: Calling & { record: RecordIn<S> }): Promise<Response> {
    await this.#records.delete(request, asRow(request.record).id);
    return empty();
  }

  async restore(request: Asks<Calling, { record: RecordIn<S> }>): Promise<Response> {
    return request.resource.one(await this.#records.restore(request, asRow(request.record).id), request.query);
  }

  async purge(request: Calling & { record: RecordIn<S> }): Promise<Response> {
    await this.#records.purge(request, asRow(request.record).id);
    return empty();
  }
}

/** An API whose service the type checker doesn't know. */
export type AnyApi = RecordApi<AnyService, Request<{ user: UserRow }>>;
