import { isDeepStrictEqual } from "node:util";
import type { z } from "zod";
import { isGroup } from "./from-form.ts";

/** Whether a value in a JSON body is the stored value, as the API gives it. */
type IsEcho = (sent: unknown, stored: unknown) => boolean;

// By the property's schema and not the object's, so that `extend` and `pick` keep them.
const echoTests = new WeakMap<object, IsEcho>();

/** Marks the schema of an optional property, whose stored value may always be sent back. @internal */
export function acceptingEcho<S extends z.ZodType>(schema: S, isEcho: IsEcho): S {
  echoTests.set(schema, isEcho);
  return schema;
}

/**
 * For a body that changes a record: leaves out the properties that repeat a stored value which their schema would
 * refuse or alter, such as a file, or the `null` of a row from before a required field. `undefined` if the schema has
 * no such property. @internal
 */
export function echoRemover(schema: z.ZodType): ((body: unknown, record: object) => Promise<unknown>) | undefined {
  const shape: Record<string, z.ZodType> = Object(schema).shape ?? {};
  const marked = Object.entries(shape).filter(([, property]) => echoTests.has(property));
  if (marked.length === 0) return undefined;
  return async (body, record) => {
    if (!isGroup(body)) return body;
    const changes: Record<string, unknown> = { ...body };
    for (const [name, property] of marked) {
      const [sent, stored] = [changes[name], Object(record)[name]];
      if (sent === undefined || stored === undefined || !echoTests.get(property)?.(sent, stored)) continue;
      const { data } = await property.safeParseAsync(sent);
      if (!isDeepStrictEqual(data, stored)) delete changes[name];
    }
    return changes;
  };
}
