import { type audited, type Role, Workspaces } from "#framework/accounts";
import type { Guards, SessionRequest, UserRequest } from "#framework/auth";
import type { Command } from "#framework/console";
import type { Container } from "#framework/container";
import { Database, type Migration } from "#framework/database";
import { didYouMean, UsageError } from "#framework/errors";
import type { Events } from "#framework/events";
import { Files } from "#framework/files";
import type { Link, Router, Throttle } from "#framework/http";
import type { Phrase } from "#framework/i18n";
import type { Model } from "#framework/orm";
import { Queue } from "#framework/queue";
import { checkingReaders } from "#framework/records";
import type { Schedule, TaskContext } from "#framework/schedule";
import { refuseConflicts, refuseShared } from "./conflicts.ts";
import type { Feature, Sample, Section } from "./feature.ts";
import { inOneOrder } from "./migration-order.ts";
import type { Published } from "./publishes.ts";
import { Readers } from "./readers.ts";
import { plainFunction, type Served } from "./with-service.ts";

const TASK_TIMEOUT_SECONDS = 3600;

interface Options {
  features: readonly Feature[];
  /** The migrations that belong to no feature. */
  migrations?: readonly Migration[];
  /** Where the services that features name come from. */
  container: Pick<Container, "has" | "make">;
}

/** What the app's features add up to, for `bootstrap.ts` to hand out. Building it refuses features that conflict. */
export class Features {
  readonly list: readonly Feature[];
  readonly models: readonly Model[];
  /** Every migration of the app, in the order that they run. */
  readonly migrations: readonly Migration[];
  /** The folders of their catalogues. */
  readonly texts: readonly URL[];
  /** Each permission's label, by its name. */
  readonly permissions: Readonly<Record<string, Phrase>>;
  readonly links: readonly Link[];
  readonly audited: readonly ReturnType<typeof audited>[];
  readonly counted: NonNullable<Feature["counted"]>;
  readonly quotas: NonNullable<Feature["quotas"]>;
  readonly published: readonly Published[];
  readonly panels: readonly Section[];
  readonly sections: Readonly<
    Record<"account" | "operator", readonly Section<UserRequest>[]> &
      Record<"settings" | "suspended", readonly Section[]> &
      Record<"landing", readonly Section<SessionRequest>[]>
  >;
  readonly samples: readonly Sample[];
  readonly #container: Options["container"];
  readonly #readers: Readers;

