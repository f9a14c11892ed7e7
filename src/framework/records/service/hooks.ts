import type { Row, Values } from "#framework/fields/internal";

/** What is asking a service's `check`. */
export interface Checking {
  /** An imported row is a create or an update, and so is what an action sets. */
  operation: "create" | "update" | "restore";
  isImport: boolean;
  /** The name of the action that is asking, if one is. */
  action?: string;
}

/** A service's own code, for one actor. It has `fill` and `saved` only if it overrides those. */
export interface Hooks {
  fill?(values: Values, before: Row | undefined): Values | undefined | Promise<Values | undefined>;
  check(values: Values, before: Row | undefined, checking: Checking): void | Promise<void>;
  saved?(record: Row, before: Row | undefined): void | Promise<void>;
  checkMove(record: Row, to: string): void | Promise<void>;
  moved(record: Row, from: string): void | Promise<void>;
  checkDelete(record: Row): void | Promise<void>;
  deleted?(record: Row): void | Promise<void>;
}
