// Records with each kind of access rule, as make:feature writes them and as people then change them.
import { column } from "#framework/database";
import { columnsOf, field } from "#framework/fields";
import { defineModel } from "#framework/orm";
import { defineShares } from "#framework/records";
import { recordsIn } from "./served.ts";

const PRIVATE = { read: "office_projects.private", write: "office_projects.private" };

const record = recordsIn("office");

const project = record(
  "project",
  {
    name: field.string(200, { label: "Name" }),
    brief: field.text({ label: "Brief" }).optional(),
    plan: field.file({ label: "Plan" }).optional(),
    budget: field.money({ label: "Budget" }).blankAtFirst().restricted(PRIVATE),
    codename: field.string(50, { label: "Codename" }).default("none").restricted(PRIVATE),
    risky: field.boolean({ label: "Risky" }).restricted(PRIVATE),
    contract: field.file({ label: "Contract" }).optional().restricted(PRIVATE),
    rate: field.integer({ label: "Rate" }).default(10).restricted({ write: PRIVATE.write }),
  },
  { title: "name", rows: "own" },
);
export const Project = project.model;
const ProjectShare = defineShares(Project, "office_project_shares");

const task = record(
  "task",
  {
    project_id: field.parent(Project, { label: "Project" }),
    title: field.string(200, { label: "Title" }),
    who_id: field.member({ label: "Who" }).optional(),
  },
  { title: "title", edit: "author", history: ({ moderates }) => moderates },
);
export const Task = task.model;

const cost = record(
  "cost",
  { project_id: field.parent(Project, { label: "Project" }), memo: field.string(200, { label: "Memo" }) },
  { title: "memo", softDeletes: false, edit: "nobody", delete: "nobody" },
);

const leave = record(
  "leave",
  {
    day: field.date({ label: "Day" }),
    reason: field.string(200, { label: "Reason" }).optional().readOnly(),
    status: field.status(
      { asked: "Asked", approved: "Approved", rejected: "Rejected", withdrawn: "Withdrawn" },
      { moves: { asked: ["approved", "rejected", "withdrawn"] } },
    ),
  },
  {
    rows: "own",
    edit: (actor, { status, made_by }) => status === "asked" && made_by === actor.user.id,
    move: { approved: "other moderator", rejected: "other moderator", withdrawn: "author" },
  },
);
export const Leave = leave.model;

const stepFields = { text: field.string(200, { label: "Step" }), hours: field.integer({ label: "Hours" }) };
const ticket = record(
  "ticket",
  {
    subject: field.string(200, { label: "Subject" }),
    assignee_id: field.member({ label: "Assignee" }).optional(),
    project_id: field.reference(Project, { label: "Project" }).optional(),
    watcher_id: field.member({ label: "Watcher" }).optional().restricted(PRIVATE),
    steps: field.lines(stepFields, { label: "Steps", model: () => TicketStep, ids: true }),
  },
  {
    title: "subject",
    rows: ({ user, moderates }, rows) =>
      moderates ? rows : rows.where("assignee_id", user.id).orWhere("assignee_id", null),
  },
);
export const Ticket = ticket.model;
const TicketStep = defineModel({
  table: "office_ticket_steps",
  tenant: true,
  columns: { id: column.id(), ticket_id: column.references(Ticket, { onDelete: "cascade" }), ...columnsOf(stepFields) },
});

export const accesses = [
  project.define({ shares: ProjectShare }),
  ...[task, cost, leave, ticket].map(({ define }) => define()),
];
export const models = [...accesses.map(({ model }) => model), ProjectShare, TicketStep];
