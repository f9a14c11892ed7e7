import type { UserRow, Workspace } from "#framework/accounts";
import type { Database } from "#framework/database";
import type { Features } from "#framework/features";
import { type Fields, fieldsOf } from "#framework/fields";
import type { Model } from "#framework/orm";
import { allowedByRule, fieldsFor, isHiddenField } from "#framework/records";
import { allRows, type Rows, userColumns } from "./rows.ts";

/** A column, and the rows whose `key` it must be among. */
type Tie = [column: string, model: Model, key: string];

const namesUser = (model: Model): boolean => userColumns(model).length > 0;
const isEditedWith = (part: Model, fields: Fields): boolean =>
  Object.values(fields).some(({ spec }) => spec.part?.() === part);

/** Whether these are the lines or links of a field that the person may not read. */
const isHiddenList = ({ models }: Features, permissions: ReadonlySet<string>, part: Model): boolean =>
  models.some(
    (whole) => isEditedWith(part, fieldsOf(whole)) && !isEditedWith(part, fieldsFor({ permissions }, fieldsOf(whole))),
  );

/**
 * Which rows are a person's: those that refer to them, the parts of those, such as an invoice's lines, and what such a
 * part refers to that is nobody's, such as a tag.
 */
export class OwnRows {
  readonly #db: Database;
  readonly #features: Features;
  readonly #user: UserRow;

  constructor({ db, features }: { db: Database; features: Features }, user: UserRow) {
    this.#db = db;
    this.#features = features;
    this.#user = user;
  }

  /** The models that may have such rows. */
  models(): Model[] {
    return this.#features.models.filter((model) => namesUser(model) || this.#tiesOf(model).length > 0);
  }

  /** In a workspace, only those that the person may read today. Without one, the model must be no tenant's. */
  of(model: Model, place: Workspace | undefined): Rows | undefined {
    const rows = place ? this.#readable(model, place) : allRows(this.#db, model);
    const ties = this.#tiesOf(model).flatMap(([column, other, key]) => {
      const values = this.of(other, place)?.select(key);
      return values ? [{ column, values }] : [];
    });
    // Which rows a hidden field names the person in would give its value away.
    const naming = userColumns(model).filter((name) => !isHiddenField(place ?? {}, fieldsOf(model), name));
    const conditions = [...naming.map((column) => ({ column, values: [this.#user.id] })), ...ties];
    if (conditions.length === 0) return undefined;
    return rows?.where((none) =>
      conditions.reduce((any, { column, values }) => any.orWhere((one) => one.whereIn(column, values)), none),
    );
  }

  /** How a model's rows are tied to a person's, other than by referring to them. */
  #tiesOf(model: Model): Tie[] {
    // A row that names a user, such as a comment, is that user's. A line is its record's too, whomever it names.
    const wholes = this.#wholesOf(model).filter(
      ([, whole]) => !namesUser(model) || isEditedWith(model, fieldsOf(whole)),
    );
    if (wholes.length > 0 || namesUser(model) || !model.tenant)
      return wholes.map(([column, whole]) => [column, whole, "id"]);
    const parts = this.#features.models.filter((each) => !namesUser(each) && this.#wholesOf(each).length > 0);
    return parts.flatMap((part) =>
      Object.entries(part.columns).flatMap(([key, { spec }]): Tie[] =>
        spec.references?.table === model.table ? [["id", part, key]] : [],
      ),
    );
  }

  /** The models that this one's rows are parts of, and that lead up to a user. */
  #wholesOf(model: Model, below: readonly Model[] = []): [column: string, whole: Model][] {
    const leadsToUser = (whole: Model): boolean =>
      namesUser(whole) || (!below.includes(whole) && this.#wholesOf(whole, [...below, model]).length > 0);
    return this.#features.parentsOf(model).filter(([, whole]) => whole.tenant === model.tenant && leadsToUser(whole));
  }

  /** By the model's access rule and those of what it is under. Unlike a list, it has the rows under a deleted one. */
  #readable(model: Model, place: Workspace): Rows | undefined {
    const features = this.#features;
    const { permissions, tenant } = place;
    let rows: Rows | undefined = allRows(this.#db, model, tenant);
    if (!features.mayRead(permissions, model, { own: true }) || isHiddenList(features, permissions, model))
      return undefined;
    if (features.mayRead(permissions, model)) return rows;
    rows = allowedByRule({ db: this.#db, actor: { user: this.#user, tenant, permissions } }, model, rows);
    for (const [key, parent] of features.parentsOf(model)) {
      const above = this.#readable(parent, place);
      rows = above && rows?.whereIn(key, above.select("id"));
    }
    return rows;
  }
}
