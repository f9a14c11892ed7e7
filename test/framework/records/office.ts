// The office's records, served by recordRoutes.
import { audited } from "#framework/accounts";
import { ApiKeys } from "#framework/auth";
import { Database, defineMigration } from "#framework/database";
import { ConflictError } from "#framework/errors";
import { defineFeature, publishes, recordJobs, recordParts } from "#framework/features";
import { field, fieldsOf, titleOf } from "#framework/fields";
import { TenantRepository } from "#framework/orm";
import { permissionLabel, RecordApi, RecordPages, RecordService, recordRoutes, resourceOf } from "#framework/records";
import { workspaceLayout } from "../../../src/app/layout/layouts.ts";
import { apiOf, bearer } from "../../support/team.ts";
import { startTeam } from "../small-app/start.ts";
import { accesses, Leave, models, Project } from "./office-models.ts";

export class LeaveService extends RecordService {
  lock = { member: "made_by" };
  calls = [];
  actions = {
    reject: this.action({
      label: "Reject",
      permission: "office_leaves.moderate",
      to: "rejected",
      input: { reason: field.string(200, { label: "Why" }) },
      bulk: true,
      set: (_actor, _leave, { reason }) => ({ reason }),
    }),
    cover: this.action({
      label: "Cover",
      permission: "office_leaves.read",
      input: { cover_id: field.member({ label: "By" }) },
      run: (_actor, { id }, { cover_id }) => void this.calls.push(`${cover_id} covers ${id}`),
    }),
    remind: this.action({
      label: "Remind",
      permission: "office_leaves.read",
      when: async ({ status }) => status === "asked",
      confirm: "Send a reminder?",
      run: (_actor, { id, day }) => {
        if (day === "2030-12-31") throw new ConflictError("Nobody is in.");
        this.calls.push(`reminded ${id}`);
      },
    }),
  };
  filters = {
    month: this.filter(field.integer({ label: "Month", min: 1, max: 9 }), (rows, month) =>
      rows.whereBetween("day", `2030-0${month}-01`, `2030-0${month}-28`),
    ),
  };

  narrow(_actor, rows, query) {
    return query.status ? rows : rows.where("status", "!=", "withdrawn");
  }

  async check(actor, { day, made_by }, before, checking) {
    this.calls.push(checking);
    const same = this.allRows(actor)
      .where({ made_by, day })
      .where("id", "!=", before?.id ?? 0);
    if (await same.exists()) throw new ConflictError("You are away then already.");
  }

  deleted(_actor, { id }) {
    this.calls.push(`deleted ${id}`);
  }
}

const served = accesses.map((access) => ({
  access,
  model: access.model,
  Service: access.model === Leave ? LeaveService : class extends RecordService {},
  Pages: class extends RecordPages {
    layout = workspaceLayout;
  },
  Api: class extends RecordApi {},
}));

const RIGHTS = { read: "viewer", write: "member", moderate: "admin" };

const officeFeature = (options) =>
  defineFeature({
    name: "office",
    models,
    migrations: [
      defineMigration("20300102000000_create_office", {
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
      ["office_projects.private", { label: permissionLabel(Project, "private"), from: "admin" }],
    ]),
    routes: served.map(({ access, model, Service, Pages, Api }) =>
      recordRoutes({
        path: `${access.parent ? "/projects/{project_id:int}" : ""}/${model.display.one}s`,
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

/** A team with the office. Each person has `api`, `add` and `upload`, on paths within the workspace. `routes` are options for every `recordRoutes`. */
export async function startOffice({ routes, ...options } = {}) {
  const team = await startTeam({
    ...options,
    features: [officeFeature(routes), ...(options.features ?? [])],
    swap(container) {
      options.swap?.(container);
      for (const { access, model, Service, Pages, Api } of served) {
        container.singleton(Service, (c) => new Service(recordParts(c, models), access, fieldsOf(model)));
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
}
