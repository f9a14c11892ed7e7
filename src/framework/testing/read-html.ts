const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };

const unescaped = (markup: string): string => markup.replace(/&(#?\w+);/g, (entity, name) => ENTITIES[name] ?? entity);

const attribute = (tag: string, name: string): string | undefined => {
  const value = new RegExp(`\\s${name}="([^"]*)"`).exec(tag)?.[1];
  return value && unescaped(value);
};

/** What a reader sees of a page, on one line. */
export const textOf = (markup: string): string =>
  unescaped(markup.replace(/<head>.*?<\/head>|<[^>]*>/gs, " "))
    .replace(/\s+/g, " ")
    .trim();

export interface PageForm {
  method: string;
  action: string | undefined;
  buttons: string[];
  /** By its text, the field that a button with a name adds. */
  pressed: Record<string, Record<string, string>>;
  /** The names of all its controls. */
  names: string[];
  /** What a browser would send if nothing were touched. */
  fields: Record<string, string | string[]>;
}

/** The forms of a page that the `html` tag wrote. This is no general HTML parser. */
export function formsOf(markup: string): PageForm[] {
  return Array.from(markup.matchAll(/(<form\b[^>]*>)(.*?)<\/form>/gs), ([, tag = "", inner = ""]) => {
    const fields: PageForm["fields"] = {};
    const names: string[] = [];
    for (const [control, kind, content = ""] of inner
      .replace(/<template>.*?<\/template>/gs, "")
      .matchAll(/<input\b[^>]*>|<(textarea|select)\b[^>]*>\n?(.*?)<\/\1>/gs)) {
      const name = attribute(control, "name");
      if (!name) continue;
      names.push(name);
      const value =
        kind === "textarea" ? unescaped(content) : kind === "select" ? chosenOption(content) : inputValue(control);
      if (value !== undefined) fields[name] = name.endsWith("[]") ? [fields[name] ?? [], value].flat() : value;
    }
    const buttons = inner.match(/<button\b.*?<\/button>/gs) ?? [];
    const pressed = buttons.flatMap((button) => {
      const name = attribute(button, "name");
      return name ? [[textOf(button), { [name]: attribute(button, "value") ?? "" }]] : [];
    });
    return {
      method: attribute(tag, "method")?.toUpperCase() ?? "GET",
      action: attribute(tag, "action"),
      buttons: buttons.map(textOf),
      pressed: Object.fromEntries(pressed),
      names,
      fields,
    };
  });
}

function inputValue(tag: string): string | undefined {
  if (attribute(tag, "type") === "file") return undefined;
  if (!/^(checkbox|radio)$/.test(attribute(tag, "type") ?? "")) return attribute(tag, "value") ?? "";
  return /\schecked\b/.test(tag) ? (attribute(tag, "value") ?? "on") : undefined;
}

function chosenOption(markup: string): string | undefined {
  const options = [...markup.matchAll(/(<option\b[^>]*>)([^<]*)/g)];
  const [, tag, label = ""] = options.find(([, option = ""]) => /\sselected\b/.test(option)) ?? options[0] ?? [];
  return tag && (attribute(tag, "value") ?? textOf(label));
}
