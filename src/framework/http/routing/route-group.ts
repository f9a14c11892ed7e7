import type { Key } from "#framework/container";
import type { Schema } from "#framework/validation";
import type { AddedBy, AnyMiddleware, Handler, InOrder } from "../middleware/middleware.ts";
import type { ByteBody } from "../request/byte-body.ts";
import type { Request } from "../request/request.ts";
import type { Finder } from "./finder.ts";
import type { Params } from "./pattern.ts";
import type { Rule } from "./rule.ts";

/** What the API's documentation says of a route, beyond what its schemas and guards tell. */
interface RouteDocs {
  summary?: string;
  description?: string;
  tags?: readonly string[];
  deprecated?: boolean;
  /** The schema of a successful answer. */
  returns?: Schema;
  /** The default is 200, or 204 with no `returns`. List several if `returns` describes each. */
  status?: number | readonly number[];
  errors?: readonly number[];
}

/** A route as it was declared, with its groups' prefixes and middleware folded in. */
export interface RouteDefinition {
  method: string;
  pattern: string;
  action: Handler<never> | readonly [Key<unknown>, string];
  middleware: readonly AnyMiddleware[];
  name?: string;
  body?: Schema;
  bodyFor?: (request: never) => Schema;
  bytes?: ByteBody;
  query?: Schema;
  bind?: Finders;
  form?: string | readonly [Key<unknown>, string];
  rules?: readonly Rule<never>[];
  docs?: RouteDocs;
  public?: boolean;
  bodyLimitBytes?: number;
}

type Finders = Record<string, Finder<unknown, never>>;
type List = readonly AnyMiddleware[];
type WithParams<Path extends string> = { params: Params<Path> };
type Found<Bind> = { [K in keyof Bind]: Bind[K] extends Finder<infer T, never> ? T : never };
type Input<Name extends string, T> = unknown extends T ? unknown : { [K in Name]: T };
type BytesInput<Bytes> = [Bytes] extends [never] ? unknown : { body: Buffer };
type Findable<Bind, Context> = { [K in keyof Bind]: Finder<unknown, Request<Context>> };
type Methods<Names extends string, Context> = Record<Names, Handler<Request<Context>>>;
type NamesAPage<Form> = Form extends readonly [unknown, infer Method extends string]
  ? readonly [Key<Record<Method, Handler<never>>>, Method]
  : unknown;

interface RouteOptions<Context, Use, Bind, Body, Query, Form, Bytes> {
  /** For `request.url(name)`. */
  name?: string;
  middleware?: Use & NoInfer<InOrder<Use, Context>>;
  /** Records to look up before the controller runs. Each is put on the request under its key. */
  bind?: Bind & NoInfer<Findable<Bind, Context & AddedBy<Use>>>;
  body?: Schema<Body>;
  /** Gives the form of `body` that holds for this caller. `body` itself is what the API's documentation shows. @internal */
  bodyFor?: (request: Request<NoInfer<Context>>) => Schema<NoInfer<Body>>;
  /** In place of `body`: takes a small body of these types unparsed, and gives it as a `Buffer` in `request.body`. */
  bytes?: Bytes;
  query?: Schema<Query>;
  /**
   * What shows this route's form: a method of the same controller, or `[Controller, "method"]` of a GET route.
   * A browser gets it back, with the messages and what was typed, when the route refuses.
   */
  form?: Form & NoInfer<NamesAPage<Form>>;
  /** Checks of the validated body that need a service, such as `unique`. */
  rules?: readonly NoInfer<Rule<Request<Context & AddedBy<Use> & Found<Bind> & Input<"body", Body>>>>[];
  /** Tells `check` that it is meant to change state with neither a CSRF check nor a token, as a webhook does. */
  public?: boolean;
  /** Lists the route in the OpenAPI document. */
  docs?: RouteDocs;
  bodyLimitBytes?: number;
}

// A form's page gets the query that its own GET route describes.
type AnyQuery = { query: never };

type Action<Method extends string, FormMethod extends string, Shown, Validated> =
  | Handler<Request<NoInfer<Shown & Validated>>>
  | readonly [NoInfer<Key<Methods<Method, Shown & Validated> & Methods<FormMethod, Shown & AnyQuery>>>, Method];

type AddRoute<Context> = <
  Path extends string,
  Method extends string,
  const Use extends List = [],
  Bind extends Finders = Record<never, never>,
  Body = unknown,
  Query = unknown,
  const Form extends NonNullable<RouteDefinition["form"]> = never,
  Bytes extends ByteBody = never,
