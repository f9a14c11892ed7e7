import type { Problem, Request } from "#framework/http";
import { type Content, type Html, html } from "#framework/view";
import { publicLayout } from "./layouts.ts";

export function errorPage(request: Request, { status, type, title, message, fields }: Problem): Html {
  const problems = Object.entries(fields).map(
    ([name, messages]) => html`<li><code>${name}</code>: ${messages.join(" ")}</li>`,
  );
  return publicLayout(
    request,
    title,
    html`
      <div class="hero">
        <p class="eyebrow">${request.t("Error :status", { status })}</p>
        <h1>${title}</h1>
        <p class="lead prose">${message}</p>
        ${problems.length > 0 && html`<ul class="plain">${problems}</ul>`}
        <div class="actions">${wayOn(request, type)}<a class="button secondary" href="${request.url("home")}">${request.t("Go to the start page")}</a></div>
        ${status >= 500 && html`<p class="muted">${request.t("Reference:")} <code>${request.id}</code></p>`}
      </div>`,
  );
}

/** Where someone whom a workspace turns away can still go. */
function wayOn(request: Request, type: Problem["type"]): Content {
  const { tenant_id } = Object(request.params);
  const isClosed = type === "WORKSPACE_SUSPENDED" || type === "TWO_FACTOR_REQUIRED";
  if (!isClosed || tenant_id === undefined || !Object(request).user) return false;
  return html`<a class="button" href="${request.url("workspace.closed", { tenant_id })}">${request.t("See what you can still do")}</a>`;
}
