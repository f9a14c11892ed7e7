import { globSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Database, sql } from "#framework/database";
import { json } from "#framework/http";
import { Languages, readCatalogue } from "#framework/i18n";
import { Repository } from "#framework/orm";
import { Translation } from "../../src/app/lang/translation.ts";
import { lastLink } from "../support/app.ts";
import { serve } from "../support/http.ts";
import { ROOT } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";
import { apiOf, startTeam } from "../support/team.ts";
import { shippedTest } from "./as-shipped.ts";
import { startApp } from "./small-app/start.ts";

const languages = new Languages({
  catalogues: {
    en: {
      car: "car",
      hello: "Hello :name, :names",
      only: "one|:count others",
      files: "{0} none|{1} one|[2,*] :count",
      menu: { open: "Open" },
    },
    es: { car: "coche", hello: "Hola :name", only: null, menu: { open: "Abrir" } },
    "es-MX": { car: "carro" },
    pl: { files: ":count plik|:count pliki|:count plików|:count pliku" },
    ar: { files: "{zero} zero|{one} one|{two} two|{few} few|{many} many|{other} other" },
  },
});
const inLocale = (locale, time_zone) => languages.translator({ locale, time_zone });

test("a text falls back from es-MX to es to the default, and to its key", () => {
  const t = inLocale("ES_mx");
  expect([t.locale, t("car"), t("menu.open"), t("only", { count: 2 }), t("constructor")]).toEqual([
    "es-MX",
    "carro",
    "Abrir",
    "2 others",
    "constructor",
  ]);
  expect([inLocale("es-AR")("car"), inLocale("fr").locale, inLocale("../x").locale]).toEqual(["coche", "en", "en"]);
});

test("a value is put in once, as it is", () => {
  expect(inLocale("en")("hello", { name: ":names $& a|b", names: 2030 })).toBe("Hello :names $& a|b, 2030");
});

test.each([
  ["en", [0, 1, 2, 1000], "none,one,2,1,000"],
  ["pl", [1, 2, 5, 12, 22, 1.5], "1 plik,2 pliki,5 plików,12 plików,22 pliki,1,5 pliku"],
  ["ar", [0, 1, 2, 3, 11, 100], "zero,one,two,few,many,other"],
])("plurals in %s", (locale, counts, expected) => {
  expect(counts.map((count) => inLocale(locale)("files", { count })).join()).toBe(expected);
});

test("dates and numbers follow the locale and the zone, and a calendar day follows no zone", () => {
  const [moment, t] = [new Date("2030-01-01T02:00Z"), inLocale("es", "America/Mexico_City")];
  expect([t.date(moment), t.date("2030-01-01"), t.dateTime(moment)]).toEqual([
    "31 dic 2029",
    "1 ene 2030",
    "31 dic 2029, 20:00",
  ]);
  expect([t.number("12345678901234567.50"), inLocale("en-GB", "Nowhere/Else").dateTime(moment)]).toEqual([
    "12.345.678.901.234.567,50",
    "1 Jan 2030, 02:00",
  ]);
});

test("a catalogue as Windows saves it reads the same, and a bad one is named", () => {
  const path = join(scratchFolder(), "es.json");
  const read = (bytes) => writeFileSync(path, bytes) ?? readCatalogue(path);
  for (const encoding of ["utf8", "utf16le"])
    expect(read(Buffer.from('\ufeff{\r\n"a": "ñ"}', encoding))).toEqual({ a: "ñ" });
  expect(() => read(Buffer.from('{"a": "ñ"}', "latin1"))).toThrow("Save it as UTF-8");
  expect(() => read('{"a": {"b": 1}}')).toThrow(/es.json is not a catalogue: a.b must be text/);
  expect(() => read('{"a": "b",}')).toThrow(/es.json.*line 1 column 11/);
});