  constructor({ features, migrations = [], container }: Options) {
    refuseConflicts(features);
    const all = <T>(of: (feature: Feature) => readonly T[] | undefined): T[] =>
      features.flatMap((each) => of(each) ?? []);
    const functions = <Args extends unknown[], Result>(
      of: (feature: Feature) => readonly Served<Args, Result>[] | undefined,
    ) => all((feature) => of(feature)?.map((served) => plainFunction(served, container, feature.name)));

    this.#container = container;
    this.#readers = new Readers(features, () => container.make(Database));
    this.list = features;
    this.models = all(({ models }) => models);
    this.migrations = inOneOrder([migrations, ...features.map((feature) => feature.migrations ?? [])]);
    this.texts = all(({ texts }) => texts && [texts]);
    this.permissions = Object.fromEntries(this.#permissions().map(([name, { label }]) => [name, label]));
    this.links = all(({ links }) => links).sort((a, b) => (a.order ?? 0) - (b.order ?? 0));
    this.audited = all(({ name, audited }) =>
      audited?.map((subject) => ({ ...subject, label: plainFunction(subject.label, container, name) })),
    );
    for (const { subject, permission } of all(({ audited }) => audited)) {
      if (permission !== undefined && !Object.hasOwn(this.permissions, permission))
        throw new UsageError(
          "UNKNOWN_PERMISSION",
          `The audited "${subject}" needs "${permission}", which no feature has.`,
          "Check its spelling.",
        );
    }
    this.counted = all(({ counted }) => counted);
    this.quotas = all(({ quotas }) => quotas);
    this.published = all(({ published }) => published?.map((publication) => publication(container)));
    this.panels = functions(({ panels }) => panels);
    this.sections = {
      account: functions(({ sections }) => sections?.account),
      settings: functions(({ sections }) => sections?.settings),
      suspended: functions(({ sections }) => sections?.suspended),
      landing: functions(({ sections }) => sections?.landing),
      operator: functions(({ sections }) => sections?.operator),
    };
    this.samples = functions(({ samples }) => samples && [samples]);
  }

  /** The permissions that a role holds by default: its own, and those of the roles below it in `ranks`, which has the highest first. */
  heldBy(role: Role, ranks: readonly Role[]): string[] {
    const [name, { from = "" } = {}] = this.#permissions().find(([, { from }]) => !ranks.includes(from)) ?? [];
    if (name)
      throw new UsageError(
        "UNKNOWN_ROLE",
        `The permission ${name} is from "${from}", which is no role.`,
        `The roles are: ${ranks.join(", ")}.`,
      );
    return this.#permissions()
      .filter(([, { from }]) => ranks.indexOf(from) >= ranks.indexOf(role))
      .map(([name]) => name);
  }

  /** Whether someone with these permissions may read every row of a model. With `own`, every row that is theirs. */
  mayRead(permissions: ReadonlySet<string>, model: Model, { own = false } = {}): boolean {
    return this.#readers.mayRead(permissions, model, own);
  }

  /** The models whose rows this one's live under, each with its column. @internal */
  parentsOf(model: Model): [key: string, parent: Model][] {
    return this.#readers.parentsOf(model);
  }

  /** The subjects of the audit trail that someone with these permissions may not read. `own` is as for `mayRead`. */
  hiddenFrom(permissions: ReadonlySet<string>, { own = false } = {}): string[] {
    return this.audited.filter(({ model }) => !this.mayRead(permissions, model, { own })).map(({ subject }) => subject);
  }

  /** Call it when the router has every other route, since it checks that each link leads to one. */
  addRoutes(router: Router, guards: Guards, throttle: Throttle): void {
    this.#checkFileReaders();
    for (const { name, routes = [] } of this.list) {
      for (const each of [routes].flat())
        router.forFeature(name, () => plainFunction(each, this.#container, name)(router, guards, throttle));
    }
    for (const { name, links = [] } of this.list) for (const link of links) this.#checkLink(name, link, router);
  }

  addJobs(queue: Queue): void {
    for (const { jobs = [] } of this.list) for (const job of jobs) job.addTo(queue);
  }

  addListeners(events: Events): void {
    const queue = (): Queue => this.#container.make(Queue);
    for (const { listeners = [] } of this.list) for (const listener of listeners) listener.addTo(events, queue);
  }

  addTasks(schedule: Schedule): void {
    for (const { name: feature, schedule: tasks = [] } of this.list) {
      for (const task of tasks) {
        if ("local" in task) {
          const forUser = plainFunction(task.forUser, this.#container, feature);
          const run = ({ signal }: TaskContext): Promise<void> =>
            task.local.runDue(this.#container.make(Database), forUser, signal);
          schedule.add(task.name, task.when, run, { timeoutSeconds: TASK_TIMEOUT_SECONDS });
        } else {
          const { name, when, run, overlap, timeoutSeconds = TASK_TIMEOUT_SECONDS } = task;
          schedule.add(name, when, plainFunction(run, this.#container, feature), { overlap, timeoutSeconds });
        }
      }
    }
  }

  /** Builds their commands, for `console.add`. */
  commands(): Command[] {
    const commandsOf = ({ commands = [] }: Feature): Command[] => commands.flatMap((key) => this.#container.make(key));
    refuseShared(this.list, "command", (feature) => commandsOf(feature).map(({ name }) => name));
    return this.list.flatMap(commandsOf);
  }

  // Here, so that it also holds for the features that don't use `recordRoutes`.
  #checkFileReaders(): void {
    const container = this.#container;
    if (!container.has(Files)) return;
    const mayRead = ({ permissions = new Set() }: { permissions?: ReadonlySet<string> }, model: Model): boolean =>
      this.mayRead(permissions, model, { own: true });
    const files = container.make(Files);
    const parts = () => ({
      files,
      models: this.models,
      db: container.make(Database),
      workspaces: container.make(Workspaces),
    });
    files.checkReadersWith(checkingReaders(parts, mayRead));
  }

  #permissions(): [name: string, permission: NonNullable<Feature["permissions"]>[string]][] {
    return this.list.flatMap(({ permissions = {} }) => Object.entries(permissions));
  }

  #checkLink(feature: string, { label, route, permission }: Link, router: Router): void {
    const problem = `The link "${label}" of the feature "${feature}" can't be shown.`;
    try {
      router.url(route, { tenant_id: 1 });
    } catch (cause) {
      throw new UsageError("BAD_LINK", problem, Object(cause).message, { cause });
    }
    if (permission === undefined || Object.hasOwn(this.permissions, permission)) return;
    const fix = `No feature has the permission "${permission}". ${didYouMean(permission, Object.keys(this.permissions))}`;
    throw new UsageError("BAD_LINK", problem, fix.trim());
  }
}
