import type { UserRow, Workspaces } from "#framework/accounts";
import type { UserRequest } from "#framework/auth";
import { ConflictError } from "#framework/errors";
import type { Section } from "#framework/features";
import { page, type Response } from "#framework/http";
import { phrase } from "#framework/i18n";
import type { DirectoryQuery, OperatorDirectory, OperatorPowers } from "#framework/operator";
import type { Queue } from "#framework/queue";
import type { Schedule } from "#framework/schedule";
import { done } from "../layout/done.ts";
import { jobsPage } from "./job-views.ts";
import { overviewPage, userPage, usersPage } from "./views.ts";

interface Options {
  directory: OperatorDirectory;
  powers: OperatorPowers;
  workspaces: Workspaces;
  queue: Queue;
  schedule: Schedule;
  sections: readonly Section<UserRequest>[];
}

const JOBS_SHOWN = 50;

export class OperatorConsoleController {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  async overview(request: UserRequest): Promise<Response> {
    const sections = await Array.fromAsync(this.#options.sections, (section) => section(request));
    return page(overviewPage(request, await this.#options.directory.overview(request.t), sections));
  }

  async users(request: UserRequest<{ query: DirectoryQuery }>): Promise<Response> {
    return page(usersPage(request, await this.#options.directory.users(request.query)));
  }

  async user(request: UserRequest<{ person: UserRow }>): Promise<Response> {
    return page(userPage(request, request.person, await this.#options.workspaces.of(request.person)));
  }

  async disable(request: UserRequest<{ person: UserRow }>): Promise<Response> {
    await this.#options.powers.setDisabled(request.person, true, request.user);
    return done(
      request,
      request.t("The account is disabled."),
      request.url("operator.user", { id: request.person.id }),
    );
  }

  async enable(request: UserRequest<{ person: UserRow }>): Promise<Response> {
    await this.#options.powers.setDisabled(request.person, false, request.user);
    return done(request, request.t("The account is enabled."), request.url("operator.user", { id: request.person.id }));
  }

  async jobs(request: UserRequest): Promise<Response> {
    const { queue, schedule, directory } = this.#options;
    const [queues, waiting, failed] = [
      await queue.stats(),
      await queue.waiting(JOBS_SHOWN),
      await queue.failed.list(JOBS_SHOWN),
    ];
    const workspaceNames = await directory.namesOf(failed.flatMap(({ tenant_id }) => tenant_id ?? []));
    return page(jobsPage(request, { queues, waiting, failed, workspaceNames, tasks: await schedule.lastRuns() }));
  }

  async retry(request: UserRequest<{ params: { id: string } }>): Promise<Response> {
    if (!(await this.#options.queue.failed.retry(request.params.id)))
      throw new ConflictError(phrase("That job was retried already, or one like it is waiting."));
    return done(request, request.t("The job is queued again."), request.url("operator.jobs"));
  }
}
