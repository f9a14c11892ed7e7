import { type Command, defineCommand } from "#framework/console";
import { UsageError } from "#framework/errors";
import { Languages } from "#framework/i18n";
import type { Project } from "../project.ts";
import type { Outcome, Plan } from "./plan.ts";

const PARTS = {
  controller: "a controller",
  service: "a service",
  middleware: "a middleware",
  policy: "a policy",
  job: "a job and its handler",
  event: "an event",
  listener: "a listener",
  mail: "a mail",
  command: "a command",
};

const DRY_RUN = {
  "dry-run": { type: "boolean", description: "Say what would be written, and write nothing" },
} as const;
const IN = {
  in: { type: "string", description: "The feature's folder in src/app (default: one of its own)" },
} as const;
const PLURAL = { plural: { type: "string", description: "The plural, if it is irregular" } } as const;
const MODEL = {
  name: { description: "In the singular, such as invoice" },
  fields: {
    description:
      "Each name[:type][:unique][:private][?]: string text markdown email url phone integer decimal money currency sequence[=INV-{year}-{0000}] boolean date datetime enum=a,b references[=model] member many=model file image",
    many: true,
  },
} as const;
const FIELD = { model: { description: "Such as customer" }, field: { description: "Such as tax_id" } } as const;
const FEATURE = {
  parent: { type: "string", description: "The model that its rows are under, such as invoice" },
  lines: { type: "string", description: "The fields of child rows on its form: product:references,quantity:integer" },
  states: { type: "string", description: "The moves of its status, from the first: draft:sent,sent:paid" },
  frozen: { type: "string", description: "The status from which a record can't be edited or deleted, such as sent" },
  pdf: { type: "boolean", description: "Give each record a document" },
  access: {
    type: "string",
    choices: ["own", "shared", "admin"],
    description: "Members reach only their own rows, also those shared with them, or none",
  },
  edit: {
    type: "string",
    choices: ["own", "never"],
    description: "Only the author edits, or rows are never changed or deleted",
  },
  scope: {
    type: "string",
    choices: ["tenant", "user", "single"],
    description: "A user's rows, or one row for each workspace",
  },
  only: { type: "string", choices: ["api", "pages"], description: "Leave the other out" },
} as const;
const SCOPE = {
  scope: {
    type: "string",
    choices: ["tenant", "user", "single", "global"],
    description: "Whose its rows are (default: tenant)",
  },
} as const;

function folderOf(typed: string | undefined): string | undefined {
  const folder = typed?.replaceAll("\\", "/").replace(/^(\.\/)?src\/app\/|\/$/g, "");
  if (folder === undefined || /^[a-z][\w-]*(\/[a-z][\w-]*)*$/i.test(folder)) return folder && `src/app/${folder}`;
  throw new UsageError("BAD_NAME", `"${typed}" is not a folder in src/app.`, "Write it like --in invoices.");
}

