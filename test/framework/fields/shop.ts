// A feature with every type of field. Its routes are those that make:feature writes, in short.
import { audited, Workspaces } from "#framework/accounts";
import { token } from "#framework/container";
import { Database, defineMigration } from "#framework/database";
import { ConflictError, ForbiddenError } from "#framework/errors";
import { defineFeature, handles, withService } from "#framework/features";
import * as fields from "#framework/fields";
import { Files } from "#framework/files";
import { empty, page, redirect } from "#framework/http";
import { Languages } from "#framework/i18n";
import { defineMail, EmailService } from "#framework/mail";
import { TenantRepository } from "#framework/orm";
import { Queue } from "#framework/queue";
import { Quotas } from "#framework/quotas";
import { exportRoute, Imports, importJob, importPages, importRoute, sheetButtons } from "#framework/records";
import { html } from "#framework/view";
import { pageHeader } from "../../../src/app/layout/components.ts";
import { workspaceLayout } from "../../../src/app/layout/layouts.ts";
import { apiOf } from "../../support/team.ts";
import { startTeam } from "../small-app/start.ts";
import { Order, models as shopModels } from "./shop-models.ts";

const keys = new Map();
const keyOf = (name) => keys.get(name) ?? keys.set(name, token(name)).get(name);
const serviceKey = ({ table }) => keyOf(table);
const importsKey = ({ table }) => keyOf(`${table} imports`);
const Services = token("ShopServices");
const PaidMail = defineMail("shop.paid", ({ number }) => ({ subject: `Order ${number} is paid`, text: "Thanks." }));

class OrderService extends fields.Records {
  constructor(parts, email) {
    super(parts, Order, fields.fieldsOf(Order));
    this.email = email;
  }

  check(_actor, _values, before) {
    if (before && before.status !== "draft") throw new ConflictError("It can no longer be changed.");
  }

  checkMove(actor, _order, to) {
    if (to === "void" && !actor.permissions.has("shop_orders.moderate")) throw new ForbiddenError();
  }

  async moved(actor, { status, number }) {
    if (status === "paid") await this.email.queue(PaidMail, actor.user.email, { number });
  }
}

function serve(router, guards, model, records, merge) {
  const [own, key, { name, one }] = [fields.fieldsOf(model), serviceKey(model), model.display];
  const [parentKey, parent] = Object.entries(own).find(([, { spec }]) => spec.type === "parent") ?? [];
  const prefix = `/tenant/{tenant_id:int}${parent ? `/${parent.spec.target.display.one}s/{${parentKey}:int}` : ""}/${one}s`;
  const reading = [guards.member, guards.can(`${name}.read`)];
  if (parent) reading.push(fields.underParent(model, key));
  const writing = [guards.can(`${name}.write`), fields.acceptFields(model, key)];
  const bind = { row: fields.finderOf(model, key, { merge }) };
  const [body, query] = [fields.inputOf(own), fields.queryOf(own)];
  const create = (r) => records.create(r, { ...r.body, ...(r.parent && { [parentKey]: r.parent.id }) });
  const update = (r) => records.update(r, r.row.id, r.body);
  const move = (r) => records.move(r, r.row.id, r.body.status);

  const frame = (r, title, buttons, content) =>
    workspaceLayout(r, title, html`${pageHeader(title, buttons)}${content}`);
  const layout = (...parts) => page(frame(...parts));
  async function index(r) {
    const found = await records.list(r, r.query);
    const list = fields.recordList(r, model, found, await records.listLinks(r, found.items, r.query));
    return layout(r, fields.wording(r, model).many, sheetButtons(r, model), list);
  }
  async function show(r) {
    const links = await records.pageLinks(r, r.row);
    const content = [fields.details(r, own, r.row, links), fields.related(r, r.row, links)];
    const buttons = fields.recordButtons(r, model, r.row, { mayDelete: true });
    return layout(r, fields.wording(r, model).title(r.row), buttons, content);
  }
  async function edit(r) {
    const controls = fields.controls(r, own, r.row, await records.formLinks(r, r.row));
    return layout(r, one, undefined, fields.recordForm(r, model, r.row, controls));
  }
  const thenGo = (action, to) => async (r) => redirect(fields.urlOf(r, model, to, (await action(r)) ?? r.row));
  const remove = (r) => records.delete(r, r.row.id);
  const read = router.group(prefix, [guards.signedIn, ...reading]);
  const write = read.group("/", writing);
  read.get("/", index, { name: `${name}.index`, query });
  read.get("/{id:int}", show, { name: `${name}.show`, bind });
  write.get("/new", edit, { name: `${name}.create` });
  write.get("/{id:int}/edit", edit, { name: `${name}.edit`, bind });
  write.post("/", thenGo(create, "show"), { name: `${name}.store`, body });
  write.put("/{id:int}", thenGo(update, "show"), { name: `${name}.update`, bind, body });
  write.delete("/{id:int}", thenGo(remove, "index"), { name: `${name}.destroy`, bind });
  fields.choicesRoute(write, model, key);
  const writer = [guards.can(`${name}.write`)];
  exportRoute(read, model, key, { query });
  importPages(read.group("/", writer), model, importsKey(model), frame);

  const resource = fields.resourceOf(one, model, own);
  const answer = (action, status) => async (r) => resource.one(await action(r), { status });
  const api = router.group(`/api/v1${prefix}`, [guards.token, ...reading]);
  const change = api.group("/", writing);
  api.get("/", async (r) => resource.page(await records.list(r, r.query), r.query), { query });
  api.get("/{id:int}", (r) => resource.one(r.row), { bind });
  change.post("/", answer(create, 201), { body });
  change.patch("/{id:int}", answer(update), { bind, body: fields.changesOf(own) });
  change.delete("/{id:int}", (r) => remove(r).then(() => empty()), { bind });
  const restore = (r) => records.restore(r, r.row.id);
  const deleted = { row: fields.finderOf(model, key, { deleted: true }) };
  change.post("/{id:int}/restore", answer(restore), { name: `api.${name}.restore`, bind: deleted });
  const purge = (r) => records.purge(r, r.row.id);
  const purging = { bind: deleted, middleware: [guards.can(`${name}.moderate`)] };
  read.post("/{id:int}/purge", thenGo(purge, "index"), { ...purging, name: `${name}.purge` });
  api.post("/{id:int}/purge", (r) => purge(r).then(() => empty()), purging);
  exportRoute(api, model, key, { query, api: true });
  importRoute(api.group("/", writer), model, key, { input: body });
  if (!own.status) return;
  write.post("/{id:int}/status", thenGo(move, "show"), { name: `${name}.move`, bind, body: fields.moveOf(own) });
  change.post("/{id:int}/status", answer(move), { bind, body: fields.moveOf(own) });
}

