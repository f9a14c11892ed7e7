import type { Key } from "#framework/container";
import { ForbiddenError } from "#framework/errors";
import { isFrozen, type Row } from "#framework/fields/internal";
import type { Request } from "#framework/http";
import { accessOf } from "../access/access.ts";
import { anonymousActor } from "../access/actor.ts";
import { mayEdit } from "../access/rights.ts";
import { abilitiesOf } from "../actions/abilities.ts";
import { finderOf } from "../routing/finders.ts";
import { refuseIfFrozen } from "../service/frozen.ts";
import type { AnyService } from "../service/record-service.ts";
import type { Asking, RecordFinder } from "./surfaces.ts";

/** The finders of the stock routes. */
export interface StockFinders {
  record: RecordFinder;
  /** A 403 unless it may be edited, or a 409 if it is frozen, before any input is looked at. */
  editable: RecordFinder;
  deleted: RecordFinder;
}

export function stockFinders(service: AnyService, key: Key<AnyService>): StockFinders {
  const record = takingTurns(service, finderOf(service.model, key, { merge: true }));
  const editable: RecordFinder = {
    ...record,
    async find(own, request) {
      const found = await record.find(own, request);
      // With no actions, since their conditions may query and have no say in editing.
      const may = found && (await abilitiesOf(service.scopeOf(request), service.model, service.fields, {}, found));
      if (!found || may?.edit) return found;
      if (!isFrozen(service.fields, found) || !mayEdit(request, service.model, found)) throw new ForbiddenError();
      // It was frozen while its form was open. The service refuses that form, which then comes back with what was typed.
      if (!request.isForm && !request.form.refused) refuseIfFrozen({ actor: request }, service.fields, found);
      return found;
    },
  };
  return { record, editable, deleted: finderOf(service.model, key, { deleted: true }) };
}

/** A form's version is compared with the record locked, so the service's lock must come before that. */
function takingTurns(service: AnyService, found: RecordFinder): RecordFinder {
  const { versions } = found;
  if (!versions || !service.lock) return found;
  const hold: typeof versions.hold = (db, record, task) => {
    const { id, tenant_id }: Row = record;
    return service.inTurn(anonymousActor({ id: Number(tenant_id) }, new Set()), id, () =>
      versions.hold(db, record, task),
    );
  };
  return { ...found, versions: { ...versions, hold } };
}

/** For a route whose answer is empty: an API key may delete what it may not read. */
export function withoutReading({ model }: AnyService, found: RecordFinder): RecordFinder {
  const read = accessOf(model).permissions?.read;
  if (!read) return found;
  return {
    ...found,
    find(own, request) {
      const { user, tenant, params } = request;
      const reader = { user, tenant, params, permissions: new Set(request.permissions).add(read) };
      // A record's finder reads no more of a request than this.
      return found.find(own, reader as object as Request<Asking>);
    },
  };
}
