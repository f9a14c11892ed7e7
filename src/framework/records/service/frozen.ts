import { ConflictError } from "#framework/errors";
import { type Fields, fieldOfType, isFrozen, type Row, type Values } from "#framework/fields/internal";
import { type Scope, say } from "./scope.ts";

/** Refuses to edit or delete a frozen record. With `changes`, it lets through those that only the service can make. */
export function refuseIfFrozen(scope: Pick<Scope, "actor">, fields: Fields, record: Row, changes: Values = {}): void {
  if (!isFrozen(fields, record)) return;
  const names = Object.keys(changes);
  if (names.length > 0 && !names.some((name) => Object.hasOwn(fields, name) && fields[name]?.spec.input)) return;
  const [name = "", spec] = fieldOfType(fields, "status") ?? [];
  const status = String(record[name]);
  throw new ConflictError("This can't be changed or deleted, since its status is :status.", {
    values: { status: say(scope, spec?.choices?.[status] ?? status) },
  });
}
