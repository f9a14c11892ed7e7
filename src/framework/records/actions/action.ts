import { UsageError } from "#framework/errors";
import {
  type Fields,
  fieldOfType,
  type InputOf,
  movesFrom,
  type Row,
  specsOf,
  type Values,
  type ValuesOf,
} from "#framework/fields/internal";
import type { Phrase } from "#framework/i18n";
import type { Model, NewRowOf } from "#framework/orm";
import type { Actor, AnyActor } from "../access/actor.ts";
import type { RecordOf } from "../api.ts";
import type { StatusOf } from "../service/typed.ts";

/** What a service's `action` takes. */
export interface ActionOptions<M extends Model, F extends Fields, Input extends Fields> {
  /** On its button, and in the history. */
  label: Phrase;
  /** Who may run it, on the records that they may read. It takes the place of `write` and of the `edit` rule. */
  permission: M["tenant"] extends false ? undefined : string;
  /** Whether it applies to this record now. If not, it has no button and gets 409. */
  when?: (record: RecordOf<M, F>, actor: Actor<M>) => boolean | Promise<boolean>;
  /** The fields of its form, and of its body in the API. */
  input?: Input;
  /** A question to answer before it runs from a page. */
  confirm?: Phrase;
  /** Offers it for the rows that are selected in a list. */
  bulk?: boolean;
  /** The status that it moves the record to, by the `move` rule. From then on only actions make that move. */
  to?: StatusOf<F>;
  /** The values that it changes, read-only and restricted ones too. They pass the service's `check`. */
  set?: (actor: Actor<M>, record: RecordOf<M, F>, input: ValuesOf<Input>) => Changes<M, F> | Promise<Changes<M, F>>;
  /** Its effects, after `to` and `set`, in its transaction. */
  run?: (actor: Actor<M>, record: RecordOf<M, F>, input: ValuesOf<Input>) => unknown;
}

type Changes<M extends Model, F extends Fields> = Partial<NewRowOf<M> & ValuesOf<F>>;

/** Something that can be done to a record. A service's `action` makes one. */
export interface Action<Input = object> {
  readonly label: string;
  readonly permission: string | undefined;
  readonly input: Fields;
  readonly confirm?: string;
  readonly bulk?: boolean;
  readonly to?: string;
  when?(record: Row, actor: AnyActor): boolean | Promise<boolean>;
  set?(actor: AnyActor, record: Row, input: Values): Values | Promise<Values>;
  run?(actor: AnyActor, record: Row, input: Values): unknown;
  /** For the type checker only. */
  readonly types?: { input: Input };
}

export type Actions = Readonly<Record<string, Action>>;

export const actionOf = <M extends Model, F extends Fields, Input extends Fields>(
  options: ActionOptions<M, F, Input>,
): Action<InputOf<Input>> =>
  // Its functions are only ever given this service's records and actors, and its own input.
  ({ ...options, input: options.input ?? {} }) as object as Action<InputOf<Input>>;

/** Whether the actor holds an action's permission. */
export const holdsAction = ({ permissions }: AnyActor, { permission }: Action): boolean =>
  permission === undefined || permissions?.has(permission) === true;

/** The action that has taken over the move to a status, if one has. */
export const actionMovingTo = (actions: Actions, to: string): Action | undefined =>
  Object.values(actions).find((action) => action.to === to);

/** The statuses that may follow a record's. */
export function nextStatuses(fields: Fields, record: Row): readonly string[] {
  const [name = "", status] = fieldOfType(fields, "status") ?? [];
  return status ? movesFrom(status, record[name]) : [];
}

/** Stops the boot for an action that could never work. */
export function checkActions(model: Model, actions: Actions): void {
  for (const [name, { permission, input, bulk, to, set, run }] of Object.entries(actions)) {
    const refuse = (problem: string, fix: string): never => {
      throw new UsageError("BAD_ACTION", `The action "${name}" of "${model.table}" ${problem}.`, fix);
    };
    if (!/^[a-z]\w{0,63}$/i.test(name) || /^(delete|restore|status)$/.test(name))
      refuse("can't have that name", "Use letters, digits and _, and not delete, restore or status.");
    if (model.tenant && !permission) refuse("names no permission", "Give it one from the feature's permissions.");
    if (!(to || set || run)) refuse("does nothing", "Give it to, set or run.");
    for (const [field, spec] of specsOf(input)) {
      if (!spec.input || spec.part || spec.upload || spec.restricted)
        refuse(`can't take the field "${field}"`, "An action takes no file, list, read-only or restricted field.");
      if (bulk && /^(action|ids|all|shown_count|shown_last)$/.test(field))
        refuse(`has a field "${field}", as bulk requests do`, "Rename it.");
    }
  }
}
