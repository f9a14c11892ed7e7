import "./tables/table.ts";

export { extendModel } from "./model/extend-model.ts";
export { hasIndexOn } from "./model/has-index-on.ts";
export { type ChangesOf, defineModel, type Model, type NewRowOf, type RowOf, type TenantRef } from "./model/model.ts";
export type { Conditions } from "./query/conditions.ts";
export { aggregate, increment } from "./query/expressions.ts";
export { type CursorPage, type Page, UnfitOrder } from "./query/pagination.ts";
export type { Query } from "./query/query.ts";
export { uuidV7 } from "./query/values.ts";
export { wordsOf } from "./query/word-pattern.ts";
export { belongsTo, hasMany, hasOne, manyToMany, type Relation } from "./relations/relation.ts";
export { byColumn, byId, unique } from "./repositories/binding.ts";
export {
  type Changes,
  type Entity,
  EntityCreated,
  EntityDeleted,
  EntityUpdated,
  isEntity,
  tenantOf,
} from "./repositories/entity-events.ts";
export { Repository, TenantRepository } from "./repositories/repository.ts";
export { UnitOfWork } from "./repositories/unit-of-work.ts";
export { versioned } from "./repositories/versions.ts";
