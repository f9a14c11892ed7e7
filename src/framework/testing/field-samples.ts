import { User, type UserRow, Workspaces } from "#framework/accounts";
import { Database } from "#framework/database";
import { currencyPlaces, type Fields, fieldsOf } from "#framework/fields";
import { Files } from "#framework/files";
import { Router } from "#framework/http";
import type { Model, TenantRef } from "#framework/orm";
import { appCurrencyOf, Records, resourceOf, targetOf } from "#framework/records";
import { SAMPLE_CURRENCY, sampleRow } from "./samples.ts";
import type { TestApp } from "./test-app.ts";
import { flattened } from "./test-client.ts";

type Values = Record<string, unknown>;
type Spec = Fields[string]["spec"];
type Owner = { tenant: TenantRef; user: UserRow };

/** One record's values: as its form is filled in, as the API is sent them, and as the API then gives them. */
interface Sample {
  form: Record<string, string | string[] | File>;
  json: Values;
  saved: Values;
}

interface Samples {
  /** Two records that differ in every field. What they refer to exists. */
  first: Sample;
  second: Sample;
  /** For a model with a parent: a row to be under, and the path of its page. */
  parentId: number | undefined;
  parentPath: string | undefined;
  /** A stored record, as the API shows it. */
  read(id: number): Promise<Values | undefined>;
  /** Values in which this field, such as `customer_id` or `lines.product_id`, refers to a stranger's row. */
  foreign(name: string): Promise<Sample>;
}

// One pixel.
const IMAGE = Buffer.from("R0lGODlhAQABAIAAAAAAAP///ywAAAAAAQABAAACAUwAOw==", "base64");

function sampleFile({ types }: NonNullable<Spec["upload"]>, n: number): File {
  if (types?.includes("application/pdf")) return new File([`%PDF-1.4\n% ${n}`], `sample-${n}.pdf`);
  if (types?.some((type) => type.startsWith("image/"))) return new File([IMAGE], `sample-${n}.gif`);
  return new File([`Sample ${n}`], `sample-${n}.txt`);
}

function sampleInteger(input: Spec["input"], n: number): number {
  const { minValue, maxValue } = Object(input).unwrap?.() ?? Object(input);
  return Math.min(Math.max(n, (minValue ?? 0) + n - 1), maxValue ?? n);
}

function currencyIn({ choices = {}, from }: Spec, n: number): string {
  const usual = from || n === 1 ? SAMPLE_CURRENCY : "EUR";
  return usual in choices ? usual : (Object.keys(choices).at(n === 1 ? 0 : -1) ?? usual);
}

/** `places` are those of the currency that the record's amounts are in. */
function plainValue({ type, choices = {}, column, input, upload, money }: Spec, n: number, places: number): unknown {
  if (upload) return sampleFile(upload, n);
  const values: Values = {
    text: `Some text ${n}`,
    markdown: `Some *text* ${n}`,
    email: `person${n}@example.test`,
    url: `https://example.test/${n}`,
    phone: `+1 202 555 010${n}`,
    integer: sampleInteger(input, n),
    tags: [`sample ${n}`],
    boolean: n % 2 === 1,
    date: `2030-01-1${n}`,
    datetime: `2030-01-1${n}T10:30:00.000Z`,
    enum: Object.keys(choices).at(n % 2 === 1 ? 0 : -1),
  };
  if (money && typeof money.places !== "number")
    return (places > 0 ? n + 0.5 : n).toFixed(money.places ? places : column?.spec.scale);
  if (type === "money" || type === "decimal") return (n + 0.5).toFixed(column?.spec.scale);
  return values[type] ?? `Sample ${n}`.slice(-(column?.spec.length ?? 0));
}

/** Valid values for a model's fields, for its tests. A rule of your own may need some of them replaced. */
export async function samplesOf(app: TestApp, model: Model, owner: Owner): Promise<Samples> {
  const [db, fields] = [app.make(Database), fieldsOf(model)];
  const colleague = async (): Promise<number> => {
    const { user } = await app.createWorkspace();
    const workspaces = app.make(Workspaces);
    await workspaces.addMember(owner.tenant, user, workspaces.roles.names.at(-1) ?? "owner");
    return user.id;
  };

  const placesOf = ({ money }: Spec, n: number): number => {
    const own = fields[money?.currency ?? ""]?.spec;
    return currencyPlaces(own ? currencyIn(own, n) : appCurrencyOf({ db }));
  };

  async function valuesFor(
    own: Fields,
    n: number,
    foreign?: { name: string; owner: Owner },
    record = n,
  ): Promise<Values> {
    const values: Values = {};
    for (const [name, { spec }] of Object.entries(own)) {
      if (!spec.input || spec.from) continue;
      const [target, stranger] = [targetOf(model, spec), foreign?.name === name ? foreign.owner : undefined];
      const inner = foreign && { ...foreign, name: foreign.name.slice(name.length + 1) };
      if (spec.fields)
        values[name] = [await valuesFor(spec.fields, n, inner), await valuesFor(spec.fields, n + 2, undefined, n)];
      else if (spec.type === "currency") values[name] = currencyIn(spec, n);
      else if (!target) values[name] = plainValue(spec, n, placesOf(spec, record));
      else if (target === User) values[name] = stranger?.user.id ?? (n === 1 ? owner.user.id : await colleague());
      else {
        // Its own table is left empty, so that a test's first record has the id 1.
        const ids = target === model ? [] : [(await sampleRow(db, target, stranger ?? owner)).id];
        values[name] = spec.part ? ids : (ids[0] ?? null);
      }
    }
    return values;
  }

  const parent = Object.values(fields).find(({ spec }) => spec.type === "parent");
  const above = parent && targetOf(model, parent.spec);
  const row = above && (await sampleRow(db, above, owner));
  const records = new Records({ db, files: app.make(Files), models: [] }, model, fields);
  const actor = { ...owner, permissions: new Set(Object.keys(app.make(Workspaces).roles.permissions)) };
  const hasPage = above?.display && above.display.pages !== false;
  return {
    first: sampleOf(fields, await valuesFor(fields, 1)),
    second: sampleOf(fields, await valuesFor(fields, 2)),
    parentId: row && Number(row.id),
    parentPath: hasPage ? app.make(Router).url(`${above.display?.name}.show`, Object(row)).split("?")[0] : undefined,
    async read(id) {
      const record = await records.find(actor, id);
      return record && { ...resourceOf(model.table, model, fields).fieldsOf(record) };
    },
    foreign: async (name) => sampleOf(fields, await valuesFor(fields, 1, { name, owner: await app.createWorkspace() })),
  };
}

function sampleOf(fields: Fields, json: Values): Sample {
  const saved = Object.fromEntries(
    Object.entries(json).map(([name, value]) => [name, value instanceof File ? { name: value.name } : value]),
  );
  const form: Sample["form"] = {};
  for (const [name, value] of flattened(asTyped(fields, json)))
    form[name] = name.endsWith("[]") ? [form[name] ?? [], String(value)].flat().map(String) : value;
  return { form, json, saved };
}

const asTyped = (fields: Fields, values: Values): Values =>
  Object.fromEntries(
    Object.entries(values).map(([name, value]) => {
      const spec = fields[name]?.spec;
      if (spec?.fields) return [name, Object(value).map((line: Values) => asTyped(spec.fields ?? {}, line))];
      if (spec?.type === "tags") return [name, String(value)];
      return [
        name,
        spec?.type === "datetime" ? String(value).slice(0, 16) : typeof value === "boolean" ? Number(value) : value,
      ];
    }),
  );
