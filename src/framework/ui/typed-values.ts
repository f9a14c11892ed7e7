import { Form, type Request } from "#framework/http";
import { type Content, type Html, html, raw } from "#framework/view";

// A form's controls are usually built before `form` is called, so they can't know whether theirs is the one that was
// sent. Each is therefore built both ways, and every other form takes the typed text out again.
const untouched = new WeakMap<Form, Map<string, string>>();

/** Builds content as if no form had come back. */
export function withoutTyped<T>(request: Request, build: () => T): T {
  const refused = request.form;
  request.form = new Form();
  try {
    return build();
  } finally {
    request.form = refused;
  }
}

/** A control that shows what was typed, but only in the form that was sent. Its markup must have an id of its own. */
export function ownFormOnly(request: Request, build: () => Html): Html {
  const { form } = request;
  const control = build();
  if (!form.refused) return control;
  const [typed, saved] = [control.toString(), withoutTyped(request, build).toString()];
  if (typed !== saved) untouched.set(form, (untouched.get(form) ?? new Map()).set(typed, saved));
  return control;
}

/** The content of a form that wasn't sent, with its controls as they would be on a fresh page. */
export function asUntouched({ form }: Request, content: Content): Html {
  let markup = html`${content}`.toString();
  for (const [typed, saved] of untouched.get(form) ?? []) markup = markup.replaceAll(typed, () => saved);
  return raw(markup);
}

/**
 * The content of the form that was sent, with the choice that was made in each `<select>` that is written by hand.
 * Otherwise it would look filled in, and send another value.
 */
export function withChoices({ form }: Request, content: Content): Html {
  const choose = (select: string, name: string): string => {
    const chosen = form.values(name).map((value) => html` value="${value}"`.toString());
    const isChosen = (option: string): boolean => chosen.some((value) => option.includes(value));
    if (!select.match(/<option\b[^>]*>/g)?.some(isChosen)) return select;
    return select.replace(/<option\b[^>]*>/g, (option) => {
      const bare = option.replace(/"[^"]*"|\sselected\b(="[^"]*")?/g, (part) => (part.startsWith('"') ? part : ""));
      return isChosen(option) ? `${bare.slice(0, -1)} selected>` : bare;
    });
  };
  return raw(html`${content}`.toString().replace(/<select\b[^>]*\sname="([^"]*)".*?<\/select>/gs, choose));
}
