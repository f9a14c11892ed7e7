import { isDeepStrictEqual } from "node:util";
import type { DescribedRoute } from "#framework/http";
import { bodiesOf, isInTenant, isStock, searchOf } from "../inputs.ts";
import { specsOf } from "./guarded.ts";
import { fieldSecret, type Hidden, isUnwritable, type Secret } from "./hidden.ts";
import { idsFor, isSensitive, modelsOf, pathsFor } from "./targets.ts";
import { nameOf, type Visit } from "./visit.ts";

// It passes for an amount too.
const TEXT = "7";
// These change the workspace and its people, and could end the walk.
const OF_THE_WORKSPACE = /\{tenant_id[^/]*(\/(leave|members|invitations|settings|webhooks|billing)\b|$)/;
const REMOVES = /^DELETE |\/(purge|bulk)$/;

/** Sends every write of the app's features, and looks at the answers, the mail and the rows. */
export async function tryWrites(visit: Visit, routes: readonly DescribedRoute[]): Promise<void> {
  const writes = routes.filter(
    (route) =>
      route.method !== "GET" && isInTenant(route) && !OF_THE_WORKSPACE.test(route.pattern) && isSensitive(visit, route),
  );
  // What removes a row goes last, so that the others still have one to work on.
  writes.sort((a, b) => Number(REMOVES.test(nameOf(a))) - Number(REMOVES.test(nameOf(b))));
  for (const route of writes) {
    // An import takes a file, which can't be made up from a schema.
    if (isStock(route) && /\/import(\/\{.*)?$/.test(route.pattern)) continue;
    const bodies = bodiesFor(visit, route);
    for (const path of pathsFor(visit, route)) {
      for (const json of bodies) {
        const [before, writesBefore] = [visit.hidden, visit.scene.writes];
        const { status, text } = await visit.send(route, path + searchOf(route), json);
        await visit.scene.runJobs();
        if (visit.scene.writes > writesBefore) {
          await visit.refresh();
          for (const secret of changedSecrets(visit, before, json))
            visit.report(nameOf(route), `let ${visit.member.name} change ${secret.name}`, secret);
        }
        // By what is hidden now, since a write may have given them a row, as one that takes on a ticket does.
        visit.inspect(nameOf(route), text);
        if (status === 404 && isStock(route)) break;
      }
    }
    await visit.inspectMail(`The mail from ${nameOf(route)}`);
  }
}

type Body = Record<string, unknown>;

/** Bodies with each id, with every field, and with only the fields that the member may write. */
function bodiesFor(visit: Visit, route: DescribedRoute): (Body | undefined)[] {
  const ids = idsFor(visit, route);
  const bodies = bodiesOf(route, [...ids.map((id) => ({ id, text: TEXT })), { id: ids[0], text: TEXT, whole: true }]);
  const fields = modelsOf(visit, route).flatMap((model) =>
    specsOf(model).map(([name, spec]) => ({ model, name, spec })),
  );
  const files = fields.filter(({ spec }) => spec.upload).map(({ name }) => name);
  const closed = fields.filter(({ model, name }) => isUnwritable(visit.member, model, name)).map(({ name }) => name);
  const without = (body: Body, names: string[]): Body =>
    Object.fromEntries(Object.entries(body).filter(([name]) => !names.includes(name)));

  const tried = bodies.flatMap((body) => {
    if (!body) return [body];
    // It takes the ids or `all`, and checks each row by itself.
    if (isStock(route) && route.pattern.endsWith("/bulk"))
      return [body.all ? without(body, ["ids"]) : { ...body, ids: ids.map(Number) }];
    return [without(body, files), without(body, [...files, ...closed])];
  });
  return [...new Map(tried.map((body) => [JSON.stringify(body), body])).values()];
}

/** What one request has changed that the member had no right to. */
function changedSecrets(visit: Visit, before: Hidden, sent: Body = {}): Secret[] {
  const { hidden: after, member, rules } = visit;
  const [rows, fields]: [Secret[], Secret[]] = [[], []];
  let changedOwn = false;
  for (const { model, holder, parents, links } of rules.guarded) {
    for (const id of new Set([...before.rowsOf(model).keys(), ...after.rowsOf(model).keys()])) {
      const [old, now] = [before.rowsOf(model).get(id), after.rowsOf(model).get(id)];
      if (isDeepStrictEqual(old, now) || links.length > 0) continue;
      // A new row changes the record that it is added to.
      const above = holder
        ? [before.secretIn(holder.model, now?.[holder.key], holder.field)]
        : parents.map(([key, parent]) => before.secretIn(parent, now?.[key]));
      const secret = old ? before.secretIn(model, id) : above.find(Boolean);
      if (secret) rows.push(secret);
      else changedOwn = true;
      if (secret || !old || !now) continue;
      for (const [name, { input }] of specsOf(model)) {
        if (!input || !isUnwritable(member, model, name) || isDeepStrictEqual(old[name], now[name])) continue;
        // Any other value is one that the service has worked out itself.
        if (now[name] === null || now[name] === sent[name] || Number(now[name]) === Number(sent[name] ?? Number.NaN))
          fields.push(fieldSecret(model, name));
      }
    }
  }
  // A change that they may make can have effects that they don't see, as an order has on the stock.
  return changedOwn ? fields : rows;
}
