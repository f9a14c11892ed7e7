import type { Argon2Parameters } from "node:crypto";
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { HeavyWork } from "#framework/fairness";

// JavaScript, since a thread that loaded a .ts file would need its own copy of Node's type stripper.
const PROGRAM = `
  const { argon2Sync } = process.getBuiltinModule("node:crypto");
  const { parentPort } = process.getBuiltinModule("node:worker_threads");
  parentPort.on("message", (parameters) => parentPort.postMessage(argon2Sync("argon2id", parameters)));
`;

const hashing = new HeavyWork({ atOnce: 1 });
let thread: Worker | undefined;

/**
 * Computes an Argon2id hash on a thread of its own, where callers take turns. On Node's thread pool, many sign-ins
 * would keep files waiting, and each of the four threads would keep a hash's memory for good: 135 MB in all on Linux.
 */
export function argon2id(parameters: Argon2Parameters): Promise<Buffer> {
  return hashing.run(async () => {
    const running = thread ?? new Worker(PROGRAM, { eval: true, execArgv: [] });
    // An error ends the thread, so it is kept for the next hash only once it has answered.
    thread = undefined;
    running.ref();
    running.postMessage(parameters);
    const [tag] = await once(running, "message");
    running.unref();
    thread = running;
    return Buffer.from(tag);
  });
}
