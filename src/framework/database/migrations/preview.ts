import { inspect } from "node:util";
import type { Database } from "../database.ts";
import type { SchemaStep, SqlStep } from "../schema/schema-step.ts";
import { needsConversion } from "./convert-column.ts";
import { PlannedSchema, specOf } from "./planned-schema.ts";
import type { Step } from "./schema-builder.ts";
import { describeConversion, describeRun } from "./step-runner.ts";

/** The SQL of these migrations, if they ran one after another. */
export async function previewOf(
  db: Database,
  pending: { name: string; steps: Step[] }[],
): Promise<{ name: string; statements: string[] }[]> {
  const textOf = ({ text, tagged }: SqlStep): string => tagged?.compile(db.dialect).text ?? text;
  // A statement with bound values changes rows, and not the schema that later steps find.
  const schemaSteps = pending
    .flatMap(({ steps }) => steps)
    .flatMap((step): SchemaStep[] => {
      if (step.kind === "sql") return step.params ? [] : [{ kind: "sql", text: textOf(step) }];
      return step.kind === "run" || step.kind === "searchIndex" ? [] : [step];
    });
  const schema = await db.dialect.schema(db);
  const statements = await schema.preview(schemaSteps);
  const planned = new PlannedSchema(await schema.tables());
  const describe = (step: Step): string[] => {
    if (step.kind === "run") return [describeRun(step)];
    if (step.kind === "searchIndex")
      return [`-- sets the search index of ${step.table} to: ${step.columns.join(", ") || "none"}`];
    if (step.kind === "sql" && step.params)
      return [`-- binds: ${inspect(step.params, { breakLength: Infinity, compact: true })}`, textOf(step)];
    const inPlace = statements.shift() ?? [];
    if (step.kind === "sql") return inPlace;
    const column = planned.table(step.table)?.columns.find(({ name }) => "name" in step && name === step.name);
    const converts = step.kind === "alterColumn" && column && needsConversion(schema, specOf(column), step);
    planned.follow(step);
    return converts ? [describeConversion(schema, step)] : inPlace;
  };
  return pending.map(({ name, steps }) => ({ name, statements: steps.flatMap(describe) }));
}
