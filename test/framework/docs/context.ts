// What the documentation's examples take for granted. A name that an example declares itself is not taken from here.
import { type TenantRow, User, type UserRow, type WorkspaceLocks } from "#framework/accounts";
import { type Guards, publicLinkColumns, type TenantRequest } from "#framework/auth";
import type { Cache } from "#framework/cache";
import type { Clock } from "#framework/clock";
import type { Env } from "#framework/config";
import type { Container } from "#framework/container";
import { column, type Database, type Migration } from "#framework/database";
import type { Events } from "#framework/events";
import { columnsOf, field, inputOf } from "#framework/fields";
import type { Files } from "#framework/files";
import type { Response, RouteGroup, Router, Throttle } from "#framework/http";
import type { Logger } from "#framework/log";
import type { EmailService } from "#framework/mail";
import { belongsTo, defineModel, type NewRowOf, type Repository, type RowOf } from "#framework/orm";
import type { Outbound } from "#framework/outbound";
import type { Job, Queue } from "#framework/queue";
import { defineAccess, defineShares, type RecordOf, RecordPages, RecordService } from "#framework/records";
import type { Schedule } from "#framework/schedule";
import type { Metrics, Tracing } from "#framework/telemetry";
import type { TestApp, TestAppOptions } from "#framework/testing";
import { workspaceLayout } from "../../../src/app/layout/layouts.ts";
import { type NoteRow, noteFields } from "../../../src/app/notes/note.ts";

export { createHmac, timingSafeEqual } from "node:crypto";
export { expect, test } from "vitest";
export { z } from "zod";
export { visitorLayout, workspaceLayout } from "../../../src/app/layout/layouts.ts";
export { tenantUrl } from "../../../src/app/layout/navigation.ts";
export { Note, type NoteRow, NoteTag, Tag } from "../../../src/app/notes/note.ts";
export { NoteService } from "../../../src/app/notes/note-service.ts";
export { noteResource } from "../../../src/app/notes/routes.ts";
export { RANKS } from "../../../src/app/workspace/roles.ts";

declare module "#framework/i18n" {
  interface Catalogues {
    examples: Record<string, string>;
  }
}

export const Client = defineModel({
  table: "clients",
  tenant: true,
  columns: { id: column.id(), name: column.string(9), email: column.string(9).default("") },
});
export const Invoice = defineModel({
  table: "invoices",
  tenant: true,
  columns: {
    id: column.id(),
    client_id: column.references(Client),
    number: column.string(9),
    status: column.enum(["open", "paid"]).default("open"),
    total: column.decimal(12, 2),
    due: column.date().nullable(),
  },
});
export const Payment = defineModel({
  table: "payments",
  tenant: true,
  columns: { id: column.id(), invoice_id: column.references(Invoice) },
});
export const Line = defineModel({
  table: "lines",
  tenant: true,
  columns: {
    id: column.id(),
    invoice_id: column.references(Invoice),
    product_id: column.references(Client).nullable(),
    text: column.string(9),
    price: column.decimal(12, 2),
  },
});
export const lineProduct = belongsTo(Line, Client, "product_id");

export declare const c: Container,
  container: Container,
  db: Database,
  cache: Cache,
  events: Events,
  log: Logger,
  queue: Queue,
  outbound: Outbound,
  clock: Clock;
export declare const schedule: Schedule,
  email: EmailService,
  files: Files,
  metrics: Metrics,
  tracing: Tracing,
  router: Router,
  guards: Guards,
  throttle: Throttle,
  locks: WorkspaceLocks,
  env: Env;
export declare const request: TenantRequest,
  tenant: TenantRow,
  user: UserRow,
  owner: UserRow,
  note: NoteRow,
  id: number,
  pdf: Buffer;
export declare const name: string, number: string, root: string, storageDir: string;
export declare const group: RouteGroup<TenantRequest>,
  notes: RouteGroup<TenantRequest<{ params: { tenant_id: number } }>>;
export declare const invoices: Repository<typeof Invoice>,
  clients: Repository<typeof Client>,
  values: NewRowOf<typeof Invoice>,
  client: RowOf<typeof Client>;
export declare const invoice: RowOf<typeof Invoice>,
  older: typeof invoice,
  draft: typeof invoice,
  lines: RowOf<typeof Line>[];
export declare const MonthlyReport: Job<object, object>, Remind: Job<unknown, { tenantId: number; invoiceId: number }>;
export declare const createInvoices: Migration, texts: URL;
export declare function invoiceRoutes(router: Router, guards: Guards): void;
export declare function invoiceLabel(invoice: RowOf<typeof Invoice>): string;
export declare function hasPaid(tenant: TenantRow): boolean;
export declare function startApp(options?: TestAppOptions): Promise<TestApp>;

export declare class Receipts {
  send(about: object): void;
  giveUp(about: object, error: unknown): void;
}
export declare class Reminders {
  send(): void;
}

export const NoteInput = inputOf(noteFields);
export declare class NoteController {
  create(request: TenantRequest): Response;
  store(request: TenantRequest<{ body: object }>): Response;
  show(request: TenantRequest): Response;
  destroy(request: TenantRequest<{ note: { id: number } }>): Response;
}

const person = () => column.references(User).nullable();
export const holidayFields = {
  starts: field.date({ label: "Starts" }),
  ends: field.date({ label: "Ends" }),
  reason: field.text({ label: "Reason" }).optional().readOnly(),
  status: field.status({ asked: "A", approved: "B", rejected: "C", withdrawn: "D" }, { moves: {} }),
};
export const Holiday = defineModel({
  table: "holidays",
  tenant: true,
  timestamps: true,
  columns: {
    id: column.id(),
    author_id: person(),
    updated_by: person(),
    deleted_by: person(),
    ...columnsOf(holidayFields),
  },
});
export type HolidayRow = RecordOf<typeof Holiday, typeof holidayFields>;
export const holidayAccess = defineAccess(Holiday, { edit: "anyone", delete: "anyone" });
export class HolidayService extends RecordService<typeof Holiday, typeof holidayFields> {
  override readonly actions = {
    reject: this.action({ label: "Reject", permission: "", input: { reason: field.text({ label: "Reason" }) } }),
  };
}
export class HolidayPages extends RecordPages<HolidayService> {
  protected readonly layout = workspaceLayout;
}
export declare const holidays: HolidayService;

export const Ticket = defineModel({
  table: "tickets",
  tenant: true,
  columns: { id: column.id(), assignee_id: person() },
});

export const proposalFields = { title: field.string(9, { label: "Title" }) };
export const Proposal = defineModel({
  table: "proposals",
  tenant: true,
  columns: { id: column.id(), ...columnsOf(proposalFields), ...publicLinkColumns },
});
export class ProposalService extends RecordService<typeof Proposal, typeof proposalFields> {
  override readonly actions = { accept: this.action({ label: "Accept", permission: "" }) };
}

export const Project = defineModel({ table: "projects", tenant: true, columns: { id: column.id() } });
export const ProjectShare = defineShares(Project, "project_shares");
