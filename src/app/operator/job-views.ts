import type { UserRequest } from "#framework/auth";
import type { Queue } from "#framework/queue";
import type { Schedule } from "#framework/schedule";
import { badge, type Column, form, table } from "#framework/ui";
import { type Html, html } from "#framework/view";
import { consoleLayout, workspaceLink } from "./views.ts";

interface Work {
  queues: Awaited<ReturnType<Queue["stats"]>>;
  waiting: Awaited<ReturnType<Queue["waiting"]>>;
  failed: Awaited<ReturnType<Queue["failed"]["list"]>>;
  /** Those of the failed jobs, by id. */
  workspaceNames: ReadonlyMap<number, string>;
  tasks: Awaited<ReturnType<Schedule["lastRuns"]>>;
}

/** Payloads are left out, since they are workspaces' data. */
export function jobsPage(request: UserRequest, { queues, waiting, failed, workspaceNames, tasks }: Work): Html {
  const { t } = request;
  const part = <Row>(caption: string, rows: readonly Row[], columns: Column<Row>[]): Html =>
    html`<h2>${caption}</h2>${table(request, { caption, rows, columns, empty: html`<p class="card muted">${t("None.")}</p>` })}`;
  const states = { ready: t("Ready"), delayed: t("Delayed"), running: t("Running"), failed: t("Failed") };
  const retry = (id: string): Html =>
    form(
      request,
      { action: request.url("operator.retry", { id }) },
      html`<button class="quiet">${t("Retry")}</button>`,
    );
  return consoleLayout(request, "operator.jobs", t("Jobs"), [
    part(t("Queues"), queues, [
      { label: t("Queue"), cell: ({ queue }) => queue },
      ...(["ready", "delayed", "running", "failed"] as const).map(
        (state): Column<Work["queues"][number]> => ({
          label: states[state],
          cell: (row) => t.number(row[state]),
          kind: "number",
        }),
      ),
    ]),
    part(t("Failed jobs"), failed, [
      {
        label: t("Job"),
        cell: ({ name, error }) =>
          html`<p><strong>${name}</strong></p><p class="meta prose">${error.split("\n")[0]?.slice(0, 300)}</p>`,
      },
      {
        label: t("Workspace"),
        cell: ({ tenant_id: id }) =>
          id ? workspaceLink(request, { id, name: workspaceNames.get(id) ?? String(id) }) : "–",
      },
      { label: t("When"), cell: ({ failed_at }) => t.dateTime(failed_at) },
      { label: t("Retry"), cell: ({ id }) => retry(id), kind: "actions" },
    ]),
    part(t("Waiting jobs"), waiting, [
      { label: t("Job"), cell: ({ name }) => name },
      { label: t("Queue"), cell: ({ queue }) => queue },
      { label: t("State"), cell: ({ state }) => states[state] },
      { label: t("Since"), cell: ({ createdAt }) => t.dateTime(createdAt) },
    ]),
    part(t("Schedule"), tasks, [
      { label: t("Task"), cell: ({ name, when }) => html`<p><strong>${name}</strong></p><p class="meta">${when}</p>` },
      {
        label: t("Last run"),
        cell: ({ endedAt, failure }) => [
          endedAt ? t.dateTime(endedAt) : t("Not yet"),
          failure && html`<p class="meta prose">${badge(t("Failed"), "error")} ${failure}</p>`,
        ],
      },
      { label: t("Next run"), cell: ({ next }) => next && t.dateTime(next) },
    ]),
  ]);
}
