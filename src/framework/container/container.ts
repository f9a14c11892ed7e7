import { UsageError } from "#framework/errors";
import type { Key } from "./key.ts";

type Factory<T> = (container: Container) => NoInfer<T>;
type Lifetime = "singleton" | "transient" | "instance";
type Binding = { lifetime: Lifetime; factory: Factory<unknown>; needs: Set<Key<unknown>>; built?: [unknown] };

/** Holds the closures that build the app. Binding a key again replaces it, until it has been built. */
export class Container {
  readonly #bindings = new Map<Key<unknown>, Binding>();
  readonly #building: Key<unknown>[] = [];
  readonly #disposables = new AsyncDisposableStack();

  /** Built once, on first use. Closed at shutdown if it has `Symbol.asyncDispose` or `Symbol.dispose`. */
  readonly singleton = <T>(key: Key<T>, factory: Factory<T>): void => this.#set(key, "singleton", factory);
  /** Built anew by every `make`, and never closed by the container. */
  readonly bind = <T>(key: Key<T>, factory: Factory<T>): void => this.#set(key, "transient", factory);
  /** A value that already exists. Whoever made it closes it. */
  readonly instance = <T>(key: Key<T>, value: NoInfer<T>): void => this.#set(key, "instance", () => value);
  readonly has = (key: Key<unknown>): boolean => this.#bindings.has(key);
  /** Closes the singletons, last built first. One that fails doesn't stop the others. */
  readonly close = (): Promise<void> => this.#disposables.disposeAsync();

  make<T>(key: Key<T>): T {
    const [binding, asker] = [this.#bindings.get(key), this.#building.at(-1)];
    if (asker) this.#bindings.get(asker)?.needs.add(key);
    // The casts hold because every setter ties a key to a factory of the same type.
    if (binding?.built) return binding.built[0] as T;
    if (!binding || this.#building.includes(key)) throw this.#cannotBuild(key);
    this.#building.push(key);
    try {
      const value = binding.factory(this);
      if (binding.lifetime !== "transient") binding.built = [value];
      if (binding.lifetime === "singleton" && isDisposable(value)) this.#disposables.use(value);
      return value as T;
    } finally {
      this.#building.pop();
    }
  }

  bindings(): { key: Key<unknown>; lifetime: Lifetime; needs: Key<unknown>[] }[] {
    return [...this.#bindings].map(([key, { lifetime, needs }]) => ({ key, lifetime, needs: [...needs] }));
  }

  #set(key: Key<unknown>, lifetime: Lifetime, factory: Factory<unknown>): void {
    if (!this.#bindings.get(key)?.built) this.#bindings.set(key, { lifetime, factory, needs: new Set() });
    else throw new UsageError("ALREADY_BUILT", `${key.name} is already built.`, "Replace it before anything makes it.");
  }

  #cannotBuild(key: Key<unknown>): UsageError {
    const where = `${key.name} (${[...this.#building, key].map(({ name }) => name).join(" -> ")})`;
    if (this.has(key)) return new UsageError("BINDING_CYCLE", `A cycle at ${where}.`, "Move what they share out.");
    const line = `container.singleton(${key.name}, (c) => ${"isToken" in key ? "..." : `new ${key.name}(...)`})`;
    return new UsageError("NO_BINDING", `No binding for ${where}.`, `Add ${line} to bootstrap.ts.`);
  }
}

const isDisposable = (value: unknown): value is Disposable | AsyncDisposable =>
  Symbol.asyncDispose in Object(value) || Symbol.dispose in Object(value);
