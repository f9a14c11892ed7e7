// For `records`, which can't import this module's own index, since that re-exports from `records`. Not for apps.

export { computedValues, hasFormulas } from "../compute.ts";
export { ADD_TO, choicePairs, withNumber } from "../controls/pickers.ts";
export { controlOf, isNumeric, shown } from "../controls/values.ts";
export {
  apiUrlOf,
  displayOf,
  excerpt,
  fieldOfType,
  fieldsOf,
  isNumbered,
  namingColumns,
  offers,
  pageOf,
  parentOf,
  titleColumn,
  titleOf,
  urlOf,
} from "../display.ts";
export {
  type Creating,
  Field,
  type FieldSpec,
  type Fields,
  type InputOf,
  isDerived,
  type RollUp,
  type Row,
  specsOf,
  type Values,
  type ValuesOf,
} from "../field.ts";
export { isFrozen, labelOf, movesFrom, pairsOf } from "../kinds/choices.ts";
export { NOT_A_CHOICE } from "../kinds/references.ts";
export { tagText } from "../kinds/tags.ts";
export { CHOOSE_A_FILE, type KeptFile, Upload } from "../kinds/uploads.ts";
export { Links, type Named, type Related } from "../links.ts";
export { amount, currencyOf, inCurrency, placesOf, setPlaces } from "../money.ts";
export type { Counted } from "../numbering.ts";
export { namingFields, pairLines, typedFields } from "../pair-lines.ts";
export { plainText } from "../plain-text.ts";
export { changesOf, inputOf, outputsOf, presented, searchOf } from "../schemas.ts";
export { recordTotal, roundTotalsIn } from "../totals.ts";
