import { expect, test } from "vitest";
import { picture } from "../../support/upload.ts";
import { fieldsOn, startRepairs } from "./repairs.ts";

const LINE = { "lines[0][part]": "Seal", "lines[0][quantity]": "2", "lines[0][grade]": "new" };

test("a new form that is left alone has the first choice of a required list, and each default", async () => {
  const { add, api } = await startRepairs();
  await add();
  expect((await api("GET", "/1")).data).toMatchObject({ level: "low", size: "l", insured: false });
});

test("no control invents a value for a row that has none", async () => {
  const { add, open, api, rows } = await startRepairs();
  await add();
  await rows().where("id", 1).update({ level: null, insured: null, size: null });
  const refused = await (await open("/1/edit")).submit("Save");
  expect([refused.status, refused.text]).toEqual([422, expect.stringMatching(/Choose yes or no.*Choose one of: low/)]);
  expect(fieldsOn(refused)).toMatchObject({ level: "", size: "" });
  await refused.submit("Save", { level: "high", insured: "1" });
  expect((await api("GET", "/1")).data).toMatchObject({ level: "high", insured: true, size: null });
});

test("a choice that was refused doesn't come back as the first one", async () => {
  const { add } = await startRepairs();
  expect(fieldsOn(await add({ level: "withdrawn" })).level).toBe("");
});

async function startFilled() {
  const team = await startRepairs();
  await team.add({ name: "Earlier" });
  const saved = await team.add({
    ...LINE,
    notes: " Two\nlines ",
    report: "**Bold**",
    email: "a@example.test",
    site: "https://example.test",
    phone: "+1 202 555 0123,12",
    hours: "3",
    weight: "-1.5",
    cost: "12",
    paid: "1",
    due: "2030-01-31",
    seen_at: "2030-01-31T10:00",
    earlier_id: "1",
    fitter_id: String(team.owner.user.id),
    "helpers[]": [team.owner.user.id],
    scan: new File(["words"], "scan.txt"),
    photo: new File([await picture().png().toBuffer()], "photo.png"),
  });
  expect(saved.status).toBe(200);
  return team;
}

test("PATCH takes what GET gave, and changes nothing", async () => {
  const { app, api, rows, lineRows } = await startFilled();
  const stored = async () => [await rows().get(), await lineRows().get()];
  async function sendBack(path) {
    const [{ data }, before] = [await api("GET", path), await stored()];
    app.clock.advance({ minutes: 1 });
    expect(await api("PATCH", path, data)).toMatchObject({ status: 200, data });
    expect(await stored()).toEqual(before);
  }
  await sendBack("/1");
  await sendBack("/2");
  // From before their fields, or before the present rules.
  await rows().where("id", 2).update({ level: null, insured: null, name: " Pump ", email: "A@Example.test" });
  await lineRows().where("repair_id", 2).update({ grade: null });
  await sendBack("/2");

  const { data } = await api("GET", "/2");
  const changed = await api("PATCH", "/2", { ...data, scan: { ...data.scan, url: "/expired" }, hours: 4 });
  expect(changed.data).toMatchObject({ hours: 4, scan: data.scan, level: null });
});

test("JSON can't name, rename or copy a file, nor blank a required field", async () => {
  const { api, rows } = await startFilled();
  const [{ data }, { scan }] = [await api("GET", "/2"), await rows().where("id", 2).first()];
  for (const [path, sent] of [
    ["/2", scan],
    ["/2", { ...data.scan, path: "other" }],
    ["/2", { ...data.scan, name: "other.txt" }],
    ["/2", scan.path],
    ["/1", data.scan],
  ])
    expect((await api("PATCH", path, { scan: sent })).error.details).toEqual({ scan: ["Choose a file."] });
  expect((await api("PATCH", "/2", { level: null })).error.details).toEqual({ level: ["Choose one of: low, high."] });
  expect((await api("PATCH", "/2", { scan: null })).data.scan).toBeNull();
});

test("a phone number may have an extension or a pause, which its link dials", async () => {
  const { add, api, open } = await startRepairs();
  await add();
  for (const [ending, dialled] of [
    ...[" x12", "x 12", " ext. 12", ", Ext 12", " extension 12", " (ext. 12)", "#12", " # 12", ";ext=12"].map(
      (ending) => [ending, ";ext=12"],
    ),
    [",12", ",12"],
    [", 12", ",12"],
    [",,1234#,1", ",,1234%23,1"],
    [";12", ";12"],
    ["p12w3", ",12;3"],
  ]) {
    const phone = `+1 (202) 555-0123${ending}`;
    expect((await api("PATCH", "/1", { phone })).data?.phone).toBe(phone);
    expect((await open("/1")).body).toContain(`href="tel:+12025550123${dialled}"`);
  }
  for (const phone of [",12", "#123", "1,234", "555 0123,", "555 0123 x", "555 0123, 555 0124", "555 0123 or so"])
    expect([phone, (await api("PATCH", "/1", { phone })).error?.details.phone[0]]).toEqual([
      phone,
      expect.stringContaining("Enter a phone number"),
    ]);
});
