import { Membership, RoleOverride } from "#framework/accounts";
import {
  type ActivityChange,
  type ActivityItem,
  type ActivityList,
  type ActivityQuery,
  PUBLIC_LINK,
} from "#framework/activity";
import type { TenantRequest } from "#framework/auth";
import { type Phrase, phrase, type Translator } from "#framework/i18n";
import { emptyState, filterBar, pagination, select, table } from "#framework/ui";
import { type Html, html } from "#framework/view";
import { pageHeader } from "../layout/components.ts";
import { workspaceLayout } from "../layout/layouts.ts";
import { tenantUrl } from "../layout/navigation.ts";
import { RANKS, roleName } from "./roles.ts";

type ActivityRequest = TenantRequest<{ query: ActivityQuery }>;
type Choice = [value: string, label: string];

const ACTIONS: Record<ActivityItem["action"], Phrase> = {
  created: phrase(":name created the :subject"),
  updated: phrase(":name updated the :subject"),
  deleted: phrase(":name deleted the :subject"),
  restored: phrase(":name restored the :subject"),
};

const LINK_CHANGES: Record<string, Phrase> = {
  created: phrase("Created a public link"),
  revoked: phrase("Revoked the public link"),
  extended: phrase("Extended the public link"),
};

const KINDS: Record<string, Phrase> = { import: phrase("Imports"), export: phrase("Exports") };

export function activityPage(request: ActivityRequest, activity: ActivityList): Html {
  const { t, query } = request;
  const isFiltered = Boolean(query.person || query.kind);
  const showAll = html`<a class="button secondary" href="${tenantUrl(request, "activity")}">${t("Show all activity")}</a>`;
  const list = table(request, {
    caption: t("Activity"),
    rows: activity.items,
    columns: [
      { label: t("Change"), cell: (item) => entry(t, item) },
      { label: t("When"), cell: ({ at }) => html`<span class="muted">${t.dateTime(at)} (${t.timeZone})</span>` },
    ],
    empty: isFiltered
      ? emptyState(t("No such activity"), t("Try another person or kind."), showAll)
      : emptyState(t("Nothing yet"), t("Changes in this workspace will be listed here.")),
  });
  return workspaceLayout(
    request,
    request.t("Activity"),
    html`
      ${pageHeader(request.t("Activity"))}
      ${activity.kinds.length > 0 && filters(request, activity)}
      ${list}
      ${pagination(request, activity)}`,
  );
}

function filters(request: ActivityRequest, { people, hasSystem, kinds }: ActivityList): Html {
  const { t, query } = request;
  const sorted = (choices: Choice[]): Choice[] => choices.sort(([, a], [, b]) => a.localeCompare(b, t.locale));
  const persons: Choice[] = [["", t("Anyone")], ...sorted(people.map(({ id, name }) => [String(id), name]))];
  if (hasSystem) persons.push(["system", t("The system")]);
  const named = kinds.map(({ key, label }): Choice => {
    const text = label ? t.message(label) : t(KINDS[key] ?? phrase("Other changes"));
    return [key, text.replace(/^./u, (first) => first.toLocaleUpperCase(t.locale))];
  });
  return filterBar(request, {
    filters: [
      select(request, { name: "person", label: t("Person"), value: query.person, choices: persons }),
      select(request, {
        name: "kind",
        label: t("Kind"),
        value: query.kind,
        choices: [["", t("Anything")], ...sorted(named)],
      }),
    ],
  });
}

function entry(t: Translator, item: ActivityItem): Html {
  const { actor, system_actor, action, subject, href } = item;
  const name = actor?.name ?? (system_actor ? t.message(system_actor) : t("Someone"));
  const label = item.model === RoleOverride ? storedRole(t, item.label) : item.label;
  const link = item.changes.find((change) => change.name === PUBLIC_LINK);
  const fields = item.changes.filter((change) => change !== link).map((change) => inWords(t, item, change));
  return html`
    <p>${t(ACTIONS[action], { name, subject: t.message(subject) })} <strong>${href && label ? html`<a href="${href}">${label}</a>` : label}</strong></p>
    ${fields.length > 0 && html`<p class="meta">${t("Changed: :fields", { fields: fields.join(", ") })}</p>`}
    ${link && html`<p class="meta">${t(LINK_CHANGES[link.value ?? ""] ?? phrase("Changed the public link"))}</p>`}`;
}

/** "due date", "VAT number" or "status: Sent". */
function inWords(t: Translator, { model }: ActivityItem, { label, value, choice }: ActivityChange): string {
  const words = t.message(label).replace(/^\p{Lu}(?!\p{Lu})/u, (first) => first.toLocaleLowerCase(t.locale));
  if (value === undefined) return words;
  if (model === Membership) return `${words}: ${storedRole(t, value)}`;
  return `${words}: ${choice ? t.message(choice) : value}`;
}

function storedRole(t: Translator, stored: string): string {
  const role = RANKS.find((name) => name === stored);
  return role ? roleName(t, role) : stored;
}
