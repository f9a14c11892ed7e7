import { Database } from "#framework/database";
import type { DescribedRoute } from "#framework/http";
import { fillTenant, MARK, sampleValue } from "../samples.ts";
import {
  bodiesOf,
  hasIds,
  hasStep,
  isInTenant,
  isStock,
  namesUser,
  pathsOf,
  sampleOf,
  searchOf,
  takes,
} from "./inputs.ts";
import { marksIn, type Scene, withSession } from "./scene.ts";

const NO_ROW = ["987654", "00000000-0000-4000-8000-000000000000"];
const OTHER_MARK = "zqy";

const isNoCrash = (status: number): boolean => status < 500;
const takesIds = ({ query, body }: DescribedRoute): boolean => takes(query, "id") || takes(body, "id");

/** Runs `task` for each route, and for one that writes, looks at what it has done. */
async function each(
  scene: Scene,
  routes: readonly DescribedRoute[],
  task: (route: DescribedRoute) => Promise<void>,
): Promise<void> {
  for (const route of routes)
    await (route.method === "GET"
      ? task(route)
      : scene.watching(`${route.method} ${route.pattern}`, () => task(route)));
}

/** Tries the victim's paths, and the intruder's own with the victim's ids. */
export async function tryTenantPaths(scene: Scene): Promise<void> {
  const { app, victim, intruder, ids } = scene;
  const stranger = await withSession("a stranger", app.client());
  await each(scene, scene.routes.filter(isInTenant), async (route) => {
    // What a tenant shows to outsiders is its own affair, so long as it is under its own address.
    const isPublic = hasStep(route, "outsider");
    // A stock route checks the membership before it looks at an id.
    for (const path of isPublic ? [] : pathsOf(route, victim.tenant.id, isStock(route) ? ids.slice(0, 1) : ids)) {
      await scene.attempt(route, path, stranger, (status) => status === 401);
      for (const caller of scene.intruders(route)) await scene.attempt(route, path, caller, (status) => status === 404);
    }
    // A write with no id would only change the intruder's own tenant.
    if (!hasIds(route) && route.method !== "GET") return;
    for (const path of pathsOf(route, intruder.tenant.id, ids)) {
      for (const caller of scene.intruders(route))
        await scene.attempt(route, path + searchOf(route), caller, (status) =>
          hasIds(route) && !isPublic ? status === 404 : isNoCrash(status),
        );
    }
  });
}

/** Tries the victim's ids on paths with no `{tenant_id}`. Any answer will do that shows and changes nothing of theirs. */
export async function tryOtherPaths(scene: Scene): Promise<void> {
  const routes = scene.routes.filter((route) => !isInTenant(route) && hasIds(route));
  await each(scene, routes, async (route) => {
    const [caller] = scene.intruders(route);
    for (const json of bodiesOf(route, [{}, { text: "Changed" }, { whole: true }])) {
      if (!caller) return;
      const answerTo = async (path: string): Promise<string> => {
        const { status, body, text } = await scene.send(route, path + searchOf(route), caller, json);
        if (body.includes(MARK)) scene.leaks.add(`${route.method} ${path} showed its data to ${caller.name}`);
        return status < 400 && !body.includes(MARK) ? `${status} ${text}` : "";
      };
      const usual = await answerTo(pathsOf(route, 0, NO_ROW)[0] ?? "");
      for (const path of pathsOf(route, 0, scene.ids)) {
        const [answer, tables] = await scene.reading(() => answerTo(path));
        if (answer && answer !== usual && tables.length > 0)
          scene.doubts.add(
            `${route.method} ${path} answered ${caller.name} from another tenant's ${tables.join(", ")}`,
          );
      }
    }
  });
}

/** Looks for the victim's text through each query string. */
export async function trySearches(scene: Scene): Promise<void> {
  for (const route of scene.routes.filter((each) => each.method === "GET" && takes(each.query, "text"))) {
    const [[path], [caller]] = [pathsOf(route, scene.intruder.tenant.id, scene.ids), scene.intruders(route)];
    const usual = sampleOf(route.query) ?? {};
    const names = Object.keys(sampleOf(route.query, { text: MARK }) ?? {}).filter(
      (name) => sampleOf(route.query, { text: MARK })?.[name] === MARK,
    );
    for (const [name, end] of names.flatMap((name) => ["", "0"].map((end) => [name, end] as const))) {
      if (!caller) continue;
      const url = (mark: string): string => `${path}?${new URLSearchParams({ ...Object(usual), [name]: mark + end })}`;
      // A page may repeat what was asked for, so it is compared with a search that finds nothing.
      const marks = async (mark: string): Promise<number> =>
        marksIn((await scene.send(route, url(mark), caller)).body, mark);
      if ((await marks(MARK)) > (await marks(OTHER_MARK)))
        scene.leaks.add(`GET ${url(MARK)} showed its data to ${caller.name}`);
    }
  }
}

/** Puts the victim's ids into query strings and bodies, on the intruder's own rows too. It gives the intruder rows. */
export async function tryIdsInInput(scene: Scene): Promise<void> {
  const { app, intruder, models } = scene;
  const rows = await fillTenant(app.make(Database), models, intruder.tenant, intruder.user, {
    valueFor: (model, name, index) => sampleValue(model, name, index + 2, OTHER_MARK),
  });
  const own = [...new Set(rows.map(({ id }) => String(id)))];
  await each(scene, scene.routes.filter(takesIds), async (route) => {
    const [caller] = scene.intruders(route);
    for (const id of scene.ids) {
      for (const path of pathsOf(route, intruder.tenant.id, own))
        for (const json of bodiesOf(route, [{ id }]))
          if (caller) await scene.attempt(route, path + searchOf(route, { id }), caller, isNoCrash, json);
    }
  });
  await each(scene, scene.routes.filter(namesUser), async (route) => {
    const [caller] = scene.intruders(route);
    for (const path of pathsOf(route, intruder.tenant.id, own, scene.victim.user.id))
      if (caller) await scene.attempt(route, path, caller, isNoCrash);
  });
}
