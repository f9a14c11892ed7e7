export { atLocalTime } from "./at-local-time.ts";
export {
  defineFeature,
  type Feature,
  type FeatureParts,
  handles,
  hears,
  keepsFiles,
  type Sample,
  type Section,
} from "./feature.ts";
export { Features } from "./features.ts";
export { publishes } from "./publishes.ts";
export { recordJobs, recordParts } from "./record-parts.ts";
export { withService } from "./with-service.ts";
