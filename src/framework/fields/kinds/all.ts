import { choiceFields } from "./choices.ts";
import { listFields } from "./lines.ts";
import { moneyFields } from "./money.ts";
import { numberFields } from "./numbers.ts";
import { referenceFields } from "./references.ts";
import { sequence } from "./sequence.ts";
import { tagFields } from "./tags.ts";
import { textFields } from "./text.ts";
import { timeFields } from "./times.ts";
import { uploadFields } from "./uploads.ts";

/** The field types. Each gives a value that knows its column, rule, control, appearance and API shape. */
export const field = {
  ...textFields,
  ...numberFields,
  ...moneyFields,
  ...timeFields,
  ...choiceFields,
  ...referenceFields,
  ...uploadFields,
  ...listFields,
  ...tagFields,
  sequence,
};
