import { hasReturnedForm, type Request } from "#framework/http";
import { attributes, type Content, type Html, html } from "#framework/view";

/** The base stylesheet. Its rules are in a cascade layer, so any rule of the app's own wins. */
export const uiStyles = (request: Request): Html =>
  html`<link rel="stylesheet" href="${request.asset("plainwire/ui.css")}">`;

/** Labels with their values, as on a record's page. */
export const detailList = (rows: readonly (readonly [label: string, value: Content])[]): Html =>
  html`<dl class="card details">${rows.map(([label, value]) => html`<div><dt>${label}</dt><dd class="prose">${value === 0 ? 0 : value || "–"}</dd></div>`)}</dl>`;

/** A short status. The text must say it, since not everyone sees the colour. */
export const badge = (text: string, tone: "neutral" | "info" | "success" | "warning" | "error" = "neutral"): Html =>
  html`<span class="badge ${tone}">${text}</span>`;

/** Keeps a step that can't be undone one click further away, without JavaScript. It opens when its form comes back. */
export function confirmStep(
  { label, question, open }: { label: string; question?: string; open?: boolean },
  content: Content,
): Html {
  const forms = html`${content}`;
  const own = attributes({ open: open || hasReturnedForm(forms.toString()) });
  return html`<details class="confirm" ${own}><summary class="button secondary">${label}</summary><div>${question && html`<p>${question}</p>`}${forms}</div></details>`;
}

/** A page above this one. */
export type Crumb = readonly [label: string, href: string];

/** The way down to the present page. */
export const breadcrumbs = ({ t }: Request, above: readonly Crumb[], title: string): Html => html`
  <nav class="breadcrumbs" aria-label="${t.message("Breadcrumbs")}">
    <ol>${above.map(([label, href]) => html`<li><a href="${href}">${label}</a></li>`)}<li aria-current="page">${title}</li></ol>
  </nav>`;
