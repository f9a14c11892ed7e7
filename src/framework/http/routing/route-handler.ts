import { AppError, type FieldErrors, NotFoundError, UsageError, ValidationError } from "#framework/errors";
import { echoRemover, type Schema, validator } from "#framework/validation";
import type { FormPage } from "../forms/form-page.ts";
import { withLocalValues } from "../forms/local-values.ts";
import { markOf, ownFields } from "../forms/marks.ts";
import { asRefusal, refusedForm, shownBack, withUnseen } from "../forms/refusal.ts";
import { addressOfForm } from "../forms/show-again.ts";
import { checkingVersion, versionMark } from "../forms/versions.ts";
import type { Handler, Reply } from "../middleware/middleware.ts";
import { checkByteBody } from "../request/byte-body.ts";
import { parseForm } from "../request/parse-input.ts";
import { HttpRequest, type Request } from "../request/request.ts";
import { controllerMethod, type Services, unbound } from "./controller-method.ts";
import type { RouteDefinition } from "./route-group.ts";

type Validator = ReturnType<typeof validator>;

const TAKEN_NAMES =
  /^(id|raw|method|path|search|route|params|bodyLimitBytes|form|body|query|session|user|apiKey|tenant|role|permissions|fileBytes|takesBytes)$/;

/** Builds what runs inside a route's middleware: find bound records, validate input, call the controller. */
export function routeHandler(route: RouteDefinition, services: Services, formPage?: FormPage): Handler {
  const { action, body, bytes, query, form, rules = [] } = route;
  const label = `${route.method} ${route.pattern}`;
  // The route's declaration has checked that the request will have what the function asks for.
  let run = typeof action === "function" ? (action as Handler) : controllerMethod(label, ...action, services);
  for (const { service } of rules) if (!services.has(service)) throw unbound(label, service);

  const lookUps = lookUpStages(route, services, label);
  const [name = "", { versions } = { versions: undefined }] = Object.entries(route.bind ?? {}).at(-1) ?? [];
  const refresh = lookUps.at(-1);
  if (versions && refresh) {
    const isItem = route.pattern.endsWith("}");
    run = checkingVersion(run, { name, versions, refresh, isItem, body, make: (key) => services.make(key) });
  }

  const stages: Stage[] = [...lookUps];
  if (query) {
    const checkQuery = queryCheck(query);
    stages.push((request) =>
      after(checkQuery(request, request.rawQuery), (query) => Object.assign(request, { query })),
    );
  }
  if (body) {
    const validatorFor = bodyValidators(body, route.bodyFor);
    const withoutEchoes = name && /^(PUT|PATCH)$/.test(route.method) ? echoRemover(body) : undefined;
    const checkJson = (request: Request, input: unknown): unknown =>
      after(withoutEchoes ? withoutEchoes(input, Object(request)[name]) : input, (changes) =>
        validatorFor(request)(changes, { t: () => request.t }),
      );
    const check = (request: Request, input: unknown): unknown =>
      request.isForm
        ? withLocalValues(request, input, ownFields(input), (fields) =>
            validatorFor(request)(fields, { source: "form", t: () => request.t }),
          )
        : checkJson(request, input);
    stages.push((request) =>
      after(
        after(HttpRequest.bodyOf(request), (input) => check(request, input)),
        (body) => {
          request.body = body;
        },
      ),
    );
  }
  if (bytes) {
    if (body || form || route.bodyLimitBytes !== undefined) {
      const fix = "Remove body, form and bodyLimitBytes, which are for a body that is parsed.";
      throw new UsageError("BAD_ROUTE", `${label} takes its body as bytes.`, fix);
    }
    checkByteBody(label, bytes);
  }
  if (rules.length > 0) run = staged([(request) => applyRules(rules, services, request)], run);

  const handle = staged(stages, bytes && !bytes.inPieces ? withBytes(run) : run);
  if (!form) return handle;
  if (typeof form !== "string") return trustingForms(handle);
  if (typeof action === "function") {
    const fix = 'Write form: [Controller, "method"].';
    throw new UsageError("BAD_ROUTE", `${label} has a form option but no controller.`, fix);
  }
  const show = controllerMethod(label, action[0], form, services);
  const pageQuery = formPage?.query && !query ? queryCheck(formPage.query) : undefined;
  return showingRefusals(handle, async (request, sent) => {
    request.shownAddress = addressOfForm(request, sent, formPage) ?? markOf(sent)?.page;
    // The attempt may have changed the records in hand, or have been refused because someone else did.
    for (const lookUp of lookUps) await lookUp(request);
    const search = request.shownAddress?.replace(/^[^?]*\??/, "") || request.search.slice(1);
    if (pageQuery) Object.assign(request, { query: await pageQuery(request, parseForm(search)) });
    return show(request);
  });
}

