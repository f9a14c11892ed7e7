import { Tenant } from "#framework/accounts";
import { type Pdf, renderPdf } from "#framework/documents";
import { displayOf, type Fields, type Row, titleColumn, titleOf } from "#framework/fields/internal";
import type { Translator } from "#framework/i18n";
import type { Model } from "#framework/orm";
import { tenantOf } from "../access/actor.ts";
import { linksFor } from "../service/look-ups.ts";
import { appCurrencyOf, rowsOf, type Scope } from "../service/scope.ts";
import { copiesFor } from "./frozen-copies.ts";
import { type DocumentLayout, RecordDocument } from "./record-document.ts";
import { storedProfile } from "./workspace-profiles.ts";

/** A record's document. It is a mail's attachment as it is. */
export interface RecordPdf extends Pdf {
  filename: string;
  type: "application/pdf";
  /** Such as "Invoice INV-2030-0001". */
  title: string;
}

/** Options for `email.queue` that send a mail in a workspace's name. */
export interface WorkspaceSender {
  fromName: string;
  replyTo: string | undefined;
  tenant: { id: number };
}

/** Prints a record that the actor has found. */
export async function recordPdf(
  scope: Scope,
  { model, fields, document }: { model: Model; fields: Fields; document: DocumentLayout },
  record: Row,
  t: Translator,
): Promise<RecordPdf> {
  const { db, files, actor } = scope;
  const copies = await copiesFor(scope, model, fields, record);
  const path = copies.find(({ source }) => source === Tenant.table)?.logo;
  const disk = model.tenant ? files.forTenant(tenantOf(actor)) : undefined;
  // It may have been replaced a moment ago.
  const logo = path && (await disk?.stat(path)) ? await disk?.get(path) : undefined;
  const title = titleIn(t, model, fields, record);
  const links = await linksFor(scope, model, fields, [record]);
  const doc = new RecordDocument<never>({
    model,
    fields,
    record,
    title,
    t,
    links,
    copies,
    logo,
    appCurrency: appCurrencyOf(scope),
  });
  const pdf = await renderPdf(document.layout(doc), {
    t,
    title,
    at: record.created_at instanceof Date ? record.created_at : db.clock.now(),
    paper: model.tenant ? (await storedProfile(db, tenantOf(actor))).paper : undefined,
    fonts: document.fonts,
  });
  const name = title.replace(/[^\p{L}\p{M}\p{N}_]+/gu, "-").replace(/^-|-$/g, "");
  return { ...pdf, title, filename: `${[...name].slice(0, 100).join("")}.pdf`, type: "application/pdf" };
}

/** A number says little without its kind, and a name says enough. */
function titleIn(t: Translator, model: Model, fields: Fields, record: Row): string {
  const [{ one, single }, column = ""] = [displayOf(model), titleColumn(model)];
  const kind = t.message(one).replace(/^./u, (first) => first.toLocaleUpperCase(t.locale));
  if (single) return kind;
  const isName = Boolean(record[column]) && fields[column]?.spec.type !== "sequence";
  return isName ? titleOf(model, record) : `${kind} ${titleOf(model, record)}`;
}

/** Replies go to the workspace's reply address, or else to whoever sends it. */
export async function workspaceSender(scope: Scope): Promise<WorkspaceSender> {
  const { id } = tenantOf(scope.actor);
  const [name] = await rowsOf(scope, Tenant).where("id", id).pluck("name");
  const { reply_to } = await storedProfile(scope.db, { id });
  return { fromName: String(name), replyTo: reply_to ?? (scope.actor.user.email || undefined), tenant: { id } };
}
