import { runInNewContext } from "node:vm";
import { Console } from "#framework/console";
import { didYouMean, UsageError } from "#framework/errors";
import { Languages } from "#framework/i18n";
import { Queue } from "#framework/queue";
import type { Project } from "../project.ts";
import { specifier } from "../source/edits.ts";
import { filesOf, findInApp, readText } from "../source/files.ts";
import { isKeyword, nameOf } from "./names.ts";
import type { Plan } from "./plan.ts";
import { render, stub } from "./stubs.ts";
import { wiringOf } from "./wiring/choose.ts";
import type { Addition } from "./wiring/wiring.ts";

interface Part {
  /** Whether the file's name ends with the kind. */
  suffixed: boolean;
  /** Its line in bootstrap.ts, and what it adds to its feature. Each imports what it names of the new file's exports. */
  binding?: string;
  adds?: [Addition, string];
  next: string;
}

const PARTS: Record<string, Part> = {
  controller: {
    suffixed: true,
    binding: "container.bind({{Pascal}}Controller, () => new {{Pascal}}Controller());",
    next: 'Route to it from a group that has guards.signedIn and guards.member: group.get("/{{kebab}}", [{{Pascal}}Controller, "show"])',
  },
  service: {
    suffixed: true,
    binding: "container.singleton({{Pascal}}Service, (c) => new {{Pascal}}Service({ db: c.make(Database) }));",
    next: "Hand it to what needs it with c.make({{Pascal}}Service).",
  },
  middleware: { suffixed: true, next: "Put it on a group or a route: { middleware: [{{camel}}] }" },
  policy: {
    suffixed: true,
    next: "Put it on a route: { bind: { record: guards.policy(byId(Model), {{camel}}Policy) } }\nIt refuses everyone unless the app has the permissions {{area}}.write and {{area}}.moderate.",
  },
  job: {
    suffixed: true,
    binding: "container.singleton({{Pascal}}Handler, (c) => new {{Pascal}}Handler({ log: c.make(Logger) }));",
    adds: ["jobs", '{{Pascal}}, [{{Pascal}}Handler, "run"]'],
    next: "Send it with: await queue.dispatch({{Pascal}}, { tenantId: tenant.id })",
  },
  event: { suffixed: false, next: "Dispatch it with: await events.dispatch({{Pascal}}, { tenantId: tenant.id })" },
  listener: {
    suffixed: true,
    binding: "container.singleton({{Pascal}}Listener, (c) => new {{Pascal}}Listener({ log: c.make(Logger) }));",
    adds: ["listeners", '{{Event}}, [{{Pascal}}Listener, "handle"]'],
    next: "It hears {{Event}}.",
  },
  mail: {
    suffixed: true,
    next: "Send it with: await email.queue({{Pascal}}Mail, user.email, { name: user.name }, { reader: user })",
  },
  command: {
    suffixed: true,
    binding: "container.singleton({{Pascal}}Command, (c) => {{camel}}Command({ terminal: c.make(Terminal) }));",
    adds: ["commands", "{{Pascal}}Command"],
    next: "Run it with: npm run cli -- {{command}}",
  },
};

/** One file from a stub, wired into the app if it needs to be. */
export function makePart(
  plan: Plan,
  project: Project,
  kind: string,
  given: { name: string; folder?: string; event?: string },
): string {
  const { suffixed, binding, adds, next } = PARTS[kind] ?? { suffixed: false, next: "" };
  const name = nameOf(given.name, kind);
  const path = `${given.folder ?? `src/app/${name.kebab}`}/${name.kebab}${suffixed ? `-${kind}` : ""}.ts`;
  const command = given.name.includes(":") ? given.name.toLowerCase().replace(/[ _]/g, "-") : name.kebab;
  const existing = {
    command: () => project.container.make(Console).list(),
    job: () => project.container.make(Queue).list(),
  };
  const reserved =
    kind === "middleware"
      ? isKeyword(name.camel)
      : /^(job|event)$/.test(kind) && runInNewContext(`"${name.Pascal}" in globalThis`);
  if (
    reserved ||
    command === "help" ||
    Object(existing)
      [kind]?.()
      .some((each: { name: string }) => each.name === (kind === "job" ? name.snake : command))
  ) {
    throw new UsageError(
      "NAME_TAKEN",
      `The name "${given.name}" is taken, so nothing was written.`,
      "Choose another name.",
    );
  }

  const event = kind === "listener" ? findEvent(plan.root, given.event ?? "UserRegistered") : undefined;
  // A feature's permissions are named after its folder.
  const area = (path.split("/")[2] ?? "").replaceAll("-", "_");
  const values = {
    ...name,
    command,
    area,
    Event: event?.name ?? "",
    eventFrom: event ? specifier(path, event.from) : "",
  };
  const source = render(stub(kind), values);
  plan.create(path, source);
  const exported = Array.from(source.matchAll(/^export \w+ (\w+)/gm), ([, each = ""]) => [each, path] as const);
  const known = [...exported, ...(event ? [[event.name, event.from] as const] : [])];
  const namedIn = (code: string) => Object.fromEntries(known.filter(([each]) => code.split(/\W/).includes(each)));
  const wiring = wiringOf(plan, path);
  // These start a feature that will have pages.
  if (/^(controller|service)$/.test(kind) && !plan.exists(`src/app/${path.split("/")[2]}/feature.ts`))
    wiring.addTexts(project.container.make(Languages).default);
  if (adds) wiring.add(adds[0], render(adds[1], values), namedIn(render(adds[1], values)));
  if (binding) wiring.bind(render(binding, values), namedIn(render(binding, values)));
  return render(next, values);
}

function findEvent(root: string, typed: string): { name: string; from: string } {
  const pattern = /export const (\w+) = defineEvent\b/g;
  const events = findInApp(root, pattern).map(({ path, match }) => ({ name: match[1] ?? "", from: path }));
  for (const path of filesOf(root, ["src/framework/**/*.ts"])) {
    for (const [, name = ""] of readText(root, path).text.matchAll(pattern))
      events.push({ name, from: `#framework/${path.split("/")[2]}` });
  }
  const found = events.find(({ name }) => name === nameOf(typed).Pascal);
  if (found) return found;
  const fix = `${didYouMean(
    typed,
    events.map(({ name }) => name),
  )}make:event writes a new one.`;
  throw new UsageError("UNKNOWN_EVENT", `There is no event "${typed}".`, fix);
}
