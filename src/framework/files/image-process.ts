// Both ends of working on one image in a process of its own. The memory that a large image takes is never given back
// to the system by the process that has used it.
import { fork } from "node:child_process";
import { UnavailableError, UploadError } from "#framework/errors";
import { doImageWork, type ImageWork } from "./image-work.ts";

const TIMEOUT_MS = 300_000;

type Answer = { bytes: Buffer } | { phrase: UploadError["phrase"]; status: 413 | 415 } | { error: unknown };

export async function inOwnProcess(work: ImageWork): Promise<Buffer> {
  const first = await runProcess(work);
  // Ctrl-C and systemd signal all of a server's processes, and the server then waits for its requests to finish.
  const wasStopped = !first.answer && (first.ending === "SIGINT" || first.ending === "SIGTERM");
  const { answer, ending } = wasStopped ? await runProcess(work) : first;
  if (!answer) throw new UnavailableError(`The process for a large image ended with no result: ${ending}.`);
  if ("bytes" in answer) return answer.bytes;
  throw "error" in answer
    ? answer.error
    : new UploadError(answer.phrase[0], answer.status, { values: answer.phrase[1] });
}

/** `ending` is the process's signal, its exit code, or the error that kept it from starting. */
async function runProcess(work: ImageWork): Promise<{ answer?: Answer; ending: unknown }> {
  const limit = { timeout: TIMEOUT_MS, killSignal: "SIGKILL" } as const;
  const child = fork(import.meta.filename, { execArgv: [], serialization: "advanced", ...limit });
  let answer: Answer | undefined;
  child.on("message", (sent: Answer) => {
    answer = sent;
    child.disconnect();
  });
  const ending = await new Promise((resolve) => {
    child.on("error", resolve).on("exit", (code, signal) => resolve(signal ?? code));
    child.send(work, () => {});
  });
  return { answer, ending };
}

if (import.meta.main) {
  // With a listener it stays until the other end has the answer, or has gone.
  process.on("message", async (work: ImageWork) => {
    const answer = await doImageWork(work).then(
      (bytes) => ({ bytes }),
      (error) => (error instanceof UploadError ? { phrase: error.phrase, status: error.status } : { error }),
    );
    process.send?.(answer, () => {});
  });
}
