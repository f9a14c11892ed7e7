import type { Container } from "#framework/container";

export interface BindingFacts {
  name: string;
  lifetime: "singleton" | "transient" | "instance";
  /** What its closure makes at once. What it only keeps a function for is not seen. */
  dependencies: string[];
  /** Why it can't be built. */
  error?: string;
}

/** Builds every binding, and gives what each one needed. */
export function traceBindings(container: Container): BindingFacts[] {
  const errors = new Map(container.bindings().map(({ key }) => [key, failureOf(() => container.make(key))]));
  return container.bindings().map(({ key, lifetime, needs }) => {
    return { name: key.name, lifetime, dependencies: needs.map(({ name }) => name), error: errors.get(key) };
  });
}

function failureOf(build: () => unknown): string | undefined {
  try {
    const built = build();
    // An async closure's failure would otherwise end the process. Whoever awaits it meets it later.
    if (built instanceof Promise) built.catch(() => {});
    return undefined;
  } catch (thrown) {
    return Object(thrown).message ?? String(thrown);
  }
}
