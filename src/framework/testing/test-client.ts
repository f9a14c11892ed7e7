import { parseSetCookie } from "cookie";
import { UsageError } from "#framework/errors";
import { formsOf, type PageForm, textOf } from "./read-html.ts";

type Fields = Record<string, string | number | (string | number)[] | File>;

type Pair = [name: string, value: string | File];

const pairsOf = (fields: Fields): Pair[] =>
  Object.entries(fields).flatMap(([name, values]) =>
    [values].flat().map((value): Pair => [name, value instanceof File ? value : String(value)]),
  );

/** With a file among them, the fields go as a multipart form, the files last. */
function encoded(pairs: Pair[]): URLSearchParams | FormData {
  const texts = pairs.filter((pair): pair is [string, string] => typeof pair[1] === "string");
  if (texts.length === pairs.length) return new URLSearchParams(texts);
  const form = new FormData();
  for (const [name, value] of [...texts, ...pairs.filter(([, value]) => typeof value !== "string")])
    form.append(name, value);
  return form;
}

/** JSON's values as a form names them, such as `lines[0][price]`. */
export function flattened(value: unknown, name = ""): Pair[] {
  if (value instanceof File) return [[name, value]];
  if (typeof value !== "object" || value === null) return value === undefined ? [] : [[name, String(value ?? "")]];
  const isList = Array.isArray(value) && value.every((item) => typeof item !== "object");
  return Object.entries(value).flatMap(([key, item]) => flattened(item, name ? `${name}[${isList ? "" : key}]` : key));
}

interface Sending {
  headers?: Record<string, string>;
  form?: Fields;
  /** An object with a `File` among its values goes as a multipart form. */
  json?: unknown;
  body?: string | Uint8Array;
}

/** What a `TestClient` got back, with its body already read. */
export interface TestResponse {
  readonly status: number;
  readonly headers: Headers;
  /** The path and query that answered. */
  readonly url: string;
  readonly body: string;
  /** The body as it was sent, for a download that isn't text. */
  readonly bytes: Buffer;
  /** What a reader sees of the page, on one line. */
  readonly text: string;
  readonly forms: PageForm[];
  json(): unknown;
  /** Fills in the form that has this button, sends it as a browser would, and follows redirects. */
  submit(button: string, fields?: Fields): Promise<TestResponse>;
}

/** A visitor who keeps cookies, and speaks HTTP to one origin. */
export class TestClient {
  readonly cookies = new Map<string, string>();
  readonly #origin: string;
  readonly #csrfToken: ((client: TestClient) => Promise<string>) | undefined;

  constructor(origin: string, csrfToken?: (client: TestClient) => Promise<string>) {
    this.#origin = origin;
    this.#csrfToken = csrfToken;
  }

  /** The token that this visitor's forms would carry. */
  async csrfToken(): Promise<string> {
    return (await this.#csrfToken?.(this)) ?? "";
  }

  /** Opens a page, following redirects. */
  async get(url: string): Promise<TestResponse> {
    return this.#follow(await this.send("GET", url));
  }

  /** Posts a form with a valid `_csrf`, without opening its page first, and follows redirects. */
  async post(url: string, fields: Fields = {}): Promise<TestResponse> {
    const _csrf = await this.csrfToken();
    return this.#follow(await this.send("POST", url, { form: { _csrf, ...fields } }));
  }

  /** One request, exactly as given. An absolute URL, such as an emailed link, is sent to this client's origin. */
  async send(method: string, url: string, { headers, form, json, body }: Sending = {}): Promise<TestResponse> {
    const path = url.replace(/^https?:\/\/[^/]+/, "");
    const hasFile = typeof json === "object" && Object.values(json ?? {}).some((value) => value instanceof File);
    const pairs = form ? pairsOf(form) : hasFile && flattened(json);
    const response = await fetch(this.#origin + path, {
      method,
      redirect: "manual",
      headers: {
        ...(this.cookies.size > 0 && { cookie: Array.from(this.cookies, (pair) => pair.join("=")).join("; ") }),
        ...(json !== undefined && !hasFile && { "content-type": "application/json" }),
        ...headers,
      },
      body: pairs ? encoded(pairs) : json === undefined ? body : JSON.stringify(json),
    });
    for (const line of response.headers.getSetCookie()) {
      const { name, value = "", maxAge } = parseSetCookie(line, { decode: String });
      if (maxAge === 0) this.cookies.delete(name);
      else this.cookies.set(name, value);
    }
    const bytes = Buffer.from(await response.arrayBuffer());
    const text = new TextDecoder().decode(bytes);
    const page: TestResponse = {
      status: response.status,
      headers: response.headers,
      url: path,
      body: text,
      bytes,
      get text() {
        return textOf(text);
      },
      get forms() {
        return formsOf(text);
      },
      json: () => JSON.parse(text),
      submit: (button, fields = {}) => this.#submit(page, button, fields),
    };
    return page;
  }

  async #submit({ forms, url: pageUrl, status }: TestResponse, button: string, typed: Fields): Promise<TestResponse> {
    const form = forms.find(({ buttons }) => buttons.includes(button));
    if (!form) {
      const fix = `Its buttons are: ${forms.flatMap(({ buttons }) => buttons).join(", ") || "none"}.`;
      throw new UsageError(
        "NO_SUCH_FORM",
        `${pageUrl} ${status === 200 ? "" : `answered ${status}, and `}has no form with the button "${button}".`,
        fix,
      );
    }
    const unknown = Object.keys(typed).find((name) => !form.names.includes(name));
    if (unknown) {
      throw new UsageError("NO_SUCH_FIELD", `The form has no field "${unknown}".`, `It has: ${form.names.join(", ")}.`);
    }
    const [action, fields] = [form.action || pageUrl, { ...form.fields, ...form.pressed[button], ...typed }];
    if (form.method === "GET") return this.get(`${action.split("?")[0]}?${encoded(pairsOf(fields))}`);
    return this.#follow(await this.send("POST", action, { form: fields, headers: { origin: this.#origin } }));
  }

  async #follow(response: TestResponse, hops = 0): Promise<TestResponse> {
    const location = response.headers.get("location");
    if (!location?.startsWith("/") || hops === 10) return response;
    return this.#follow(await this.send("GET", location), hops + 1);
  }
}
