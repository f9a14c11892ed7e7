import { READ_AS, type Request } from "#framework/http";
import { clockTime, editableNumber } from "#framework/i18n";
import { attributes, type Html, html } from "#framework/view";
import { type FieldOptions, labelled } from "./field.ts";

type InputAttribute = "type" | "autocomplete" | "inputmode" | "placeholder" | "min" | "max" | "step" | "maxlength";
type Valued<T> = FieldOptions & { value?: T | null };

/** The hidden field that tells the server how to read a control. @internal */
export const readAs = (name: string, how: string): Html =>
  html`<input type="hidden" name="${READ_AS + name}" value="${how}">`;

/** A labelled input. A password is never sent back. The types `number` and `datetime-local` are the local controls. */
export function input(
  request: Request,
  options: Valued<string | number> & Partial<Record<InputAttribute, string | number>>,
): Html {
  const { type = "text", value, autocomplete, inputmode, placeholder, min, max, step, maxlength } = options;
  if (type === "number") return numberInput(request, { ...options, negative: !(Number(min) >= 0) });
  if (type === "datetime-local") return momentInput(request, { ...options, value: value ? String(value) : null });
  const own = attributes({ type, autocomplete, inputmode, placeholder, min, max, step, maxlength });
  if (type === "password") return labelled(request, options, (common) => html`<input ${own} ${common}>`);
  const saved = { value: String(value ?? "") };
  return labelled(request, { ...options, saved }, (common, shown) => html`<input ${own} value="${shown}" ${common}>`);
}

/** Text of several lines. */
export function textarea(request: Request, options: Valued<string | number> & { rows?: number }): Html {
  const saved = { value: String(options.value ?? "").replace(/\r\n?/g, "\n") };
  // Browsers drop one line break after the opening tag, so without this one they would drop the text's own.
  return labelled(
    request,
    { ...options, saved },
    (common, shown) => html`<textarea rows="${options.rows ?? 10}" ${common}>\n${shown}</textarea>`,
  );
}

/**
 * A number as people write it: `12,50`, `1,234.50` or `1 234,50`. The route's schema gets `12.50`. Without `negative`,
 * a phone offers its keypad, which may have no minus. A `unit` is shown beside it.
 */
export function numberInput(
  request: Request,
  options: Valued<string | number | bigint> & { negative?: boolean; unit?: string },
): Html {
  const { name, value, negative, unit } = options;
  const { locale } = request.t;
  const saved = { value: editableNumber(value ?? "", locale) };
  // A browser's own number input drops or refuses a mark that isn't of the browser's language.
  const own = attributes({ type: "text", inputmode: !negative && "decimal" });
  return labelled(request, { ...options, saved }, (common, shown) => {
    const box = html`<input ${own} value="${shown}" ${common}>${readAs(name, `number ${locale}`)}`;
    return unit ? html`<div class="with-unit">${box}<span>${unit}</span></div>` : box;
  });
}

/** A date and time on the reader's clock. The route's schema gets it in UTC. As text, `value` is ISO, by default in UTC. */
export function momentInput(request: Request, options: Valued<Date | string>): Html {
  const { t } = request;
  const { name, value, hint = t.message("Time zone: :zone", { zone: t.timeZone.replaceAll("_", " ") }) } = options;
  const moment = typeof value === "string" ? new Date(/(Z|[+-]\d\d:\d\d)$/.test(value) ? value : `${value}Z`) : value;
  const saved = moment ? { value: clockTime(moment, t.timeZone), text: t.dateTime(moment) } : { value: "" };
  const how = readAs(name, `moment ${t.timeZone} ${moment?.toISOString() ?? ""}`.trim());
  return labelled(request, { ...options, hint, saved }, (common, shown) => {
    const own = attributes({ value: shown, max: "9999-12-31T23:59", step: /T.*:.*:/.test(shown) && 1 });
    return html`<input type="datetime-local" ${own} ${common}>${how}`;
  });
}

/** A file to upload, which makes its form multipart. Put it last, so that no text waits behind it. */
export function fileInput(request: Request, options: FieldOptions & { accept?: string; multiple?: boolean }): Html {
  const own = attributes({ accept: options.accept, multiple: options.multiple });
  return labelled(request, options, (common) => html`<input type="file" ${own} ${common}>`);
}

/** A hidden field that JavaScript fills with the browser's time zone. Without that, it is blank. */
export const timeZoneInput = (request: Request, name = "time_zone"): Html =>
  html`<input type="hidden" name="${name}" data-time-zone><script type="module" src="${request.asset("plainwire/ui.js")}"></script>`;
