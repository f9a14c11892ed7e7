import { expect, test } from "vitest";
import { Membership } from "#framework/accounts";
import { Database } from "#framework/database";
import { TenantRepository } from "#framework/orm";
import { Note } from "../../../src/app/notes/note.ts";
import { ExportNotes } from "../../../src/app/notes/note-export.ts";
import { NoteService } from "../../../src/app/notes/note-service.ts";
import { startApp } from "../../support/app.ts";

const csvOf = ({ attachments: [{ base64 }] }) => Buffer.from(base64, "base64").toString();

test("asking twice mails one CSV, of this workspace's live notes", async () => {
  const app = await startApp();
  const [{ user, tenant }, other] = [await app.createWorkspace(), await app.createWorkspace()];
  await (await app.signInAs(other.user)).post("/tenant/2/notes", { title: "Theirs" });
  const client = await app.signInAs(user);
  await client.post("/tenant/1/notes", { title: "=1+1", body: 'Say "é",\n- twice', tags: "b, a" });
  const list = await (await client.post("/tenant/1/notes", { title: "Binned" })).submit("Delete");

  await list.submit("Email me my notes");
  expect((await list.submit("Email me my notes")).text).toContain(`on their way to ${user.email}`);
  expect(app.dispatched(ExportNotes)).toEqual([{ tenantId: tenant.id, userId: user.id }]);
  const mails = await app.mails();
  expect(mails).toMatchObject([
    { to: user.email, subject: "Your notes from Workspace 1", attachments: [{ filename: "notes.csv" }] },
  ]);
  const time = '"2030-01-01T12:00:00.000Z"';
  expect(csvOf(mails[0])).toBe(
    `\ufeff"Title","Body","Tags","Created","Changed"\r\n"'=1+1","Say ""é"",\n- twice","a, b",${time},${time}\r\n`,
  );
});

test("too many notes for one mail come in parts, and none to someone who has left", async () => {
  const app = await startApp();
  const { user, tenant } = await app.createWorkspace();
  const actor = { tenant, user, permissions: new Set(["notes.read"]) };
  const notes = Array.from({ length: 70 }, (_, n) => ({ title: `Note ${n}`, body: "x".repeat(50_000) }));
  await new TenantRepository(app.make(Database), Note).forTenant(tenant).query().insertMany(notes);
  await app.make(NoteService).requestExport(actor);
  const parts = (await app.mails()).reverse();
  expect(parts.map(({ subject }) => subject.split(", ")[1])).toEqual(["part 1", "part 2"]);
  expect(parts.flatMap((mail) => csvOf(mail).match(/Note \d+/g))).toEqual(notes.map(({ title }) => title));

  await app.make(NoteService).requestExport(actor);
  await new TenantRepository(app.make(Database), Membership).forTenant(tenant).query().everyRow().delete();
  expect(await app.mails()).toHaveLength(2);
});
