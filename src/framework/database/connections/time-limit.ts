import { ClientLeft } from "#framework/fairness";
import type { WaitingClient } from "#framework/log";

/** `wanted`, unless it takes longer than `timeoutMs`. A value that arrives after that goes to `discard`. */
export function withinTime<T>(
  wanted: Promise<T>,
  timeoutMs: number,
  timedOut: () => Error,
  discard?: (late: T) => void,
): Promise<T> {
  return new Promise((resolve, reject) => {
    let late = false;
    const timer = setTimeout(() => {
      late = true;
      reject(timedOut());
    }, timeoutMs);
    wanted.then(
      (value) => {
        clearTimeout(timer);
        if (late) discard?.(value);
        else resolve(value);
      },
      (error) => {
        clearTimeout(timer);
        reject(error);
      },
    );
  });
}

const LOOK_EVERY_MS = 100;

/** `answer`, unless the client leaves first. It is asked only now and then, so a quick statement is never stopped. */
export function unlessLeft<T>(
  answer: Promise<T>,
  client: WaitingClient,
  stop: (ranMs: number) => Promise<void>,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const startedAt = performance.now();
    let isStopping = false;
    const timer = setInterval(() => {
      if (!client.hasLeft) return;
      clearInterval(timer);
      isStopping = true;
      void stop(performance.now() - startedAt).then(() => reject(new ClientLeft()));
    }, LOOK_EVERY_MS);
    // An answer that comes now is dropped with its connection, whose next statement the stop could hit.
    const settle =
      <V>(finish: (value: V) => void) =>
      (value: V): void => {
        clearInterval(timer);
        if (!isStopping) finish(value);
      };
    answer.then(settle(resolve), settle(reject));
  });
}
