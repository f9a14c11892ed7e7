import type { FieldErrors } from "#framework/errors";
import type { Translator } from "#framework/i18n";
import { isGroup, pathOf } from "./marks.ts";

/** Which of a page's forms was sent, and in what state. */
interface Origin {
  /** The method and path that it was sent to. */
  target?: { method: string; path: string };
  /** The versions of the records that it was showing. */
  version?: string;
  stale?: boolean;
  /** After a merge, the paths of what both people changed. */
  disputed?: ReadonlySet<string>;
  draft?: FormDraft;
}

/** The kept draft that a form's text came from. */
interface FormDraft {
  id: string;
  /** The addresses of the page's other drafts. */
  others?: readonly string[];
}

/** What was typed into a form, and what was wrong with it. It is blank until a submission has been refused. */
export class Form {
  /** Messages by field. Those about the form as a whole are under `_`. */
  readonly errors: Readonly<FieldErrors>;
  /** Whether it was refused because someone else has changed the record since it was opened. */
  readonly stale: boolean;
  /** If it is stale and the other changes were merged, the paths of what both changed, such as `lines.0.price`. @internal */
  readonly disputed: ReadonlySet<string> | undefined;
  /** What it must carry again, so that a change by someone else is still noticed. @internal */
  readonly version: string | undefined;
  /** Sending the form, or discarding it, ends this draft. @internal */
  readonly draft: FormDraft | undefined;
  readonly #typed: unknown;
  readonly #target: Origin["target"];
  readonly #shown = new Set<string>();

  constructor(
    typed?: unknown,
    errors: FieldErrors = {},
    { target, version, stale = false, disputed, draft }: Origin = {},
  ) {
    this.#typed = typed;
    this.#target = target;
    this.errors = errors;
    this.stale = stale;
    this.disputed = disputed;
    this.draft = draft;
    this.version = stale ? undefined : version;
  }

  /** Whether the form with this method and action is the one that was sent. */
  wasSentTo(method: string, action: string): boolean {
    return this.#target?.method === method && this.#target.path === action.split(/[?#]/)[0];
  }

  /** Whether the form is being shown again after a refusal. */
  get refused(): boolean {
    return this.#typed !== undefined;
  }

  /** Every value that was sent under a name, such as `tags[]` or `items[0][price]`. */
  values(name: string): string[] {
    return [this.#at(name)].flat().filter((item) => typeof item === "string");
  }

  /** The keys that were sent in a group, such as the numbers of the rows of `items`. */
  keys(name: string): string[] {
    const group = this.#at(name);
    return isGroup(group) ? Object.keys(group) : [];
  }

  value(name: string): string | undefined {
    return this.values(name).at(-1);
  }

  /** Whether the newer version of a field is to be shown, given whether it `differs` from what was typed. @internal */
  asksAbout(name: string, differs: boolean): boolean {
    const path = pathOf(name);
    if (!this.disputed) return this.stale && differs;
    // Lines with no ids are disputed as a whole.
    return this.disputed.has(path.join(".")) || (differs && this.disputed.has(path[0] ?? ""));
  }

  /** The first message about a field, or about one of its items. */
  error(name: string): string | undefined {
    const path = pathOf(name).join(".");
    const keys = Object.keys(this.errors).filter((key) => key === path || key.startsWith(`${path}.`));
    for (const key of keys) this.#shown.add(key);
    return this.errors[keys[0] ?? ""]?.[0];
  }

  /** Takes the errors that no field has asked for, so that none goes unseen and none is shown twice. */
  otherErrors(): [field: string, message: string][] {
    const others = Object.keys(this.errors).filter((key) => !this.#shown.has(key));
    for (const key of others) this.#shown.add(key);
    return others.map((key) => [key, this.errors[key]?.[0] ?? ""]);
  }

  #at(name: string): unknown {
    let value = this.#typed;
    for (const key of pathOf(name)) value = Object.hasOwn(Object(value), key) ? Object(value)[key] : undefined;
    return value;
  }
}

export const translated = ({ t }: { t: Translator }, fields: FieldErrors): FieldErrors =>
  Object.fromEntries(Object.entries(fields).map(([name, messages]) => [name, messages.map((text) => t.message(text))]));
