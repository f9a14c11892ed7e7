export { acceptingEcho, echoRemover } from "./echoes.ts";
export { calendarDay, decimalNumber, emailAddress, moment, normaliseEmail, singleLine } from "./fields.ts";
export { filledRows } from "./from-form.ts";
export { errorsAsSent, type Schema, validate, validator } from "./validate.ts";
