import { localPath } from "../response/local-path.ts";

/** What the hidden fields of a form from `#framework/ui` say about it. @internal */
export interface FormMark {
  /** New each time that the form is shown. */
  readonly id: string;
  /** Who was signed in then. It is the sender's word, and proves nothing. */
  readonly userId: number | null;
  /** The path and query of the page that showed it. */
  readonly page: string;
}

/** Starts the name of a hidden field that says how to read the field with the rest of that name. @internal */
export const READ_AS = "_as.";
/** Starts the name of a tick box whose value replaces that of the field with the rest of that name. @internal */
export const USE_INSTEAD = "_use.";
/** Before a draft's id in a page's `_draft`, it asks for the page without that draft, for good. @internal */
export const DROP_DRAFT = "drop-";

const MAX_PAGE_LENGTH = 4000;
const OF_MARKED_FORMS = /^_(form|page|version|unkept|draft|discard)$/;

type Fields = Record<string, unknown>;

export const isGroup = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** `items[0][price]` as its keys. */
export const pathOf = (name: string): string[] => name.split(/[[\]]/).filter(Boolean);

/** `undefined` for a form that was written by hand. @internal */
export function markOf(body: unknown): FormMark | undefined {
  const { _form, _page } = Object(body);
  const [, id, user] = /^([\da-f-]{36})\.(\d{0,15})$/.exec(typeof _form === "string" ? _form : "") ?? [];
  const page = localPath(_page);
  if (!id || !page || page.length > MAX_PAGE_LENGTH) return undefined;
  return { id, userId: user ? Number(user) : null, page };
}

/** The fields whose names have this prefix, without it. */
export const prefixed = (body: unknown, prefix: string): Fields =>
  Object.fromEntries(
    Object.entries(Object(body)).flatMap(([name, value]) =>
      name.startsWith(prefix) && name !== `${prefix}__proto__` ? [[name.slice(prefix.length), value]] : [],
    ),
  );

/** What the person sent, without the framework's own fields. @internal */
export function ownFields(body: unknown): Fields {
  const marked = markOf(body) !== undefined;
  const isOwn = (name: string): boolean =>
    !/^_(csrf$|method$|as\.|use\.)/.test(name) && !(marked && OF_MARKED_FORMS.test(name));
  const own = Object.fromEntries(Object.entries(Object(body)).filter(([name]) => isOwn(name)));
  return overlaid(own, prefixed(body, USE_INSTEAD));
}

function overlaid(fields: Fields, others: Fields): Fields {
  const merged = { ...fields };
  for (const [name, other] of Object.entries(others)) {
    const own = fields[name];
    merged[name] = isGroup(own) && isGroup(other) ? overlaid(own, other) : other;
  }
  return merged;
}

/** What may be kept or shown back: no password, no one-time code, and nothing from a hidden field. @internal */
export function typedFields(body: unknown): Fields {
  const dropped = new Set(String(Object(body)._unkept).split(" "));
  const without = (fields: Fields, above: string): Fields =>
    Object.fromEntries(
      Object.entries(fields)
        .filter(([name]) => !dropped.has(encodeURI(above + name)) && !/password|passphrase/i.test(name))
        .map(([name, value]) => [name, isGroup(value) ? without(value, `${above}${name}.`) : value]),
    );
  return without(ownFields(body), "");
}

/** How `_unkept` lists these fields. @internal */
export const unkeptList = (names: Iterable<string>): string =>
  Array.from(names, (name) => encodeURI(pathOf(name).join("."))).join(" ");
