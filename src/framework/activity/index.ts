export {
  ActivityFeed,
  type ActivityItem,
  type ActivityKind,
  type ActivityList,
  ActivityQuery,
} from "./activity-feed.ts";
export { type ActivityChange, PUBLIC_LINK } from "./changes.ts";
