import type { Role, TenantRow, UserRow } from "#framework/accounts";
import type { Guards, SessionRequest, TenantRequest, UserRequest } from "#framework/auth";
import type { Command } from "#framework/console";
import type { Callable, Key } from "#framework/container";
import type { Migration } from "#framework/database";
import { UsageError } from "#framework/errors";
import type { Event, Events, EventType, ListenOptions } from "#framework/events";
import type { Link, Router, Throttle } from "#framework/http";
import type { Phrase } from "#framework/i18n";
import type { Model, RowOf } from "#framework/orm";
import { type Job, type JobContext, type Queue, queued } from "#framework/queue";
import type { Quota } from "#framework/quotas";
import type { TaskContext, Timing } from "#framework/schedule";
import type { Content } from "#framework/view";
import type { UserTask } from "./at-local-time.ts";
import type { Publication } from "./publishes.ts";
import type { Served } from "./with-service.ts";

/** A feature's part of another feature's page. It checks permissions itself, and gives `false` to show nothing. */
export type Section<Request = TenantRequest> = (request: Request) => Content | Promise<Content>;

/** Adds a feature's sample data to the demo workspace of `db:seed`. */
export type Sample = (tenant: TenantRow, user: UserRow) => Promise<void>;

type Routes = Served<[router: Router, guards: Guards, throttle: Throttle], void>;

type MayBeServed<F extends (...args: never[]) => unknown> = Served<Parameters<F>, ReturnType<F>>;

/** All that one folder of `src/app` adds to the app. Classes are named as container keys, and built in `bootstrap.ts`. */
export interface Feature {
  /** The name of its folder. */
  readonly name: string;
  /** What the framework adds on this feature's behalf, such as `webhookParts`. The feature's own lists follow theirs. */
  readonly includes?: readonly FeatureParts[];
  readonly models?: readonly Model[];
  /** Those of all features run in the order of their names, which begin with a time. */
  readonly migrations?: readonly Migration[];
  /** The folder of its catalogues, from its `lang/index.ts`. */
  readonly texts?: URL;
  /** By name. `from` is the lowest role that holds it by default. */
  readonly permissions?: Readonly<Record<string, { readonly label: Phrase; readonly from: Role }>>;
  readonly links?: readonly Link[];
  /** From `recordRoutes`, or a function that declares routes, or a list of those. */
  readonly routes?: Routes | readonly Routes[];
  /** Each made by `handles`. */
  readonly jobs?: readonly JobHandling[];
  /** Each made by `hears`. */
  readonly listeners?: readonly Hearing[];
  /** A tick is skipped while the task's last run is still going, unless `overlap` is set. */
  readonly schedule?: readonly (Task | UserTask)[];
  /** Tokens that `bootstrap.ts` binds, each to a command or to a list of them. */
  readonly commands?: readonly Key<Command | readonly Command[]>[];
  /** The models whose changes the activity page lists, each made by `audited`. */
  readonly audited?: readonly {
    model: Model;
    subject: string;
    label: Served<[row: never], string | Promise<string>>;
    /** Who sees its entries. By default, whoever may read all of its rows. */
    permission?: string;
    /** Its name in the page's filter, if the model has no `display`. */
    many?: Phrase;
    /** Labels for columns that aren't fields. With this, a column that has no label isn't named. */
    columns?: Readonly<Record<string, Phrase>>;
  }[];
  /** Where rows keep files other than in fields, each made by `keepsFiles`. They go when their row is purged. */
  readonly files?: readonly {
    model: Model;
    paths: (row: never) => readonly string[];
    uploads?: (row: never) => readonly Upload[];
  }[];
  /** The models whose rows the dashboard counts. */
  readonly counted?: readonly (readonly [label: Phrase, model: Model<string, true>])[];
  /** What a plan may limit, each made by `counts` or `countsBytes`. */
  readonly quotas?: readonly Quota[];
  /** The models whose changes may be sent to a workspace's own servers, each made by `publishes`. */
  readonly published?: readonly Publication[];
  /** Its parts of the dashboard. */
  readonly panels?: readonly MayBeServed<Section>[];
  /** Its parts of other features' pages. */
  readonly sections?: {
    readonly account?: readonly MayBeServed<Section<UserRequest>>[];
    readonly settings?: readonly MayBeServed<Section>[];
    /** On the page that a suspended workspace's members can still open. */
    readonly suspended?: readonly MayBeServed<Section>[];
    /** On the start page, for those who aren't signed in. */
    readonly landing?: readonly MayBeServed<Section<SessionRequest>>[];
    /** On the first page of the operator's console. */
    readonly operator?: readonly MayBeServed<Section<UserRequest>>[];
  };
  readonly samples?: MayBeServed<Sample>;
}

