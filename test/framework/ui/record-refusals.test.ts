import { expect, test } from "vitest";
import { fieldsOn, startRepairs } from "./repairs.ts";

const fileOf = (bytes, name = "big.txt") => new File(["x".repeat(bytes)], name);
const LINE = { "lines[0][part]": "Seal", "lines[0][quantity]": "2", "lines[0][grade]": "new" };

/** The message beside a control. */
const errorAt = ({ body }, name) =>
  body.split(`id="field-${name}-note" class="field-error">`)[1]?.split("<")[0].replaceAll("&#39;", "'");

test.each(["/new", "/1/edit"])(
  "every kind of field is refused at its control on %s, and the rest is kept",
  async (path) => {
    const { add, open, api } = await startRepairs();
    await add();
    const before = (await api("GET", "/1")).data;
    for (const [name, value, message, status = 422] of [
      ["name", "", "Enter a name."],
      ["notes", "x".repeat(51), "Use at most 50 characters."],
      ["report", "x".repeat(51), "Use at most 50 characters."],
      ["email", "nobody", "Enter an email address"],
      ["site", "ftp://a.test", "Enter a web address"],
      ["phone", "call me", "Enter a phone number"],
      ["hours", "1.5", "Enter a whole number."],
      ["weight", "12345", "This number is too large."],
      ["cost", "-1", "Enter 0 or more."],
      ["paid", "perhaps", "Choose yes or no."],
      ["level", "middle", "Choose one of: low, high."],
      ["due", "0027-01-01", "Enter a date such as"],
      ["seen_at", "0027-01-01T10:00", "Enter a year from 1000 to 9999."],
      ["earlier_id", "99", "Choose one that exists."],
      ["fitter_id", "99", "Choose a member of this workspace."],
      ["lines[0][quantity]", "many", "Enter a number."],
      ["scan", fileOf(1001), "big.txt is too large."],
      ["scan", fileOf(5_000_000), "big.txt is too large.", 413],
      ["photo", fileOf(10, "words.png"), "words.png is of the type text/plain."],
    ]) {
      const back = await (await open(path)).submit("Save", { name: "Typed", ...LINE, [name]: value });
      expect([name, back.status, errorAt(back, name)]).toEqual([name, status, expect.stringContaining(message)]);
      expect(fieldsOn(back)).toMatchObject({ name: name === "name" ? "" : "Typed", "lines[0][part]": "Seal" });
    }
    const back = await (await open(path)).submit("Save", { name: "Typed", "helpers[]": ["99"] });
    expect([back.status, back.text]).toEqual([422, expect.stringMatching(/Helpers .*Choose a member/)]);
    expect([(await api("GET", "/1")).data, (await api("GET", "/2")).status]).toEqual([before, 404]);
  },
);

test("a form with a good file and a bad field comes back, and saves when it is sent again", async () => {
  const { add, api } = await startRepairs();
  const back = await add({ email: "nobody", scan: fileOf(10) });
  expect([back.status, errorAt(back, "email")]).toEqual([422, expect.stringContaining("Enter an email")]);
  await back.submit("Save", { email: "", scan: fileOf(10) });
  expect((await api("GET", "/1")).data).toMatchObject({ name: "Pump", scan: { size: 10 } });
});

test("text that comes after a file far over the limit is kept, and the API's answer stays a 413", async () => {
  const { open, owner, list, add, api } = await startRepairs();
  const body = new FormData();
  for (const [name, value] of Object.entries(fieldsOn(await open("/new"))))
    if (name[0] === "_") body.append(name, value);
  body.append("scan", fileOf(5_000_000));
  body.append("name", "After");
  const back = await owner.client.send("POST", list, { body });
  expect([back.status, fieldsOn(back).name]).toEqual([413, "After"]);

  await add();
  expect(await api("PATCH", "/1", { scan: fileOf(1_200_000) })).toMatchObject({
    status: 413,
    message: expect.stringContaining("The request is too large."),
  });
});

