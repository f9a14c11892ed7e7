import { expect, test } from "vitest";
import { Guards } from "#framework/auth";
import { ConflictError } from "#framework/errors";
import { page, Router } from "#framework/http";
import { checkboxes, form, input } from "#framework/ui";
import { html } from "#framework/view";
import { startApp } from "../../support/app.ts";

const SAVED = ["x", "x", "y"];

test("of several forms with the same fields, only the one that was sent comes back with what was typed", async () => {
  function show(request) {
    // All are built before any form is.
    const contents = SAVED.map((saved, row) => [
      checkboxes(request, { name: "days[]", label: "Days", choices: { x: "X", y: "Y" }, checked: [saved] }),
      input(request, { name: "note", label: "Note", value: saved }),
      html`<select name="size"><option value="s" selected>S</option><option value="$&amp;">L</option></select>`,
      html`<button>Save ${row}</button>`,
    ]);
    return page(html`${contents.map((content, row) => form(request, { action: `/rows/${row}` }, content))}`);
  }
  function swap(container) {
    const rows = container.make(Router).group("/rows", [container.make(Guards).visitor]);
    rows.get("/", show);
    rows.post("/{id:int}", () => Promise.reject(new ConflictError("No.")));
  }
  const opened = await (await startApp({ swap })).client().get("/rows");
  const { forms } = await opened.submit("Save 0", { "days[]": ["x", "y"], note: "$& typed", size: "$&" });
  expect(forms.map(({ fields }) => [[fields["days[]"]].flat(), fields.note, fields.size])).toEqual([
    [["x", "y"], "$& typed", "$&"],
    [["x"], "x", "s"],
    [["y"], "y", "s"],
  ]);
});
