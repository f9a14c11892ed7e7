// What the documentation's examples take for granted. A name that an example declares itself is not taken from here.
import type { TenantRow, UserRow, WorkspaceLocks } from "#framework/accounts";
import type { Guards, TenantRequest } from "#framework/auth";
import type { Cache } from "#framework/cache";
import type { Clock } from "#framework/clock";
import type { Env } from "#framework/config";
import type { Container } from "#framework/container";
import { column, type Database, type Migration } from "#framework/database";
import type { Events } from "#framework/events";
import type { Files } from "#framework/files";
import type { RouteGroup, Router, Throttle } from "#framework/http";
import type { Logger } from "#framework/log";
import type { EmailService } from "#framework/mail";
import { belongsTo, defineModel, type NewRowOf, type Repository, type RowOf } from "#framework/orm";
import type { Outbound } from "#framework/outbound";
import type { Job, Queue } from "#framework/queue";
import type { Schedule } from "#framework/schedule";
import type { Metrics, Tracing } from "#framework/telemetry";
import type { TestApp, TestAppOptions } from "#framework/testing";
import type { NoteRow } from "../../../src/app/notes/note.ts";

export { createHmac, timingSafeEqual } from "node:crypto";
export { expect, test } from "vitest";
export { z } from "zod";
export { visitorLayout, workspaceLayout } from "../../../src/app/layout/layouts.ts";
export { tenantUrl } from "../../../src/app/layout/navigation.ts";
export { Note, type NoteRow, NoteTag, Tag, type TagRow } from "../../../src/app/notes/note.ts";
export { noteResource } from "../../../src/app/notes/note-api-controller.ts";
export { NoteController } from "../../../src/app/notes/note-controller.ts";
export { NoteService } from "../../../src/app/notes/note-service.ts";
export { NoteInput } from "../../../src/app/notes/schemas.ts";
export { RANKS } from "../../../src/app/workspace/roles.ts";

declare module "#framework/i18n" {
  interface Catalogues {
    examples: Record<
      | "Invoices"
      | "Read invoices"
      | "Write and edit invoices, and delete their own"
      | "Delete anyone's invoices"
      | "Number"
      | "Client"
      | "Total"
      | "Due"
      | "Quantity"
      | "Price"
      | "bill"
      | "Bills"
      | "invoice",
      string
    >;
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
