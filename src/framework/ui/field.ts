import { type Request, USE_INSTEAD } from "#framework/http";
import { attributes, type Content, type Html, html } from "#framework/view";
import { markedDifferences } from "./differences.ts";
import { ownFormOnly } from "./typed-values.ts";

/** What every control takes. */
export interface FieldOptions {
  name: string;
  label: string;
  hint?: string;
  required?: boolean;
  autofocus?: boolean;
}

/** A field's stored value: as its control would send it, and as a person reads it. */
interface Saved {
  value: string;
  text?: string;
}

/** In a longer text, the differences are marked. */
const READ_AT_A_GLANCE = 120;

const usedIds = new WeakMap<Request, Map<string, number>>();

/** Two forms on a page may each have a field of this name. */
export function idFor(request: Request, name: string): string {
  const used = usedIds.get(request) ?? new Map<string, number>();
  const count = (used.get(name) ?? 0) + 1;
  usedIds.set(request, used.set(name, count));
  return `field-${name.replace(/\s/g, "-")}${count > 1 ? `-${count}` : ""}`;
}

/**
 * A control of your own, with its label, hint and error. `control` gets the attributes for its tag, and the value to
 * show: what was typed if the form has come back, and else `saved`.
 */
export function labelled(
  request: Request,
  options: FieldOptions & { saved?: Saved },
  control: (common: Html, value: string) => Html,
): Html {
  const id = idFor(request, options.name);
  const autofocus = options.autofocus && !request.form.refused;
  return ownFormOnly(request, () => field(request, { ...options, id, autofocus }, control));
}

function field(
  request: Request,
  { id, name, label, hint, required, autofocus, saved }: FieldOptions & { id: string; saved?: Saved },
  control: (common: Html, value: string) => Html,
): Html {
  const { form } = request;
  const error = form.error(name);
  // A field that wasn't sent is in another form on the page, and keeps its value.
  const typed = form.value(name);
  const common = attributes({
    id,
    name,
    required,
    autofocus: autofocus || error !== undefined,
    "aria-invalid": error !== undefined && "true",
    "aria-describedby": (error ?? hint) !== undefined && `${id}-note`,
  });
  const mine = typed?.replace(/\r\n?/g, "\n");
  const differs = form.asksAbout(name, saved !== undefined && mine !== undefined && mine !== saved.value);
  return html`
    <div class="${differs ? "field compared" : "field"}">
      <label for="${id}">${label}</label>
      ${control(common, typed ?? saved?.value ?? "")}
      ${(error ?? hint) && html`<p id="${id}-note" class="${error ? "field-error" : "hint"}">${error ?? hint}</p>`}
      ${differs && comparison(request, name, saved, mine)}
    </div>`;
}

function comparison(request: Request, name: string, saved: Saved | undefined, mine = ""): Html {
  const { t, form } = request;
  // Such as a file, which no control can hold.
  if (!saved) return newerVersion(request, t.message("Someone else has changed this too."));
  const [text, taking] = [saved.text ?? saved.value, { name: USE_INSTEAD + name, value: saved.value }];
  if (!form.disputed || Math.max(text.length, mine.length) <= READ_AT_A_GLANCE)
    return newerVersion(request, text, taking);
  const marked = markedDifferences(mine, text);
  const yours = html`<strong>${t.message("Yours, where it differs")}</strong>${scrolling(marked.mine)}`;
  return newerVersion(request, text && marked.theirs, taking, yours);
}

// However long it is, the form's buttons stay near.
const scrolling = (text: Content): Html => html`<p class="prose" tabindex="0">${text}</p>`;

/** What someone else has saved meanwhile, with a box to tick for taking it. */
export function newerVersion(
  { t }: Request,
  text: Content,
  taking?: { name: string; value: string },
  more?: Content,
): Html {
  return html`
    <div class="newer">
      <strong>${t.message("The newer version")}</strong>
      ${typeof text === "string" && text.length <= READ_AT_A_GLANCE ? html`<p class="prose">${text || t.message("(empty)")}</p>` : scrolling(text)}
      ${taking && html`<label class="choice"><input type="checkbox" ${attributes(taking)}>${t.message("Use this instead of mine")}</label>`}${more}
    </div>`;
}

/** The message about a list as a whole, such as that it is empty. Call it after the list's own fields. */
export function listError({ form }: Request, name: string): Content {
  const [message] = form.errors[name] ?? [];
  return message !== undefined && form.error(name) && html`<p class="field-error" role="alert">${message}</p>`;
}
