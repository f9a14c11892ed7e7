import type { UserRow, Workspaces } from "#framework/accounts";
import type { UserRequest } from "#framework/auth";
import { ConflictError } from "#framework/errors";
import { page, type Response } from "#framework/http";
import { phrase } from "#framework/i18n";
import type { DirectoryQuery, OperatorDirectory } from "#framework/operator";
import type { Queue } from "#framework/queue";
import type { Schedule } from "#framework/schedule";
import { done } from "../layout/done.ts";
import { jobsPage } from "./job-views.ts";
import { overviewPage, userPage, usersPage } from "./views.ts";

interface Options {
  directory: OperatorDirectory;
  workspaces: Workspaces;
  queue: Queue;
  schedule: Schedule;
}

const JOBS_SHOWN = 50;

export class OperatorConsoleController {
  readonly #options: Options;

  constructor(options: Options) {
    this.#options = options;
  }

  async overview(request: UserRequest): Promise<Response> {
    return page(overviewPage(request, await this.#options.directory.overview(request.t)));
  }

  async users(request: UserRequest<{ query: DirectoryQuery }>): Promise<Response> {
    return page(usersPage(request, await this.#options.directory.users(request.query)));
  }

  async user(request: UserRequest<{ person: UserRow }>): Promise<Response> {
    return page(userPage(request, request.person, await this.#options.workspaces.of(request.person)));
  }

  async jobs(request: UserRequest): Promise<Response> {
    const { queue, schedule } = this.#options;
    const [queues, waiting, failed] = [
      await queue.stats(),
      await queue.waiting(JOBS_SHOWN),
      await queue.failed.list(JOBS_SHOWN),
    ];
    return page(jobsPage(request, { queues, waiting, failed, tasks: await schedule.lastRuns() }));
  }

  async retry(request: UserRequest<{ params: { id: string } }>): Promise<Response> {
    if (!(await this.#options.queue.failed.retry(request.params.id)))
      throw new ConflictError(phrase("That job was retried already, or one like it is waiting."));
    return done(request, request.t("The job is queued again."), request.url("operator.jobs"));
  }
}