/** The `make:` commands, none of which overwrites a file, and those that rename and remove. */
export function generatorCommands(project: Project): Command[] {
  const { terminal, config } = project;

  async function generate(
    { "dry-run": dryRun, removing = false }: { "dry-run": boolean; removing?: boolean },
    fill: (plan: Plan) => Promise<string | Outcome>,
  ): Promise<number> {
    const { Plan } = await import("./plan.ts");
    const plan = new Plan(config.root);
    const outcome = await fill(plan);
    const { advice, warnings }: Outcome = typeof outcome === "string" ? { advice: outcome } : outcome;
    if (dryRun) plan.describe(terminal);
    else plan.apply(terminal, { tidy: removing });
    // Formatting may have moved lines, so written files are read again.
    for (const line of warnings?.(dryRun ? plan : new Plan(config.root)) ?? []) terminal.line(line);
    if (dryRun) return 0;
    // This process still knows a removed feature's translations, so a text that another borrowed keeps its own.
    const { syncCatalogues } = await import("../sync/catalogues.ts");
    for (const line of syncCatalogues(config.root, project.container.make(Languages), { prune: false }))
      terminal.line(line);
    // It has the app as it was, so a new process is asked what it is now.
    const { spawnSync } = await import("node:child_process");
    const { status, stdout, stderr } = spawnSync(process.execPath, ["bootstrap.ts", "docs:sync"], {
      cwd: config.root,
      encoding: "utf8",
    });
    if (status !== 0)
      throw new UsageError(
        "SYNC_FAILED",
        `The files are written, but docs:sync failed: ${stderr.trim()}`,
        "Correct that, and run it again.",
      );
    terminal.line(`${stdout}${advice}`);
    return 0;
  }

  return [
    defineCommand({
      name: "make:feature",
      description: "Write a model with its pages, API, permissions and tests",
      arguments: MODEL,
      options: { ...FEATURE, ...PLURAL, ...DRY_RUN },
      run: (input) =>
        generate(input, async (plan) => (await import("./feature/make-feature.ts")).makeFeature(plan, project, input)),
    }),
    defineCommand({
      name: "make:model",
      description: "Write a model and its migration",
      arguments: MODEL,
      options: { ...SCOPE, ...IN, ...PLURAL, ...DRY_RUN },
      run: (input) =>
        generate(input, async (plan) =>
          (await import("./models/make-model.ts")).makeModel(plan, project, { ...input, folder: folderOf(input.in) }),
        ),
    }),
    defineCommand({
      name: "make:field",
      description: "Add fields to a model, with their migration",
      arguments: { model: { description: "Such as invoice" }, fields: MODEL.fields },
      options: DRY_RUN,
      run: (input) =>
        generate(input, async (plan) => (await import("./models/make-field.ts")).makeFields(plan, project, input)),
    }),
    defineCommand({
      name: "rename:field",
      description: "Rename a field, with the migration that keeps its values and history",
      arguments: { ...FIELD, to: { description: "Its new name, such as vat_number" } },
      options: DRY_RUN,
      run: (input) =>
        generate(input, async (plan) => (await import("./fields/rename-field.ts")).renameField(plan, project, input)),
    }),
    defineCommand({
      name: "remove:field",
      description: "Take a field out, and write the migration that drops its values and history",
      arguments: FIELD,
      options: DRY_RUN,
      run: (input) =>
        generate({ ...input, removing: true }, async (plan) =>
          (await import("./fields/remove-field.ts")).removeField(plan, project, input),
        ),
    }),
    defineCommand({
      name: "make:migration",
      description: "Write what the models have and the migrations lack",
      arguments: { name: { description: "What it does, such as add_due_date" } },
      options: {
        in: {
          type: "string",
          description: "The feature that it belongs to (default: the one whose tables it changes)",
        },
        ...DRY_RUN,
      },
      run: (input) =>
        generate(input, async (plan) =>
          (await import("./migration.ts")).makeMigration(plan, project, input.name, folderOf(input.in)),
        ),
    }),
    defineCommand({
      name: "remove:feature",
      description: "Take a feature out, and write the migration that drops its tables",
      arguments: { name: { description: "Its folder in src/app, such as notes" } },
      options: { "dry-run": { type: "boolean", description: "Say what would change, and change nothing" } },
      run: (input) =>
        generate({ ...input, removing: true }, async (plan) =>
          (await import("./remove/remove-feature.ts")).removeFeature(plan, project, input.name),
        ),
    }),
    ...Object.entries(PARTS).map(([kind, what]) =>
      defineCommand({
        name: `make:${kind}`,
        description: `Write ${what}`,
        arguments: {
          name: { description: "Its name" },
          ...(kind === "listener" && {
            event: { description: "The event that it hears (default: UserRegistered)", optional: true },
          }),
        },
        options: { ...IN, ...DRY_RUN },
        run: (input) =>
          generate(input, async (plan) =>
            (await import("./parts.ts")).makePart(plan, project, kind, { ...input, folder: folderOf(input.in) }),
          ),
      }),
    ),
  ];
}