>(
  path: Path,
  action: Action<
    Method,
    Extract<Form, string>,
    Context & WithParams<Path> & AddedBy<Use> & Found<Bind>,
    Input<"body", Body> & BytesInput<Bytes> & Input<"query", Query>
  >,
  options?: RouteOptions<Context & WithParams<Path>, Use, Bind, Body, Query, Form, Bytes>,
) => void;

type ResourceAction = "index" | "create" | "store" | "show" | "edit" | "update" | "destroy";

type ResourceController<Context, Item, Body, Query> = Methods<"index", Context & Input<"query", Query>> &
  Methods<"create", Context> &
  Methods<"store", Context & Input<"body", Body>> &
  Methods<"show" | "edit" | "destroy", Context & Item> &
  Methods<"update", Context & Item & Input<"body", Body>>;

const RESOURCE: Record<ResourceAction, { methods: string[]; item?: true; suffix?: string; form?: ResourceAction }> = {
  index: { methods: ["GET"] },
  create: { methods: ["GET"], suffix: "/new" },
  store: { methods: ["POST"], form: "create" },
  show: { methods: ["GET"], item: true },
  edit: { methods: ["GET"], item: true, suffix: "/edit" },
  update: { methods: ["PUT", "PATCH"], item: true, form: "edit" },
  destroy: { methods: ["DELETE"], item: true },
};

/** Routes that share a prefix and middleware. `Context` is what those put on the request. */
export class RouteGroup<Context = unknown> {
  readonly #register: (route: RouteDefinition) => void;
  readonly #prefix: string;
  readonly #middleware: List;

  /** Adds a route to a function or a `[Controller, "method"]`, as `post`, `put`, `patch` and `delete` do. */
  readonly get: AddRoute<Context> = this.#verb("GET");
  readonly post: AddRoute<Context> = this.#verb("POST");
  readonly put: AddRoute<Context> = this.#verb("PUT");
  readonly patch: AddRoute<Context> = this.#verb("PATCH");
  readonly delete: AddRoute<Context> = this.#verb("DELETE");

  constructor(register: (route: RouteDefinition) => void, prefix = "", middleware: List = []) {
    this.#register = register;
    this.#prefix = prefix;
    this.#middleware = middleware;
  }

  /** A group inside this one. Its prefix and middleware come after this one's. */
  group<Prefix extends string, const Use extends List = []>(
    prefix: Prefix,
    middleware?: Use & NoInfer<InOrder<Use, Context & WithParams<Prefix>>>,
  ): RouteGroup<Context & WithParams<Prefix> & AddedBy<Use>> {
    return new RouteGroup(this.#register, `${this.#prefix}/${prefix}`, [...this.#middleware, ...(middleware ?? [])]);
  }

  /**
   * The usual seven routes under this group's prefix, named `<name>.index` and so on. `query` is for `index`,
   * `body` for `store` and `update`, and `bind` for the routes of one item, whose segment is `item`.
   */
  resource<
    Only extends ResourceAction = ResourceAction,
    Item extends string = "{id:int}",
    Bind extends Finders = Record<never, never>,
    Body = unknown,
    Query = unknown,
  >(
    controller: NoInfer<Key<Pick<ResourceController<Context, WithParams<Item> & Found<Bind>, Body, Query>, Only>>>,
    options: {
      name: string;
      only?: readonly Only[];
      item?: Item;
      bind?: Bind & NoInfer<Findable<Bind, Context & WithParams<Item>>>;
      body?: Schema<Body>;
      query?: Schema<Query>;
    },
  ): void {
    const only: readonly string[] = options.only ?? Object.keys(RESOURCE);
    for (const [action, { methods, item, suffix = "", form }] of Object.entries(RESOURCE)) {
      if (!only.includes(action)) continue;
      for (const method of methods) {
        this.#add(method, `${item ? (options.item ?? "{id:int}") : ""}${suffix}`, [controller, action], {
          name: method === methods[0] ? `${options.name}.${action}` : undefined,
          bind: item && options.bind,
          body: form && options.body,
          query: action === "index" ? options.query : undefined,
          form: form && only.includes(form) ? form : undefined,
        });
      }
    }
  }

  #verb(method: string): AddRoute<Context> {
    return (path, action, options) => this.#add(method, path, action, options);
  }

  #add(method: string, path: string, action: RouteDefinition["action"], options: Partial<RouteDefinition> = {}): void {
    const pattern = `/${`${this.#prefix}/${path}`.split("/").filter(Boolean).join("/")}`;
    const middleware = [...this.#middleware, ...(options.middleware ?? [])];
    this.#register({ ...options, method, pattern, action, middleware });
  }
}
