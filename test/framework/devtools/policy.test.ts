import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mayDelete } from "#framework/records";
import { copyOfApp, ROOT } from "../../support/process.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { shippedTest } from "../as-shipped.ts";
import { read, succeed } from "./commands.ts";

function expectWriteToBeNeeded(policy, area) {
  const may = (role, held, author_id) =>
    policy({ user: { id: 1 }, role, permissions: new Set([`${area}.${held}`]) }, { author_id });
  expect({
    author: may("member", "write", 1),
    moderator: may("admin", "moderate", 2),
    readOnlyAuthor: may("member", "read", 1),
    ownersReadOnlyKey: may("owner", "read", 1),
    anotherWriter: may("member", "write", 2),
  }).toEqual({ author: true, moderator: true, readOnlyAuthor: false, ownersReadOnlyKey: false, anotherWriter: false });
}

shippedTest("a generated policy asks for its feature's write permission, even of the author", async () => {
  const root = copyOfApp(scratchFolder());
  expect(await succeed(root, "make:policy may-send --in sales-cases")).toContain("sales_cases.write");
  const { maySendPolicy } = await import(join(root, "src/app/sales-cases/may-send-policy.ts"));
  expectWriteToBeNeeded(maySendPolicy, "sales_cases");
});

shippedTest("so does the delete rule of notes", async () => {
  const { Note } = await import(join(ROOT, "src/app/notes/note.ts"));
  expectWriteToBeNeeded((request, note) => mayDelete(request, Note, note), "notes");
});

test("so does the manual's example", async () => {
  const file = join(scratchFolder(), "policy.mts");
  writeFileSync(file, `export ${/const mayDelete: [^;]*;/.exec(read(ROOT, "docs/teams.md"))}`);
  expectWriteToBeNeeded((await import(file)).mayDelete, "notes");
});
