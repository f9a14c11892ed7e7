import { globSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { copyOfApp, editFile } from "../../support/process.ts";
import { read, SLOW, succeed } from "./commands.ts";

test(
  "a model from before list indexes passes as it is, and make:migration gives it those of a new one",
  SLOW,
  async () => {
    const root = copyOfApp();
    await succeed(root, "make:feature test_part name");
    await succeed(root, "make:feature test_job day:date hours:decimal --lines test_part:references,quantity:integer");
    const [model, [created]] = [
      "src/app/test-jobs/test-job.ts",
      globSync("src/app/test-jobs/migrations/*.ts", { cwd: root }),
    ];
    const indexesIn = (path) => read(root, path).match(/\["(deleted_at|test_part_id)", [^\]]*\]/g);
    const generated = indexesIn(model);
    expect(generated.map((text) => JSON.parse(text).join(" "))).toEqual([
      "deleted_at id",
      "deleted_at day id",
      "deleted_at hours id",
      "deleted_at updated_at id",
      "test_part_id test_job_id tenant_id",
    ]);
    for (const path of [model, created]) editFile(root, path, /\[("tenant_id", )?"deleted_at", "\w+", "id"\],?/g, "");
    editFile(root, model, /indexesAcrossTenants: .*\n/, "");
    editFile(root, created, '"test_part_id", "test_job_id", "tenant_id"', '"test_part_id"');
    const isInStep = async () => {
      await succeed(root, "migrate");
      await succeed(root, "check");
      expect(await succeed(root, "db:diff")).not.toContain("index");
    };
    await isInStep();

    const before = read(root, model);
    editFile(root, model, "display: {", "display: { listIndexes: false,");
    expect(await succeed(root, "make:migration none --dry-run")).not.toContain("addIndex");
    writeFileSync(join(root, model), before);
    expect(await succeed(root, "make:migration list_indexes")).toMatch(
      /add index on test_jobs \(tenant_id, deleted_at, day, id\)/,
    );
    expect(indexesIn(model)).toEqual(generated);

    await succeed(root, "make:field test_job due:date? note:string?");
    await succeed(root, "make:field test_job_line spare:references=test_part?");
    expect(read(root, model)).toMatch(/\["deleted_at", "due", "id"\].*\["spare_id", "test_job_id", "tenant_id"\]/s);
    await isInStep();
    expect(await succeed(root, "make:migration own --dry-run")).not.toContain("addIndex");
  },
);
