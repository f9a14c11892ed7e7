export { openApiCommand } from "./command.ts";
export { openApiDocument } from "./document.ts";
export {
  defineResource,
  envelopeOf,
  pageQuery,
  type Resource,
  type ResourceFormat,
  ResourceQuery,
  withCursorPages,
} from "./resource.ts";
export { openApiRoutes } from "./routes.ts";
