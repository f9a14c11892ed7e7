import { type Creating, type Fields, specsOf, type Values } from "#framework/fields/internal";
import { clockTime } from "#framework/i18n";
import { appCurrencyOf, type Scope } from "./scope.ts";
import { withBlanks } from "./values.ts";

/** The workspace's time zone, if it has chosen one. */
export async function workspaceZone({ actor: { tenant }, workspaces }: Scope): Promise<string | undefined> {
  return tenant && (await workspaces?.standingOf(tenant))?.timeZone;
}

/** The actor's time zone, or else the workspace's. */
export async function zoneOf(scope: Scope): Promise<string> {
  const { t, user } = scope.actor;
  return t?.timeZone ?? user.time_zone ?? (await workspaceZone(scope)) ?? "UTC";
}

/** What the defaults that are functions give now, for the fields that `values` lacks. */
export async function defaultsOf(scope: Scope, fields: Fields, values: Values = {}): Promise<Values> {
  const lacking = specsOf(fields).filter(([name, { initial }]) => initial && values[name] === undefined);
  if (lacking.length === 0) return {};
  const [now, zone] = [scope.db.clock.now(), await zoneOf(scope)];
  const creating: Creating = {
    now,
    user: scope.actor.user,
    currency: appCurrencyOf(scope),
    get today() {
      return clockTime(now, zone).slice(0, 10);
    },
  };
  return Object.fromEntries(lacking.map(([name, spec]) => [name, spec.initial?.(creating)]));
}

/** Fills in what a new record's values lack, and in any record, what its lines lack. The lines become copies. */
export async function fillDefaults(
  scope: Scope,
  fields: Fields,
  values: Values,
  { isNew }: { isNew: boolean },
): Promise<void> {
  if (isNew) Object.assign(values, await defaultsOf(scope, fields, values));
  for (const [name, spec] of specsOf(fields)) {
    const sent = values[name];
    if (!spec.fields || !Array.isArray(sent)) continue;
    const lines: Values[] = Object(withBlanks(spec, sent));
    for (const line of lines) Object.assign(line, await defaultsOf(scope, spec.fields, line));
    values[name] = lines;
  }
}
