// Models that are served by recordRoutes, for tests.
import { audited, User } from "#framework/accounts";
import { ApiKeys } from "#framework/auth";
import { column, Database, defineMigration } from "#framework/database";
import { defineFeature, publishes, recordJobs, recordParts } from "#framework/features";
import { columnsOf, fieldsOf, titleOf, uniqueOf } from "#framework/fields";
import { defineModel, TenantRepository } from "#framework/orm";
import {
  defineAccess,
  permissionLabel,
  RecordApi,
  RecordPages,
  RecordService,
  recordRoutes,
  resourceOf,
} from "#framework/records";
import { workspaceLayout } from "../../../src/app/layout/layouts.ts";
import { apiOf, bearer } from "../../support/team.ts";
import { startTeam } from "../small-app/start.ts";

const RIGHTS = { read: "viewer", write: "member", moderate: "admin" };

/** Gives the function that makes a model, as make:feature would, whose table starts with `prefix`. */
export const recordsIn =
  (prefix) =>
  (one, fields, { title, softDeletes = true, indexes, ...rules } = {}) => {
    const table = `${prefix}_${one}s`;
    const model = defineModel({
      table,
      tenant: true,
      timestamps: true,
      softDeletes,
      columns: {
        id: column.id(),
        made_by: column.references(User, { onDelete: "set null" }).nullable(),
        changed_by: column.integer().nullable(),
        binned_by: column.integer().nullable(),
        ...columnsOf(fields),
      },
      unique: uniqueOf(fields),
      indexes,
      display: { name: table, one, many: `${one[0].toUpperCase()}${one.slice(1)}s`, title, fields },
    });
    return {
      model,
      fields,
      define: (more) =>
        defineAccess(model, {
          permissions: { read: `${table}.read`, write: `${table}.write`, moderate: `${table}.moderate` },
          // No name here is one that a model without defineAccess would go by.
          columns: { author: "made_by", editor: "changed_by", deleter: "binned_by" },
          edit: "anyone",
          delete: "author or moderator",
          ...rules,
          ...more,
        }),
    };
  };

/** Gives the function that starts a team with these records. Each person has `api`, `add` and `upload`, on paths within the workspace. */
export function serving({ name, accesses, models, services, private: withPrivate, panels }) {
  const served = accesses.map((access) => ({
    access,
    model: access.model,
    Service: services.get(access.model) ?? class extends RecordService {},
    Pages: class extends RecordPages {
      layout = workspaceLayout;
    },
    Api: class extends RecordApi {},
  }));

  const feature = (options) =>
    defineFeature({
      name,
      panels,
      models,
      migrations: [
        defineMigration(`20300102000000_create_${name}`, {
          up(schema) {
            for (const { table, columns, schema: own } of models) {
              const keys = (unique) => own.indexes.filter((each) => each.unique === unique).map((each) => each.columns);
              schema.createTable(table, columns, { indexes: keys(false), unique: keys(true) });
            }
          },
        }),
      ],
      permissions: Object.fromEntries([
        ...served.flatMap(({ model }) =>
          Object.entries(RIGHTS).map(([right, from]) => [
            `${model.table}.${right}`,
            { label: permissionLabel(model, right), from },
          ]),
        ),
        [`${withPrivate.table}.private`, { label: permissionLabel(withPrivate, "private"), from: "admin" }],
      ]),
      routes: served.map(({ access, model, Service, Pages, Api }) =>
        recordRoutes({
          path: `${access.parent ? `/${access.parent.model.display.one}s/{${access.parent.key}:int}` : ""}/${model.display.one}s`,
          service: Service,
          pages: Pages,
          api: Api,
          resource: resourceOf(model.display.one, model, fieldsOf(model)),
          ...options,
        }),
      ),
      jobs: served.flatMap(({ model, Service }) => recordJobs(model, Service)),
      published: served.map(({ model, Service }) =>
        publishes(model, resourceOf(model.display.one, model, fieldsOf(model)), [Service, "findAny"]),
      ),
      audited: served.map(({ model }) => audited(model, model.display.one, (row) => titleOf(model, row))),
    });

  return async function start({ routes, ...options } = {}) {
    const team = await startTeam({
      ...options,
      features: [feature(routes), ...(options.features ?? [])],
      swap(container) {
        options.swap?.(container);
        for (const { access, model, Service, Pages, Api } of served) {
          container.singleton(Service, (c) => new Service(recordParts(c, models), access, fieldsOf(model), c));
          for (const Controller of [Pages, Api]) container.bind(Controller, (c) => new Controller(c.make(Service)));
        }
      },
    });
    const { app, tenant, base } = team;
    function calling(headers) {
      const api = (method, path, json) => apiOf(app, headers)(method, base + path, json);
      async function add(path, values) {
        const { data, error } = await api("POST", path, values);
        if (error) throw new Error(JSON.stringify(error));
        return data;
      }
      const send = (method, path, more) =>
        app.client().send(method, `/api/v1${base}${path}`, { ...more, headers: { ...headers, ...more?.headers } });
      return {
        api,
        add,
        statusOf: async (...request) => (await api(...request)).status,
        idsIn: async (path) => (await api("GET", path)).data.map(({ id }) => id),
        csvOf: async (path) => (await send("GET", path)).body,
        upload: async (path, body) =>
          (await send("POST", path, { body, headers: { "content-type": "text/csv" } })).json(),
      };
    }
    const person = async (who) => ({ ...who, ...calling(await app.bearerFor(who.user)) });
    return {
      ...team,
      owner: await person(team.owner),
      join: async (role) => person(await team.join(role)),
      keyFor: async ({ user }, name, scopes) =>
        calling(bearer(await app.make(ApiKeys).create(tenant, user, { name, scopes }))),
      service: (model) => app.make(served.find((each) => each.model === model).Service),
      rows: (model) => new TenantRepository(app.make(Database), model).forTenant(tenant).query(),
    };
  };
}
