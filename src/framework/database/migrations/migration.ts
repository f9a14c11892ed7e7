import { hash } from "node:crypto";
import { UsageError } from "#framework/errors";
import { Sql } from "../sql.ts";
import { SchemaBuilder, type Step } from "./schema-builder.ts";

/** The framework's migrations and the app's are counted apart, so that neither is rolled back with the other. */
export type History = "framework" | "app";

type Recorder = (schema: SchemaBuilder) => void;

/** A named change to the schema, as `defineMigration` gives it. */
export interface Migration {
  readonly name: string;
  readonly up: Recorder;
  /** Without it, the migration can't be rolled back. */
  readonly down?: Recorder;
  /** It is still being written, so a development server leaves it pending. `migrate` applies it like any other. */
  readonly draft?: boolean;
}

/** A change to the schema. Its name is its identity in the history, so it must never change. */
export function defineMigration(name: string, steps: { up: Recorder; down?: Recorder; draft?: boolean }): Migration {
  if (!/^[\w.-]{1,150}$/.test(name)) {
    const fix = "Use at most 150 letters, digits and underscores.";
    throw new UsageError("BAD_MIGRATION", `"${name}" can't name a migration.`, fix);
  }
  return { name, ...steps };
}

export function recordSteps(name: string, recorder: Recorder): Step[] {
  const schema = new SchemaBuilder();
  const returned: unknown = recorder(schema);
  if (returned instanceof Promise) {
    const fix = "Remove async. To move data, call schema.run(description, async (db) => ...).";
    throw new UsageError("BAD_MIGRATION", `The migration ${name} is async, and its steps are only recorded.`, fix);
  }
  return schema.steps;
}

/** A hash of what a migration does, which reformatting its file leaves alone. Code in `run` isn't part of it. */
export const checksumOf = ({ name, up }: Migration): string => hashOf(recordSteps(name, up));

export const stepChecksum = (step: Step): string => hashOf([step]).slice(0, 16);

function hashOf(steps: readonly Step[]): string {
  const canonical = (key: string, value: unknown): unknown => {
    if (value instanceof Sql) return undefined;
    if (typeof value === "bigint") return String(value);
    if (typeof value !== "object" || value === null || Array.isArray(value) || key === "columns") return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  };
  return hash("sha256", JSON.stringify(steps, canonical));
}
