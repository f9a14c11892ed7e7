// Released under this module's name. Their home is `records`.
export {
  type Actor,
  acceptFields,
  apiOptions,
  byline,
  choicesRoute,
  controls,
  details,
  finderOf,
  importedIn,
  type ListQuery,
  listButtons,
  mayDo,
  noApiKey,
  numberRows,
  type Parent,
  permissionLabel,
  queryOf,
  type RecordOf,
  type RecordParts,
  Records,
  RoomAsked,
  recordButtons,
  recordForm,
  recordList,
  recordTable,
  related,
  resourceOf,
  targetOf,
  underParent,
  wording,
} from "#framework/records";
export { apiUrlOf, fieldsOf, offers, titleOf, urlOf } from "./display.ts";
export { Field, type Fields, type InputOf, type ValuesOf } from "./field.ts";
export { field } from "./kinds/all.ts";
export { isFrozen } from "./kinds/choices.ts";
export type { KeptFile } from "./kinds/uploads.ts";
export { Links } from "./links.ts";
export { amount, currencyPlaces } from "./money.ts";
export { changesOf, columnsOf, inputOf, moveOf, searchOf, uniqueOf } from "./schemas.ts";
export { guessTotal, recordTotal } from "./totals.ts";
