import type { Model, Page } from "#framework/orm";

type Row = { id: number } & Record<string, unknown>;
/** A field's spec. */
type Key = { readonly type: string };

/** A row that a field refers to. */
export interface Named {
  id: number;
  name: string;
  /** What its page's address is made from, if it has one that the reader may open. */
  page?: { model: Model; row: Row };
}

/** The first rows of another model that refer to a row. */
export interface Related {
  rows: Page<Row>;
  links: Links;
  /** The filter of their list that finds them all. */
  filter: string;
  /** `false` if the reader can't add one here, though they may write. */
  mayAdd?: boolean;
}

/** What views need beyond the rows themselves, already looked up. A service's `listLinks`, `pageLinks` and `formLinks` give it. */
export class Links {
  /** The model of the rows that are shown. */
  readonly model: Model | undefined;
  /** For the addresses of a model with a parent. */
  readonly parentId: number | undefined;
  readonly names = new Map<Key, Map<number, Named>>();
  /** What each field offers. It has no entry where there is too much to list. */
  readonly choices = new Map<Key, Named[]>();
  readonly authors = new Map<unknown, string>();
  readonly related: Related[] = [];
  /** What a new record's form starts with, where that depends on who opens it and when. */
  readonly defaults: Record<string, unknown> = {};

  constructor(model?: Model, parentId?: number) {
    this.model = model;
    this.parentId = parentId;
  }

  /** A row that the reader can't reach has only its number for a name. */
  named(spec: Key, id: number): Named {
    return this.names.get(spec)?.get(id) ?? { id, name: `#${id}` };
  }
}