const staged = (stages: readonly Stage[], last: Handler): Handler =>
  stages.reduceRight<Handler>(
    (rest, stage) => (request) => {
      const done = stage(request);
      return done instanceof Promise ? done.then(() => rest(request)) : rest(request);
    },
    last,
  );

const withBytes =
  (run: Handler): Handler =>
  async (request) => {
    const received = await request.wholeBytes();
    return received ? received.use((body) => run(Object.assign(request, { body }))) : run(request);
  };

function bodyValidators(body: Schema, bodyFor: RouteDefinition["bodyFor"]): (request: Request) => Validator {
  const usual = validator(body);
  if (!bodyFor) return () => usual;
  const known = new WeakMap<Schema, Validator>([[body, usual]]);
  return (request) => {
    // The route's declaration ties the function to the request.
    const schema = bodyFor(request as never);
    const found = known.get(schema) ?? validator(schema);
    known.set(schema, found);
    return found;
  };
}

function lookUpStages(
  { bind = {} }: RouteDefinition,
  services: Services,
  label: string,
): ((request: Request) => Promise<void>)[] {
  const finders = Object.entries(bind);
  const versionsOn = (request: Request, controls: ReadonlySet<string>): string =>
    finders
      .flatMap(([name, { versions }]) => {
        // Each finder's versions are of its own records.
        const record = Object(request)[name] as never;
        return versions ? [versionMark(versions, record, controls)] : [];
      })
      .join(" ");
  return finders.map(([name, { service, find, versions }]) => {
    if (!services.has(service)) throw unbound(label, service);
    if (name in HttpRequest.prototype || TAKEN_NAMES.test(name)) {
      throw new UsageError("BAD_ROUTE", `${label} binds "${name}", which requests already have.`, "Pick another name.");
    }
    return async (request) => {
      // finder() ties `find` to its service, and the route's declaration ties it to the request.
      const found = await find(services.make(service) as never, request as never);
      if (found === undefined || found === null) throw new NotFoundError();
      Object.assign(request, { [name]: found });
      if (versions) request.boundVersions = (controls) => versionsOn(request, controls);
    };
  });
}

function queryCheck(schema: NonNullable<RouteDefinition["query"]>): (request: Request, sent: object) => unknown {
  const check = validator(schema);
  return (request, sent) => {
    const plain = (fields: unknown): unknown => check(fields, { source: "form", t: () => request.t });
    // Most queries have no field of the framework's, and are passed as they are.
    const isPlain = !Object.keys(sent).some((name) => name.startsWith("_"));
    if (isPlain) return plain(sent);
    const { _draft, ...fields } = ownFields(sent);
    return withLocalValues(request, sent, fields, plain);
  };
}

type Stage = (request: Request<{ query?: unknown; body?: unknown }>) => unknown;

// A route with nothing to wait for stays synchronous, which is a tenth of a simple request's time.
const after = (value: unknown, next: (value: unknown) => unknown): unknown =>
  value instanceof Promise ? value.then(next) : next(value);

// The route's middleware has let the form in, so its page may show it again even where there is no CSRF check.
const trustingForms =
  (handle: Handler): Handler =>
  async (request) => {
    if (request.isForm) request.trustedForm = await request.rawBody();
    return handle(request);
  };

// Whoever is refused as a person, or finds nothing, sees the form only through the guards of its own route.
const showingRefusals =
  (handle: Handler, show: (request: Request, sent: unknown) => Reply): Handler =>
  async (request) => {
    try {
      return await handle(request);
    } catch (error) {
      if (!(error instanceof AppError) || error.status >= 500 || [401, 403, 404].includes(error.status)) throw error;
      if (request.wantsJson) throw error;
      const sent = await request.rawBody();
      request.form = refusedForm(request, sent, error);
      const response = await show(request, sent);
      return asRefusal(withUnseen(request, response, request.form, shownBack(sent)), error);
    }
  };

async function applyRules(
  rules: NonNullable<RouteDefinition["rules"]>,
  services: Services,
  request: Request,
): Promise<void> {
  const problems: FieldErrors = {};
  // rule() ties `check` to its service, and the route's declaration ties it to the request.
  for (const { service, check } of rules)
    Object.assign(problems, await check(services.make(service) as never, request as never));
  if (Object.keys(problems).length > 0) throw new ValidationError(problems);
}
