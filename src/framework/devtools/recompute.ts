import { tenantFromArgument, Workspaces } from "#framework/accounts";
import { type Command, defineCommand } from "#framework/console";
import { Database } from "#framework/database";
import { didYouMean, UsageError } from "#framework/errors";
import { Files } from "#framework/files";
import { recompute } from "#framework/records";
import type { Project } from "./project.ts";

const LISTED_REFUSALS = 50;

/** `records:recompute`. */
export const recomputeCommand = ({ container, models, terminal }: Project): Command =>
  defineCommand({
    name: "records:recompute",
    description:
      "Fill in a feature's computed fields, roll-ups and missing numbers, leaving frozen records as they are",
    arguments: { table: { description: "Such as invoices" } },
    options: {
      tenant: { type: "string", description: "The id of one workspace (default: all)" },
      "fill-frozen": { type: "boolean", description: "Also fill in the fields that are blank on frozen records" },
    },
    async run({ table, tenant, "fill-frozen": fillsBlanks }) {
      const tables = models.flatMap((each) => (each.display?.fields ? each.table : []));
      const model = models.find((each) => each.table === table && tables.includes(table));
      if (!model)
        throw new UsageError(
          "BAD_ARGUMENT",
          `"${table}" is no feature's table.`,
          `${didYouMean(table, tables)}There are: ${tables.join(", ")}.`,
        );
      const [db, workspaces] = [container.make(Database), container.make(Workspaces)];
      const tenantId = tenant === undefined ? undefined : (await tenantFromArgument(db, tenant)).id;
      const parts = { db, workspaces, models, files: container.make(Files) };
      const { read, changed, frozen, refused } = await recompute(parts, model, { tenantId, fillsBlanks });
      terminal.line(`Read ${read}, changed ${changed}. Frozen: ${frozen}. Refused: ${refused.length}.`);
      for (const { id, reason } of refused.slice(0, LISTED_REFUSALS)) terminal.line(`  #${id}: ${reason}`);
      return refused.length > 0 ? 1 : 0;
    },
  });
