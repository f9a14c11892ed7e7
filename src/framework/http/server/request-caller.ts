import type { ServerResponse } from "node:http";
import { workspaceParty } from "#framework/fairness";
import type { Caller, WaitingClient } from "#framework/log";
import { clientKey } from "../middleware/throttle.ts";
import type { Request } from "../request/request.ts";

/** Whose share a request uses: its workspace's once a guard has let it in there, and until then its address's. */
export class RequestCaller implements Caller, WaitingClient {
  hasWritten = false;
  admittedAs: string | undefined;
  refusal: Error | undefined;
  readonly #request: Request;
  readonly #out: ServerResponse;
  #workspace: string | undefined;
  #isAnswered = false;

  constructor(request: Request, out: ServerResponse) {
    this.#request = request;
    this.#out = out;
  }

  /** What the request has left running goes on after its answer, as a job would. */
  get client(): WaitingClient | undefined {
    return this.#isAnswered ? undefined : this;
  }

  // The named workspace is part of it, since behind a proxy that isn't trusted all visitors have one address.
  get party(): string {
    return this.#workspace ?? `${clientKey(this.#request)} ${this.namedParty ?? ""}`.trim();
  }

  get namedParty(): string | undefined {
    const { tenant_id } = Object(this.#request.params);
    return typeof tenant_id === "number" ? workspaceParty(tenant_id) : undefined;
  }

  // Someone who saves a form and closes the tab still means it to be saved.
  get hasLeft(): boolean {
    const { method, socket } = this.#request.raw;
    const isWaitedFor = !socket.destroyed || this.#isAnswered || this.#out.writableEnded;
    return !isWaitedFor && !this.hasWritten && (method === "GET" || method === "HEAD");
  }

  enter(tenantId: number): void {
    this.#workspace = workspaceParty(tenantId);
  }

  answered(): void {
    this.#isAnswered = true;
  }
}
