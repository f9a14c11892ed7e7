// A feature with every kind of field that is typed. Its controller and routes have the shape that make:feature gives.
import { User } from "#framework/accounts";
import { column, Database, defineMigration } from "#framework/database";
import { defineFeature } from "#framework/features";
import * as fields from "#framework/fields";
import { Files } from "#framework/files";
import { empty, page, redirect } from "#framework/http";
import { defineModel, TenantRepository } from "#framework/orm";
import { exportRoute } from "#framework/records";
import { pageWith } from "#framework/ui";
import { html } from "#framework/view";
import { pageHeader } from "../../../src/app/layout/components.ts";
import { workspaceLayout } from "../../../src/app/layout/layouts.ts";
import { apiOf } from "../../support/team.ts";
import { startTeam } from "../small-app/start.ts";

const { field, columnsOf } = fields;

const lineFields = {
  part: field.string(20, { label: "Part" }),
  quantity: field.integer({ label: "Quantity" }),
  fitted: field.boolean({ label: "Fitted" }).optional(),
  grade: field.enum({ new: "New", used: "Used" }, { label: "Grade" }).blankAtFirst(),
};

const repairFields = {
  name: field.string(20, { label: "Name" }),
  number: field.sequence({ label: "Number" }),
  notes: field.text({ label: "Notes", length: 50 }).optional(),
  report: field.markdown({ label: "Report", length: 50 }).optional(),
  email: field.email({ label: "Email" }).optional(),
  site: field.url({ label: "Site" }).optional(),
  phone: field.phone({ label: "Phone" }).optional(),
  hours: field.integer({ label: "Hours" }).optional(),
  weight: field.decimal(6, 2, { label: "Weight" }).optional(),
  cost: field.money({ label: "Cost" }).optional(),
  paid: field.boolean({ label: "Paid" }),
  insured: field.boolean({ label: "Insured" }).blankAtFirst(),
  level: field.enum({ low: "Low", high: "High" }, { label: "Level" }).blankAtFirst(),
  size: field.enum({ s: "Small", l: "Large" }, { label: "Size" }).optional().default("l"),
  due: field.date({ label: "Due" }).optional(),
  seen_at: field.datetime({ label: "Seen" }).optional(),
  earlier_id: field.reference("ui_repairs", { label: "Earlier repair" }).optional(),
  fitter_id: field.member({ label: "Fitter" }).optional(),
  helpers: field.many({ label: "Helpers", through: () => RepairHelper }),
  lines: field.lines(lineFields, { model: () => RepairLine }),
  scan: field.file({ label: "Scan", maxBytes: 1000 }).optional(),
  photo: field.image({ label: "Photo", maxBytes: 100_000 }).optional(),
};

const Repair = defineModel({
  table: "ui_repairs",
  tenant: true,
  timestamps: true,
  softDeletes: true,
  columns: {
    id: column.id(),
    author_id: column.references(User, { onDelete: "set null" }).nullable(),
    ...columnsOf(repairFields),
  },
  display: { name: "repairs", one: "repair", many: "Repairs", title: "name", own: "author_id", fields: repairFields },
});
const partOfRepair = (table, columns) =>
  defineModel({
    table,
    tenant: true,
    columns: { id: column.id(), repair_id: column.references(Repair, { onDelete: "cascade" }), ...columns },
  });
const RepairLine = partOfRepair("ui_repair_lines", columnsOf(lineFields));
const RepairHelper = partOfRepair("ui_repair_helpers", { user_id: column.references(User) });
const models = [Repair, RepairLine, RepairHelper];

class RepairService extends fields.Records {}

const layout = (request, title, content) => page(workspaceLayout(request, title, html`${pageHeader(title)}${content}`));
const resource = fields.resourceOf("repair", Repair, repairFields);

class RepairController {
  constructor(repairs) {
    this.repairs = repairs;
  }

  async index(request) {
    const found = await this.repairs.browse(request, request.query);
    if (found.page > found.lastPage) return redirect(pageWith(request, { page: found.lastPage }));
    const links = await this.repairs.listLinks(request, found.items, request.query);
    return layout(request, "Repairs", fields.recordList(request, Repair, found, links));
  }

