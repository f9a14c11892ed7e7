import { randomUUID } from "node:crypto";
import { DROP_DRAFT, markOf, type Request, unkeptList } from "#framework/http";
import type { Session } from "#framework/session";
import { attributes, type Content, type Html, html } from "#framework/view";
import { pageAddress } from "./address.ts";
import { asUntouched, withChoices, withoutTyped } from "./typed-values.ts";

interface FormOptions {
  action: string;
  method?: "POST" | "PUT" | "PATCH" | "DELETE";
  /** `false` lets a PUT or PATCH through even if someone else has changed the page's record meanwhile. */
  version?: boolean;
  /** More attributes for the tag, such as `class`. */
  attributes?: Parameters<typeof attributes>[0];
}

const hidden = (name: string, value: string | false | undefined): Content =>
  value && html`<input type="hidden" name="${name}" value="${value}">`;

/**
 * A form that changes something. It runs once however often it is clicked, and comes back with what was typed when it
 * is refused or its session has ended. The page's other forms show none of that. If `content` reads `request.form`
 * itself, give it as a function, which sees a blank one unless this is the form that was sent.
 */
export function form(
  request: Request<{ session: Session }>,
  { action, method = "POST", version = true, attributes: own }: FormOptions,
  content: Content | (() => Content),
): Html {
  const { session, form: refused, t } = request;
  const wasSent = refused.wasSentTo(method, action);
  const fields = contentOf(request, wasSent, content);
  const { hasFiles, unkept } = scan(fields.toString());
  const page = request.method === "GET" ? undefined : (request.shownAddress ?? markOf(request.trustedForm)?.page);
  const versions =
    version &&
    /^P(UT|ATCH)$/.test(method) &&
    ((wasSent && refused.version) || request.boundVersions?.(controlsIn(fields.toString())));
  // The focus brings the message into view, however far down the page its form is.
  const errors = (wasSent ? refused.otherErrors() : []).map(
    ([name, message]) =>
      html`<p class="notice error" role="alert" tabindex="-1" autofocus>${name !== "_" && `${name}: `}${message}</p>`,
  );
  const draft = wasSent ? refused.draft : undefined;
  const address = page ?? pageAddress(request);
  const fresh = draft ? withQuery(address, `_draft=${DROP_DRAFT}${encodeURIComponent(draft.id)}`) : address;
  const choice =
    wasSent &&
    refused.stale &&
    html`<p class="hint">${t.message("Send the form again to save what it now holds.")} <a href="${fresh}">${t.message("Drop my changes")}</a></p>`;
  const tag = attributes({
    action: hasFiles && method !== "POST" ? withQuery(action, `_method=${method}`) : action,
    enctype: hasFiles && "multipart/form-data",
    "data-returned": wasSent,
    ...own,
  });
  const marks = (): Content => [
    hidden("_csrf", session.csrfToken),
    hidden("_method", method !== "POST" && method),
    hidden("_form", `${randomUUID()}.${session.userId ?? ""}`),
    hidden("_page", address),
    hidden("_draft", draft?.id),
  ];
  // The hidden fields come first, so that they are read before any file is.
  const head = [marks(), hidden("_version", versions), hidden("_unkept", unkept)];
  return html`${draft && draftBar(request, action, marks(), draft.others)}<form method="post" ${tag}>${head}${errors}${choice}${fields}</form>`;
}

// A form of its own, since Enter in a field presses a form's first button. The session's middleware answers it.
function draftBar({ t }: Request, action: string, marks: Content, others: readonly string[] = []): Html {
  const links = others.map(
    (href, index) => html`<a href="${href}">${t.message("Other draft :number", { number: index + 1 })}</a>`,
  );
  return html`<form method="post" action="${withQuery(action, "_discard=1")}" class="draft-bar">${marks}${hidden("_discard", "1")}${links}<button class="secondary">${t.message("Discard this draft")}</button></form>`;
}

function contentOf(request: Request, wasSent: boolean, content: Content | (() => Content)): Html {
  const build = typeof content === "function" ? content : () => content;
  if (!request.form.refused) return html`${build()}`;
  return wasSent ? withChoices(request, build()) : asUntouched(request, withoutTyped(request, build));
}

const withQuery = (action: string, pair: string): string =>
  action.replace(/^[^#]*/, (target) => `${target}${target.includes("?") ? "&" : "?"}${pair}`);

/** `lines[0][price]` counts as `lines`, and the mark of a list with no choices as that list. */
const controlsIn = (markup: string): Set<string> =>
  new Set(Array.from(markup.matchAll(/<\w[^>]*\sname=["']?(?:_as\.)?([^"'\s>[]+)/g), ([, name = ""]) => name));

// From the markup, so that inputs which were written by hand count too. Escaped text has no "<" in it.
function scan(markup: string): { hasFiles: boolean; unkept: string } {
  const [secret, concealed, visible] = [new Set<string>(), new Set<string>(), new Set<string>()];
  let hasFiles = false;
  for (const [tag] of markup.matchAll(/<input\b[^>]*>/gi)) {
    const attribute = (key: string): string => new RegExp(`\\s${key}=["']?([^"'\\s>]*)`, "i").exec(tag)?.[1] ?? "";
    const [name, type] = [attribute("name"), attribute("type").toLowerCase()];
    if (type === "file") hasFiles = true;
    // A line's id stays with its text.
    if (!name || name.startsWith("_") || name.endsWith("[_id]")) continue;
    const isSecret = type === "password" || /\sautocomplete="[^"]*(one-time-code|password|cc-)/i.test(tag);
    (isSecret ? secret : type === "hidden" ? concealed : visible).add(name);
  }
  return { hasFiles, unkept: unkeptList(secret.union(concealed.difference(visible))) };
}
