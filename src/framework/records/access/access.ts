import type { UserRow } from "#framework/accounts";
import { parentOf, type Row } from "#framework/fields/internal";
import type { Conditions, Model } from "#framework/orm";

/** Who asks, as a rule sees them. */
export interface Asker {
  readonly user: UserRow;
  readonly permissions: ReadonlySet<string>;
  /** Whether they hold the model's `moderate` permission. */
  readonly moderates: boolean;
  /** The name of a system actor. */
  readonly system: string | undefined;
}

/**
 * Who may do something to a row that they reach. "anyone" and "author" must hold `write`. "other moderator" is a
 * moderator who isn't the author. A function is asked only about those who hold `write` or `moderate`.
 */
export type Who<R = Row> =
  | "anyone"
  | "author"
  | "author or moderator"
  | "moderator"
  | "other moderator"
  | "nobody"
  | ((actor: Asker, row: R) => boolean);

/** With "own", a moderator reaches every row and others only theirs. A function adds conditions to `rows`. */
export type WhichRows<R = Row> = "all" | "own" | ((actor: Asker, rows: Conditions<R>) => Conditions<R>);

/** Who may do what with a model's rows. `defineAccess` makes it. */
export interface Access<M extends Model = Model> {
  readonly model: M;
  /** False where it was guessed from the model's names. The service then leaves its rules to the routes. */
  readonly isDeclared: boolean;
  /** Rows outside workspaces take none. */
  readonly permissions?: { readonly read: string; readonly write: string; readonly moderate?: string };
  readonly author?: string;
  readonly editor?: string;
  readonly deleter?: string;
  /** The column that "own" goes by, if anyone reaches only some of the rows. */
  readonly owner?: string;
  readonly parent?: { readonly key: string; readonly model: Model };
  readonly shares?: Model;
  readonly rows: WhichRows;
  readonly create?: (actor: Asker) => boolean;
  readonly history?: (actor: Asker) => boolean;
  readonly edit: Who;
  readonly delete: Who;
  readonly move: Readonly<Record<string, Who | undefined>>;
}

// By the model, since a feature that refers to another's rows is given only their model.
const known = new WeakMap<Model, Access>();

/** A model's access rules. @internal */
export function accessOf(model: Model): Access {
  return known.get(model) ?? setAccess(guessedAccess(model));
}

export function setAccess<A extends Access>(access: A): A {
  known.set(access.model, access);
  return access;
}

/** For a model with no `defineAccess`, as the first two releases generated them: its names decide. */
function guessedAccess(model: Model): Access {
  const { display, tenant, columns } = model;
  const name = tenant ? display?.name : undefined;
  return {
    model,
    isDeclared: false,
    permissions: name ? { read: `${name}.read`, write: `${name}.write`, moderate: `${name}.moderate` } : undefined,
    author: columns.author_id && "author_id",
    deleter: columns.deleted_by && "deleted_by",
    owner: display?.own,
    parent: parentOf(model),
    rows: display?.own ? "own" : "all",
    edit: "anyone",
    delete: "anyone",
    move: {},
  };
}

/** A model's access, and then that of each model that its rows are under. @internal */
export function lineageOf(model: Model): Access[] {
  const access = accessOf(model);
  return [access, ...(access.parent ? lineageOf(access.parent.model) : [])];
}