const INCLUDED = ["models", "migrations", "jobs", "listeners", "schedule", "commands", "files", "quotas"] as const;

/** The mechanics of a feature, for its `includes`. @internal */
export type FeatureParts = Pick<Feature, (typeof INCLUDED)[number]>;

type Upload = { path: string; name: string };

interface Task {
  readonly name: string;
  readonly when: Timing;
  readonly run: Served<[context: TaskContext], unknown>;
  readonly overlap?: boolean;
  /** How long a run may take before it fails and its `signal` is aborted. An hour by default. */
  readonly timeoutSeconds?: number;
}

interface JobHandling {
  readonly job: Job;
  addTo(queue: Queue): void;
}

interface Hearing {
  readonly event: EventType;
  /** As `event:list` names it. */
  readonly listener: string;
  addTo(events: Events, queue: () => Queue): void;
}

/** Describes a feature, in its `feature.ts`. It takes effect when it is listed under `features` in `bootstrap.ts`. */
export function defineFeature(feature: Feature): Feature {
  if (/^[a-z][\w-]*$/i.test(feature.name)) return withIncluded(feature);
  throw new UsageError(
    "BAD_FEATURE",
    `"${feature.name}" can't name a feature.`,
    "Use its folder's name, such as line-items.",
  );
}

function withIncluded(feature: Feature): Feature {
  if (!feature.includes) return feature;
  const { includes, ...own } = feature;
  const lists = INCLUDED.map((key) => [key, [...includes, own].flatMap<unknown>((parts) => parts[key] ?? [])]);
  return { ...own, ...Object.fromEntries(lists) };
}

/** For a feature's `jobs`: what runs a job, and what is told when it has failed for good. */
export const handles = <Payload, Method extends string, Hook extends string>(
  job: Job<Payload>,
  handler: Callable<[payload: NoInfer<Payload>, context: JobContext], Method>,
  options?: { failed?: Callable<[payload: NoInfer<Payload>, error: unknown], Hook> },
): JobHandling => ({ job, addTo: (queue) => queue.handle(job, handler, options) });

/**
 * For a feature's `files`: the paths, on its tenant's disk, that belong to a row. `uploads` names those that people gave
 * it, for their export and the workspace's archive.
 */
export const keepsFiles = <M extends Model<string, true>>(
  model: M,
  paths: (row: RowOf<M>) => readonly string[],
  uploads?: (row: RowOf<M>) => readonly Upload[],
): NonNullable<Feature["files"]>[number] => ({ model, paths, uploads });

/** For a feature's `listeners`. Given a job, it queues one with each event's data, in the dispatcher's transaction. */
export function hears<Data, Method extends string>(
  event: EventType<Data>,
  listener: Callable<[event: Event<NoInfer<Data>>], Method>,
  options?: ListenOptions<NoInfer<Data>>,
): Hearing;
export function hears<Data>(event: EventType<Data>, job: Job<unknown, NoInfer<Data>>): Hearing;
export function hears<Data>(
  event: EventType<Data>,
  listener: Callable<[event: Event<Data>]> | Job<unknown, Data>,
  options?: ListenOptions<Data>,
): Hearing {
  if ("payload" in listener) {
    const addTo: Hearing["addTo"] = (events, queue) => events.subscribe(queued(queue, event, listener));
    return { event, listener: `queued ${listener.name}`, addTo };
  }
  const own = typeof listener === "function" ? listener.name || "anonymous" : `${listener[0].name}.${listener[1]}`;
  return { event, listener: options?.name ?? own, addTo: (events) => events.listen(event, listener, options) };
}
