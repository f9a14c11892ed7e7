export {
  askedBy,
  type Caller,
  continueAs,
  currentWork,
  logAs,
  runAs,
  type WaitingClient,
  type Work,
} from "./current-work.ts";
export { Logger } from "./logger.ts";
export { redact, redactText } from "./redact.ts";
export { type LogSettings, readLogSettings } from "./settings.ts";
export type { SpanAttributes, StartSpan } from "./span.ts";
export { Terminal } from "./terminal.ts";