const RIGHTS = { read: "member", write: "member", moderate: "admin" };

const shopFeature = (models, shown, merge) =>
  defineFeature({
    name: "shop",
    models,
    migrations: [
      defineMigration("20300102000000_create_shop", {
        up(schema) {
          for (const model of models) {
            const keys = (unique) =>
              model.schema.indexes.filter((each) => each.unique === unique).map((i) => i.columns);
            schema.createTable(model.table, model.columns, { indexes: keys(false), unique: keys(true) });
          }
        },
      }),
    ],
    permissions: Object.fromEntries(
      shown.flatMap((model) =>
        Object.entries(RIGHTS).map(([right, from]) => [
          `${model.table}.${right}`,
          { label: fields.permissionLabel(model, right), from },
        ]),
      ),
    ),
    routes: withService(Services, (all, router, guards) => {
      for (const records of all) serve(router, guards, records.model, records, merge);
    }),
    jobs: shown.map((model) => handles(...importJob(model, importsKey(model)))),
    counted: shown.map((model) => [model.display.many, model]),
    audited: shown.map((model) => audited(model, model.display.one, (row) => fields.titleOf(model, row))),
  });

function bindShop(container, models, shown, withQuotas) {
  for (const model of shown) {
    const key = serviceKey(model);
    container.singleton(key, (c) => {
      const parts = {
        db: c.make(Database),
        files: c.make(Files),
        models,
        quotas: withQuotas ? c.make(Quotas) : undefined,
      };
      if (model === Order) return new OrderService(parts, c.make(EmailService));
      return new fields.Records(parts, model, fields.fieldsOf(model));
    });
    container.singleton(importsKey(model), (c) => {
      const parts = { queue: c.make(Queue), workspaces: c.make(Workspaces), languages: c.make(Languages) };
      return new Imports({ ...parts, records: c.make(key), input: fields.inputOf(fields.fieldsOf(model)) });
    });
  }
  container.singleton(Services, (c) => shown.map((model) => c.make(serviceKey(model))));
}

/** A team with the shop, or with other `models` served the same way. `api` and `add` act as its owner, on paths within the workspace. */
export async function startShop({
  models = shopModels,
  merge = false,
  withQuotas = true,
  features = [],
  swap,
  ...options
} = {}) {
  const shown = models.filter(({ display }) => display);
  const shop = shopFeature(models, shown, merge);
  const team = await startTeam({
    ...options,
    features: [shop, ...features],
    swap: (container) => [bindShop(container, models, shown, withQuotas), swap?.(container)],
  });
  const { app, tenant, owner } = team;
  async function as({ user }, base = team.base) {
    const call = apiOf(app, await app.bearerFor(user));
    const api = (method, path, json) => call(method, base + path, json);
    async function add(path, values) {
      const { data, error } = await api("POST", path, values);
      if (error) throw new Error(JSON.stringify(error));
      return data;
    }
    return { api, add };
  }
  const permissions = new Set(Object.keys(shop.permissions));
  return {
    ...team,
    ...(await as(owner)),
    as,
    actor: { user: owner.user, tenant, permissions },
    service: (model) => app.make(serviceKey(model)),
    rows: (model) => new TenantRepository(app.make(Database), model).forTenant(tenant).query(),
    /** Another workspace's owner. */
    async stranger() {
      const other = await app.createWorkspace();
      return { ...other, ...(await as(other, `/tenant/${other.tenant.id}`)) };
    },
  };
}
