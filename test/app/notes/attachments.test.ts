import { expect, test } from "vitest";
import { Team } from "#framework/accounts";
import { Files } from "#framework/files";
import { startTeam } from "../../support/team.ts";
import { multipart, picture } from "../../support/upload.ts";

async function start() {
  const team = await startTeam();
  const note = (await team.owner.client.post(`${team.base}/notes`, { title: "Plan" })).url;
  const attach = async ({ client }, files, token) =>
    client.send(
      "POST",
      `${note}/files`,
      await multipart(["_csrf", token ?? (await client.csrfToken())], ...files.map((file) => ["files", ...file])),
    );
  const stored = async () => (await Array.fromAsync(team.app.make(Files).forTenant(team.tenant).list())).length;
  return { ...team, note, attach, stored };
}

test("files are attached by a plain form, get thumbnails from a job, and are removed", async () => {
  const { app, owner, note, attach, stored } = await start();
  const png = await picture().png().toBuffer();
  await attach(owner, [
    [png, "photo.png"],
    ["Hello", "<résumé>.txt"],
    [png.subarray(0, 40), "damaged.png"],
  ]);
  expect((await owner.client.get(note)).text).toMatch(/Attached.*photo.png .*<résumé>.txt 5 bytes/);
  await app.drainQueue();
  const page = await owner.client.get(note);
  const thumbnails = Array.from(page.body.matchAll(/src="(\/files[^"]+)"/g), ([, url]) =>
    app.client().get(url.replaceAll("&amp;", "&")),
  );
  expect((await Promise.all(thumbnails)).map(({ headers }) => headers.get("content-type"))).toEqual(["image/webp"]);
  expect([(await owner.client.get(`${note}/files/2`)).body, await stored()]).toEqual(["Hello", 4]);

  expect((await page.submit("Remove for good")).text).not.toContain("photo.png");
  await app.drainQueue();
  expect(await stored()).toBe(2);
});

test("nothing is stored without the form's token, and a member removes only their own", async () => {
  const { owner, join, note, attach, stored } = await start();
  expect([(await attach(owner, [["a", "a.txt"]], "wrong")).status, await stored()]).toEqual([403, 0]);
  const member = await join("member");
  for (const person of [owner, member]) await attach(person, [["a", "a.txt"]]);
  const remove = async (id) => (await member.client.post(`${note}/files/${id}`, { _method: "DELETE" })).status;
  expect([await remove(1), await remove(2)]).toEqual([403, 200]);
});

test("deleting a workspace deletes its files", async () => {
  const { app, tenant, owner, attach, stored } = await start();
  await attach(owner, [["a", "a.txt"]]);
  expect(await stored()).toBe(1);
  await app.make(Team).delete(tenant, owner.user);
  await app.drainQueue();
  expect(await stored()).toBe(0);
});
