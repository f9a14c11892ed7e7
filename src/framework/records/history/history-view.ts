import { type FieldSpec, type Fields, type Links, shown, specsOf, type Values } from "#framework/fields/internal";
import type { Request } from "#framework/http";
import { badge } from "#framework/ui";
import { type Content, type Html, html } from "#framework/view";
import type { Actions } from "../actions/action.ts";
import type { FieldChange } from "../tables/models.ts";
import { CONCEALED } from "./changes.ts";
import type { HistoryEntry } from "./read-history.ts";

const EVENTS: Record<HistoryEntry["event"], string> = {
  created: ":name created this",
  updated: ":name changed this",
  deleted: ":name deleted this",
  restored: ":name restored this",
  action: ":name: :action",
  shared_to_read: ":name let :member read this",
  shared_to_write: ":name let :member read and change this",
  unshared: ":name stopped sharing this with :member",
};

const DECIMAL = /^-?\d+(\.\d+)?$/;
// A field may have been of another type when its entry was written. What doesn't fit its type now is shown as text.
const FITS: Partial<Record<FieldSpec["type"], (value: unknown) => boolean>> = {
  boolean: (value) => typeof value === "boolean",
  integer: Number.isSafeInteger,
  reference: Number.isSafeInteger,
  member: Number.isSafeInteger,
  many: (value) => Array.isArray(value) && value.every(Number.isSafeInteger),
  decimal: (value) => DECIMAL.test(String(value)),
  money: (value) => DECIMAL.test(String(value)),
  date: (value) => /^\d{4}-\d\d-\d\d$/.test(String(value)),
  enum: (value) => typeof value === "string",
  status: (value) => typeof value === "string",
};

interface Context {
  request: Request;
  /** As they are for the reader. */
  fields: Fields;
  links: Links;
  actions: Actions;
}

/** Who did what to a record, and when. */
export const historyList = (context: Context, entries: readonly HistoryEntry[]): Html =>
  html`<ol class="card list history">${entries.map((entry) => entryItem(context, entry))}</ol>`;

function entryItem(context: Context, { at, event, action, member, user, via, via_name, changes }: HistoryEntry): Html {
  const { t } = context.request;
  const text = t.message(EVENTS[event], {
    name: user?.name ?? (via_name && via !== "api_key" ? t.message(via_name) : t.message("Someone")),
    member: member?.name ?? t.message("someone"),
    action: action ? t.message(context.actions[action]?.label ?? action) : "",
  });
  const ways = {
    api_key: t.message("API key :name", { name: via_name ?? "" }),
    import: t.message("By an import"),
    system: t.message("System"),
  };
  return html`
    <li>
      <p class="meta"><strong>${text}</strong>${via && badge(ways[via].trim())}<time datetime="${at.toISOString()}">${t.dateTime(at)}</time></p>
      ${changes.length > 0 && html`<dl>${changes.map((change) => changeItem(context, change, event === "created"))}</dl>`}
    </li>`;
}

function changeItem(context: Context, { field, from, to }: FieldChange, isNew: boolean): Content {
  const { t } = context.request;
  const spec = context.fields[field]?.spec;
  if (!spec) return undefined;
  const { fields } = spec;
  const lines = (some: unknown): Content[] =>
    fields && Array.isArray(some) ? some.map((line) => lineText(context, fields, line)) : [];
  const value = (one: unknown): Content => valueText(context, spec, one) || t.message("(empty)");
  const change = fields
    ? [
        lines(from).map((line) => html`<p><del>${t.message("Was")}: ${line}</del></p>`),
        lines(to).map((line) => html`<p><ins>${!isNew && `${t.message("Now")}: `}${line}</ins></p>`),
      ]
    : [!isNew && html`<del>${value(from)}</del> → `, html`<ins>${value(to)}</ins>`];
  return html`<div><dt>${t.message(spec.label)}</dt><dd>${change}</dd></div>`;
}

const lineText = (context: Context, fields: Fields, line: Values): Content =>
  specsOf(fields)
    .map(([name, spec]) => [context.request.t.message(spec.label), valueText(context, spec, line[name])])
    .filter(([, value]) => value)
    .map(([label, value], place) => html`${place > 0 && " · "}${label} ${value}`);

function valueText({ request, links }: Context, spec: FieldSpec, value: unknown): Content {
  if (value === null || value === undefined) return undefined;
  if (value === CONCEALED) return request.t.message("(hidden)");
  if (spec.type === "datetime" && !Number.isNaN(Date.parse(String(value))))
    return request.t.dateTime(new Date(String(value)));
  return FITS[spec.type]?.(value) ? shown(value, { request, spec, links, brief: true }) : [value].flat().join(", ");
}
