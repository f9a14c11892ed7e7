import { AuditEntry, Membership, User, type UserRow, type Workspace, type Workspaces } from "#framework/accounts";
import { ApiKey, type TwoFactor } from "#framework/auth";
import type { Database } from "#framework/database";
import type { Features } from "#framework/features";
import { fieldsOf } from "#framework/fields";
import type { Disk, Files } from "#framework/files";
import type { Model } from "#framework/orm";
import { diskForReader, hideFields } from "#framework/records";
import { OwnRows } from "./own-rows.ts";
import { type NamedFile, namedFilesOf } from "./row-files.ts";
import { allRows, jsonItems, jsonList, type Row, type Rows } from "./rows.ts";

const LINK_SECONDS = 24 * 3600;

interface Options {
  db: Database;
  features: Features;
  workspaces: Workspaces;
  twoFactor: TwoFactor;
  /** For the list of files. `url` is the app's origin, which their links start with. */
  storage?: { files: Files; url: string };
}

async function* rowsOf(queries: readonly (Rows | undefined)[]): AsyncGenerator<Row> {
  for (const rows of queries) if (rows) yield* rows.stream({ batchSize: 200 });
}

/** A person's rows of one model, without the fields that they may not read there. */
async function* ownRows(own: OwnRows, model: Model, places: readonly (Workspace | undefined)[]): AsyncGenerator<Row> {
  for (const place of places)
    for await (const row of rowsOf([own.of(model, place)])) yield hideFields(place ?? {}, fieldsOf(model), row);
}

/** What the app holds about one person. */
export class AccountExport {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  /**
   * A JSON document in pieces: the account, its workspaces, anything `more`, the user's API keys, activity and files, and
   * by table their rows in the features. Of a workspace's rows it has only those that they may read today.
   */
  async *of(user: UserRow, more: object = {}): AsyncGenerator<string> {
    const { db, features, workspaces, twoFactor } = this.#options;
    const joined = await workspaces.of(user);
    const isGuarded = await twoFactor.isOn(user);
    const open: Workspace[] = [];
    for (const { tenant } of joined) {
      const workspace = (isGuarded || !tenant.requires_two_factor) && (await workspaces.find(tenant, user));
      if (workspace) open.push(workspace);
    }
    // With the columns that the app has added.
    const whole = features.models.find(({ table }) => table === User.table) ?? User;
    const head = {
      account: await allRows(db, whole).where("id", user.id).first(),
      earlier_names_and_addresses: user.known_before_as ?? [],
      workspaces: joined.map(({ tenant: { id, name }, role }) => ({ id, name, role })),
      ...more,
    };
    const own = new OwnRows(this.#options, user);
    const memberships = allRows(db, Membership).where("user_id", user.id).select("id");
    const activity = open.map(({ tenant, permissions }) =>
      allRows(db, AuditEntry, tenant)
        .where("actor_id", user.id)
        .whereNotIn("subject", features.hiddenFrom(permissions, { own: true })),
    );
    const lists = {
      api_keys: jsonList(ApiKey, rowsOf([allRows(db, ApiKey).whereIn("membership_id", memberships)])),
      activity: jsonList(AuditEntry, rowsOf(activity)),
      ...(this.#options.storage && { files: jsonItems(this.#files(user, own, open)) }),
    };

    yield JSON.stringify(head, null, 2).replace(/\s*\}$/, "");
    for (const [key, list] of Object.entries(lists)) {
      // An app that gives a key of this name keeps its own.
      if (key in more) continue;
      yield `,\n  "${key}": `;
      yield* list;
    }
    yield ',\n  "records": {';
    for (const [index, model] of own.models().entries()) {
      yield `${index > 0 ? "," : ""}\n${JSON.stringify(model.table)}: `;
      yield* jsonList(model, ownRows(own, model, model.tenant ? open : [undefined]));
    }
    yield "\n}}\n";
  }

  /** Those on the user's own disk, and the uploads of their rows. */
  async *#files(user: UserRow, own: OwnRows, open: readonly Workspace[]): AsyncGenerator<object> {
    const { db, features, storage } = this.#options;
    if (!storage) return;
    const linked = (disk: Disk, { path, name }: NamedFile): object => ({
      name,
      url: new URL(disk.signedUrl(path, { ttlSeconds: LINK_SECONDS, name }), storage.url).href,
      url_expires_at: db.clock.after(LINK_SECONDS),
    });
    const personal = storage.files.forUser(user);
    for await (const { path } of personal.list()) yield linked(personal, { path, name: path.replace(/.*\//, "") });
    for (const model of own.models().filter(({ tenant }) => tenant)) {
      const uploadsOf = namedFilesOf(model, features);
      if (!uploadsOf) continue;
      // A suspended workspace hands out no new addresses of its files.
      for (const place of open.filter(({ tenant }) => !tenant.standing?.suspension)) {
        for await (const row of ownRows(own, model, [place])) {
          const where = { workspace_id: place.tenant.id, table: model.table, record_id: row.id };
          for (const file of uploadsOf(row)) {
            const disk = diskForReader(storage.files, { user, ...place }, model, row.id, file.field);
            yield { ...linked(disk, file), ...where };
          }
        }
      }
    }
  }
}
