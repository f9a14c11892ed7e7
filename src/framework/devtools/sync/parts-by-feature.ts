import { Console } from "#framework/console";
import { Events } from "#framework/events";
import { type Feature, Features } from "#framework/features";
import { type DescribedRoute, Router } from "#framework/http";
import type { Model } from "#framework/orm";
import { Queue } from "#framework/queue";
import { Schedule } from "#framework/schedule";
import type { Inspection } from "../inspect/inspection.ts";
import { findInApp } from "../source/files.ts";

type Lists = Record<"bound" | "permissions" | "jobs" | "listeners" | "schedule" | "commands", string[]>;
export type Parts = { models: readonly Model[]; routes: DescribedRoute[] } & Lists;

const FRAMEWORK_ROUTES = /^\/(assets\/\{|files\/\{|metrics$|openapi\.json$|api\/docs\b|_dev\/)/;

/** What the app adds to the framework, by the name of its feature, and last under `undefined` what is in none. */
export function partsByFeature({ root, container, bindings, models }: Inspection): Map<string | undefined, Parts> {
  const features = container.has(Features) ? container.make(Features).list : [];
  const declared = (pattern: RegExp): Map<string | undefined, string> =>
    new Map(findInApp(root, pattern).map(({ path, match }) => [match[1], path]));
  const classes = declared(/\bclass (\w+)/g);
  // What is in no feature is the app's own, and not the framework's, if the app's code defines it.
  const ownTables = declared(/defineModel\(\{[^;]*?\btable:\s*["'`](\w+)/g);
  const ownJobs = declared(/defineJob\(\s*["'`]([^"'`]+)/g);
  const ownCommands = declared(/defineCommand\(\{\s*name:\s*["'`]([^"'`]+)/g);
  const routes = container.make(Router).describe();
  const jobs = container
    .make(Queue)
    .list()
    .map(({ name }) => name);
  const tasks = container.make(Schedule).list();
  const commands = container
    .make(Console)
    .list()
    .map(({ name }) => name);
  const listeners = container
    .make(Events)
    .list()
    .filter(({ listener }) => classes.has(listener.split(".")[0]) || ownJobs.has(listener.replace(/^queued /, "")));

  const partsOf = (feature: Feature): Parts => ({
    models: feature.models ?? [],
    routes: routes.filter((route) => route.feature === feature.name),
    bound: bindings.map(({ name }) => name).filter((name) => classes.get(name)?.startsWith(`src/app/${feature.name}/`)),
    permissions: Object.entries(feature.permissions ?? {}).map(([name, { from }]) => `${name} (${from})`),
    jobs: (feature.jobs ?? []).map(({ job }) => job.name),
    listeners: (feature.listeners ?? []).map(({ event, listener }) => `${event.name} -> ${listener}`),
    schedule: (feature.schedule ?? []).map(({ name, when }) => `${name} (${when.description})`),
    commands: (feature.commands ?? []).flatMap((key) => container.make(key)).map(({ name }) => name),
  });
  const byFeature = new Map<string | undefined, Parts>(features.map((feature) => [feature.name, partsOf(feature)]));
  const rest = (kind: keyof Lists, all: string[]): string[] =>
    [...new Set(all)].filter((item) => !byFeature.values().some((parts) => parts[kind].includes(item)));

  return byFeature.set(undefined, {
    models: models.filter(
      (model) => ownTables.has(model.table) && !features.some((each) => each.models?.includes(model)),
    ),
    routes: routes.filter(({ feature, pattern }) => !feature && !FRAMEWORK_ROUTES.test(pattern)),
    bound: rest(
      "bound",
      bindings.map(({ name }) => name).filter((name) => classes.has(name)),
    ),
    permissions: [],
    jobs: rest(
      "jobs",
      jobs.filter((name) => ownJobs.has(name)),
    ),
    listeners: rest(
      "listeners",
      listeners.map(({ event, listener }) => `${event} -> ${listener}`),
    ),
    schedule: rest(
      "schedule",
      tasks.map(({ name, when }) => `${name} (${when})`),
    ),
    commands: rest(
      "commands",
      commands.filter((name) => ownCommands.has(name)),
    ),
  });
}