test("the locale comes from the URL, the user, the session, a cookie or the browser, and requests at once keep their own", async () => {
  const { promise: allArrived, resolve } = Promise.withResolvers();
  let arrived = 0;
  const cases = [
    ["/ar?lang=pl&user=es", {}, "ar"],
    ["/?lang=pl&user=es", {}, "pl"],
    ["/?lang=xx&user=es&session=pl", {}, "es"],
    ["/?session=pl", { cookie: "locale=ar" }, "pl"],
    ["/", { cookie: "locale=ar", "accept-language": "pl" }, "ar"],
    ["/", { "accept-language": "fr, pl;q=0, en;q=0.5, es-mx;q=0.8" }, "es-MX"],
    ["/", { "accept-language": ";;,*,q=" }, "en"],
  ];
  const handler = async (request) => {
    Object.assign(request, {
      user: { locale: request.rawQuery.user },
      session: new Map([["locale", request.rawQuery.session]]),
    });
    const before = request.t.locale;
    if (++arrived === cases.length) resolve();
    await allArrived;
    return json([before, request.t.locale]);
  };
  const { data } = await serve((router) => router.get("/{locale?}", handler), { languages });
  expect(await Promise.all(cases.map(([url, headers]) => data("GET", url, { headers })))).toEqual(
    cases.map(([, , locale]) => [locale, locale]),
  );
});

test("every message of the validator has its Spanish", () => {
  const source = globSync("src/framework/validation/*.ts", { cwd: ROOT })
    .map((path) => readFileSync(join(ROOT, path), "utf8"))
    .join();
  const messages = source.match(/(?<=")[A-Z][a-z]+ [^"\n]+\.(?=")/g);
  expect(messages.length).toBeGreaterThan(30);
  expect(messages.filter((text) => inLocale("es").message(text) === text)).toEqual([]);
});

describe("in the app", () => {
  test("a visitor chooses Spanish, and the forms, errors, mail and account follow", async () => {
    const app = await startApp();
    const client = app.client();
    const form = await client.get("/language/es?next=/signup");
    expect(form.body).toContain('<html lang="es">');
    const refused = await form.submit("Registrarse", { name: "x".repeat(101), email: "no" });
    expect(refused.text).toMatch(/Usa como máximo 100 caracteres.*Rellena este campo.*Escribe un correo/);
    await refused.submit("Registrarse", { name: "Ana", company: "Acme", email: "ana@example.test" });
    await (await client.get(await lastLink(app))).submit("Crear el espacio", { password: "correct horse" });
    expect((await app.mails()).map(({ subject }) => subject)).toEqual([
      "Te damos la bienvenida a Plainwire",
      "Confirma tu correo para Plainwire",
    ]);
    expect((await client.get("/none")).text).toContain("No encontrado No hay nada en esta dirección.");
    expect((await client.send("GET", "/language/es?next=//other.test")).headers.get("location")).toBe("/");
  });

  shippedTest("a user's language and time zone apply to their pages and the API, and to nobody else's", async () => {
    const { app, owner, base, join } = await startTeam();
    const account = await owner.client.get("/account");
    expect((await account.submit("Save", { locale: "xx", time_zone: "Mars" })).text).toContain("Choose a time zone");
    expect((await account.submit("Save", { locale: "es", time_zone: "Pacific/Kiritimati" })).text).toContain(
      "zona horaria guardados",
    );
    expect((await owner.client.post(`${base}/notes`, { title: "Plan" })).text).toMatch(
      /Nota: registro creado.*2 ene 2030/,
    );
    expect((await (await join("member")).client.get(`${base}/notes/1`)).text).toContain("· Jan 1, 2030");
    const api = apiOf(app, await app.bearerFor(owner.user));
    expect((await api("POST", `${base}/notes`, { title: "a", tags: ["a,b"] })).error.details).toEqual({
      "tags.0": ["Una etiqueta no puede contener comas."],
    });
  });

  test("texts in the table win within a minute, add languages, and outlast the table being away", async () => {
    const app = await startApp({ env: { STORED_TRANSLATIONS: "true" } });
    const heading = async (locale) => /<h1>(.*?)</.exec((await app.client().get(`/login?lang=${locale}`)).body)[1];
    expect(await heading("fr")).toBe("Sign in");
    const rows = Object.entries({ es: "<Entrar>", FR: "Connexion" }).map(([locale, text]) => ({
      locale,
      key: "Sign in",
      text,
    }));
    await new Repository(app.make(Database), Translation).createMany(rows);
    app.clock.advance({ minutes: 1 });
    expect([await heading("es"), await heading("fr")]).toEqual(["&lt;Entrar&gt;", "Connexion"]);
    await app.make(Database).execute(sql`drop table translations`);
    app.clock.advance({ minutes: 1 });
    expect(await heading("fr")).toBe("Connexion");
  });
});
