import { User, type UserRow, type Workspace, type Workspaces } from "#framework/accounts";
import type { TwoFactor } from "#framework/auth";
import type { Database } from "#framework/database";
import type { Features } from "#framework/features";
import type { Model } from "#framework/orm";
import { allRows, jsonList, type Row, type Rows, userColumns } from "./rows.ts";

interface Options {
  db: Database;
  features: Features;
  workspaces: Workspaces;
  twoFactor: TwoFactor;
}

/** What the app holds about one person. */
export class AccountExport {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  /**
   * A JSON document in pieces: the account, its workspaces, anything `more`, and by table the features' rows that refer to
   * the user. Of a workspace's rows it has only those that they may read today.
   */
  async *of(user: UserRow, more: object = {}): AsyncGenerator<string> {
    const { features, workspaces, twoFactor } = this.#options;
    const joined = await workspaces.of(user);
    const isGuarded = await twoFactor.isOn(user);
    const open: Workspace[] = [];
    for (const { tenant } of joined) {
      const workspace = (isGuarded || !tenant.requires_two_factor) && (await workspaces.find(tenant, user));
      if (workspace) open.push(workspace);
    }
    // With the columns that the app has added.
    const whole = features.models.find(({ table }) => table === User.table) ?? User;
    const account = await allRows(this.#options.db, whole).where("id", user.id).first();
    const head = {
      account,
      workspaces: joined.map(({ tenant: { id, name }, role }) => ({ id, name, role })),
      ...more,
    };
    yield JSON.stringify({ ...head, records: {} }, null, 2).replace(/\}\s*\}$/, "");
    for (const [index, model] of features.models.filter((each) => userColumns(each).length > 0).entries()) {
      yield `${index > 0 ? "," : ""}\n${JSON.stringify(model.table)}: `;
      yield* jsonList(model, this.#rowsOf(model, user, model.tenant ? open : [undefined]));
    }
    yield "\n}}\n";
  }

  async *#rowsOf(model: Model, user: UserRow, places: readonly (Workspace | undefined)[]): AsyncGenerator<Row> {
    for (const place of places) {
      const rows = place ? this.#readable(model, user, place) : allRows(this.#options.db, model);
      if (!rows) continue;
      yield* rows
        .where((none) => userColumns(model).reduce((any, name) => any.orWhere(name, user.id), none))
        .stream({ batchSize: 200 });
    }
  }

  /** Where members reach only their own rows, that is those, and the rows under them. */
  #readable(model: Model, user: UserRow, place: Workspace): Rows | undefined {
    const { db, features } = this.#options;
    const { permissions, tenant } = place;
    let rows: Rows | undefined = allRows(db, model, tenant);
    if (features.mayRead(permissions, model)) return rows;
    if (!features.mayRead(permissions, model, { own: true })) return undefined;
    const { own, name } = model.display ?? {};
    if (own && !permissions.has(`${name}.moderate`)) rows = rows.where(own, user.id);
    for (const [key, parent] of features.parentsOf(model)) {
      const above = this.#readable(parent, user, place);
      rows = above && rows?.whereIn(key, above.select("id"));
    }
    return rows;
  }
}