  async show(request) {
    const { repair } = request;
    const details = fields.details(request, repairFields, repair, await this.repairs.pageLinks(request, repair));
    return layout(request, repair.name, [fields.recordButtons(request, Repair, repair, { mayDelete: true }), details]);
  }

  create(request) {
    return this.edit(request);
  }

  async edit(request) {
    const { repair } = request;
    const controls = fields.controls(request, repairFields, repair, await this.repairs.formLinks(request, repair));
    return layout(request, repair ? "Edit repair" : "New repair", fields.recordForm(request, Repair, repair, controls));
  }

  async store(request) {
    return redirect(fields.urlOf(request, Repair, "show", await this.repairs.create(request, request.body)));
  }

  async update(request) {
    return redirect(fields.urlOf(request, Repair, "show", await this.change(request)));
  }

  async destroy(request) {
    await this.repairs.delete(request, request.repair.id);
    return request.wantsJson ? empty() : redirect(fields.urlOf(request, Repair, "index"));
  }

  change(request) {
    return this.repairs.update(request, request.repair.id, request.body);
  }

  async patch(request) {
    return resource.one(await this.change(request));
  }
}

function routes(router, guards) {
  const accept = fields.acceptFields(Repair, RepairService);
  const bind = { repair: fields.finderOf(Repair, RepairService) };
  const [body, query] = [fields.inputOf(repairFields), fields.queryOf(repairFields)];
  const read = router.group("/tenant/{tenant_id:int}/repairs", [guards.signedIn, guards.member]);
  const write = read.group("/", [guards.can("repairs.write"), accept]);
  read.resource(RepairController, { name: "repairs", only: ["index", "show", "destroy"], bind, query });
  write.resource(RepairController, { name: "repairs", only: ["create", "store", "edit", "update"], bind, body });
  exportRoute(read, Repair, RepairService, { query });

  const api = router.group("/api/v1/tenant/{tenant_id:int}/repairs", [guards.token, guards.member, accept]);
  api.get("/{id:int}", ({ repair }) => resource.one(repair), { bind });
  api.patch("/{id:int}", [RepairController, "patch"], { bind, body: fields.changesOf(repairFields) });
  api.delete("/{id:int}", [RepairController, "destroy"], { bind });
}

const repairs = defineFeature({
  name: "repairs",
  models,
  migrations: [
    defineMigration("20300103000000_create_repairs", {
      up(schema) {
        for (const model of models) schema.createTable(model.table, model.columns);
      },
    }),
  ],
  permissions: {
    "repairs.read": { label: fields.permissionLabel(Repair, "read"), from: "member" },
    "repairs.write": { label: fields.permissionLabel(Repair, "write"), from: "member" },
    "repairs.moderate": { label: fields.permissionLabel(Repair, "moderate"), from: "admin" },
  },
  routes,
});

/** A team with repairs. `open`, `add` and `api` act as its owner, on paths under the list. */
export async function startRepairs() {
  const swap = (container) => {
    const parts = (c) => ({ db: c.make(Database), files: c.make(Files), models });
    container.singleton(RepairService, (c) => new RepairService(parts(c), Repair, repairFields));
    container.bind(RepairController, (c) => new RepairController(c.make(RepairService)));
  };
  const team = await startTeam({ features: [repairs], swap });
  const { app, tenant, owner } = team;
  const list = `${team.base}/repairs`;
  const call = apiOf(app, await app.bearerFor(owner.user));
  const open = (path, { client } = owner) => client.get(list + path);
  const rowsOf = (model) => new TenantRepository(app.make(Database), model).forTenant(tenant).query();
  return {
    ...team,
    list,
    open,
    add: async (typed = {}, person = owner) => (await open("/new", person)).submit("Save", { name: "Pump", ...typed }),
    api: (method, path, json) => call(method, list + path, json),
    rows: () => rowsOf(Repair),
    lineRows: () => rowsOf(RepairLine),
  };
}

/** The fields of a page's form with the Save button. */
export const fieldsOn = ({ forms }) => forms.find(({ buttons }) => buttons.includes("Save"))?.fields;
