import type { Imports } from "../plan.ts";

/** What a generator can add. A job's and a listener's code is the arguments that register it. */
export type Addition =
  | "models"
  | "migrations"
  | "links"
  | "routes"
  | "jobs"
  | "listeners"
  | "commands"
  | "audited"
  | "counted"
  | "quotas"
  | "published"
  | "sections";

export interface Permission {
  name: string;
  /** As source. */
  label: string;
  /** The lowest role that holds it. */
  from: string;
}

/** The constants of a feature's records. */
export interface RecordsWiring {
  routes: string;
  service: string;
  /** None for a single record, which has no jobs. */
  model: string | undefined;
  /** The file of each. */
  paths: Imports;
}

/** The imports of these names. */
export const importing = (paths: Imports, ...names: string[]): Imports =>
  Object.fromEntries(Object.entries(paths).filter(([name]) => names.includes(name)));

/** How generated code joins the app, which depends on the app's layout. */
export interface Wiring {
  /** Where a new migration's file goes. */
  readonly migrationsFolder: string;
  /** The file that lists it. */
  readonly migrationsList: string;
  add(kind: Addition, code: string, imports: Imports): void;
  /** Adds a `recordRoutes`, and the jobs of its service. */
  addRecords(records: RecordsWiring): void;
  permit(permissions: readonly Permission[], imports: Imports): void;
  /** Adds statements that bind on `container`. */
  bind(code: string, imports: Imports): void;
  /** Gives the folder catalogues of its own, where the layout has those. */
  addTexts(defaultLocale: string): void;
}

export const BOOTSTRAP = "bootstrap.ts";
export const SHARED_MIGRATIONS = "src/app/migrations";