test("a bad filter, order or page gives the list without it, with the reason and the status", async () => {
  const { add, open } = await startRepairs();
  await add({ name: "Pump", level: "high" });
  await add({ name: "Valve", level: "low" });
  for (const [query, message] of [
    ["due_from=0027-01-01", "Enter a date such as"],
    ["seen_at_to=0027-01-01", "Enter a date such as"],
    ["due_to=soon&page=9", "Enter a date such as"],
    ["size=huge", "Choose one of: s, l."],
    ["size=s&size=l", "Choose one of: s, l."],
    ["paid=perhaps", "Choose yes or no."],
    ["earlier_id=x", "Enter a number."],
    ["sort=colour", "sort: Choose one of: name"],
    ["sort[a]=name", "sort: Choose one of: name"],
    ["page=0", "page: Enter 1 or more."],
    ["per_page=x", "per_page: Enter a number."],
    ["deleted=perhaps", "deleted: Choose yes or no."],
    [`q=${"x".repeat(201)}`, "q: Use at most 200 characters."],
  ]) {
    const { status, text, body } = await open(`?level=high&${query}`);
    expect([query, status, text]).toEqual([query, 422, expect.stringContaining(message)]);
    expect([body.includes(">Pump</a>"), body.includes(">Valve</a>")]).toEqual([true, false]);
    expect(body).not.toMatch(/href="[^"]*(0027|colour|perhaps)/);
  }
  const dated = await open("?due_from=0027-01-01");
  expect([errorAt(dated, "due_from"), dated.body]).toEqual([
    expect.any(String),
    expect.stringContaining('"0027-01-01"'),
  ]);
  expect(await open("?q=%80")).toMatchObject({ status: 400, text: expect.stringMatching(/percent-encoded.*Valve/) });
  for (const query of ["page=9007199254740991", "seen_at_to=9999-12-31", "seen_at_from=1000-01-01"])
    expect([query, (await open(`?${query}`)).status]).toEqual([query, 200]);
});

test("an export with a bad filter is refused, and not given without it", async () => {
  const { add, open } = await startRepairs();
  await add();
  const { status, text } = await open("/export?due_from=0027-01-01");
  expect([status, text.includes("Enter a date such as"), text.includes("Pump")]).toEqual([422, true, false]);
});

test.each([
  [{}, 404],
  [{ scan: fileOf(10) }, 404],
  [{ scan: fileOf(1001) }, 422],
])("the form of a deleted record comes back as a new one, with all that was typed (%#)", async (file, status) => {
  const { add, open, api } = await startRepairs();
  await add({ notes: "Leaks", ...LINE });
  const editing = await open("/1/edit");
  await api("DELETE", "/1");
  const back = await editing.submit("Save", { name: "Typed", cost: "12,50", ...file });
  expect([back.status, back.text]).toEqual([
    status,
    expect.stringContaining("This was deleted while you were editing"),
  ]);
  expect(back.text).not.toContain("Copy it");
  await back.submit("Save");
  expect((await api("GET", "/2")).data).toMatchObject({
    name: "Typed",
    notes: "Leaks",
    cost: "12.50",
    lines: [{ part: "Seal", quantity: 2 }],
  });
  expect((await api("GET", "/1")).status).toBe(404);
});

test("a record that is deleted, out of reach or not there gives one answer, with nothing of the record", async () => {
  const { add, open, api, join, list } = await startRepairs();
  const member = await join("member");
  for (const name of ["Secret", "Secret too"]) await add({ name });
  await api("DELETE", "/2");
  const { _csrf, _form } = fieldsOn(await open("/new", member));
  const answers = [];
  for (const id of [1, 2, 3]) {
    const form = { _csrf, _form, _method: "PUT", _page: `${list}/${id}/edit`, notes: "Mine" };
    const { status, text, body } = await member.client.send("POST", `${list}/${id}`, { form });
    expect([status, body.includes("Secret"), text.includes("no longer have access")]).toEqual([404, false, true]);
    answers.push(text);
  }
  expect(new Set(answers).size).toBe(1);
});

test("a button of a deleted record gives the list, with the reason", async () => {
  const { add, open, api } = await startRepairs();
  for (const name of ["Pump", "Valve"]) await add({ name });
  const shown = await open("/1");
  await api("DELETE", "/1");
  expect(await shown.submit("Delete")).toMatchObject({
    status: 404,
    text: expect.stringMatching(/This was deleted.*nothing was changed.*Valve/),
  });
});
