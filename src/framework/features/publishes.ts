import { type Callable, type Container, lazyMethod } from "#framework/container";
import type { Resource } from "#framework/openapi";
import type { Model } from "#framework/orm";
import type { Actor } from "#framework/records";

/** A model whose changes are told to other programs. */
export interface Published {
  readonly model: Model;
  /** Starts the names of its events, as in `invoice.created`. */
  readonly type: string;
  /** The record as the API shows it, deleted or not, if it is the actor's to reach. */
  read(actor: Actor, id: number): Promise<object | undefined>;
}

export type Publication = (container: Pick<Container, "has" | "make">) => Published;

/** For a feature's `published`. `find` gives the record that the resource shows, also if it is marked as deleted. */
export const publishes =
  <Method extends string>(
    model: Model<string, true>,
    resource: Resource<never>,
    find: Callable<[actor: Actor, id: number], Method>,
  ): Publication =>
  (container) => {
    const { call } = lazyMethod(container, find);
    async function read(actor: Actor, id: number): Promise<object | undefined> {
      const record = await call(actor, id);
      return record ? resource.fieldsOf(record as never) : undefined;
    }
    return { model, type: resource.type, read };
  };
