export { WebhookApiController, webhookApiRoutes } from "./api.ts";
export { hostOf, type LoggedDelivery, type OffReason, WebhookEndpoint, type WebhookEndpointRow } from "./endpoint.ts";
export { EndpointInput } from "./endpoint-input.ts";
export { WebhookEndpoints } from "./endpoints.ts";
export { webhookParts } from "./parts.ts";
export { WebhookPublisher } from "./publisher.ts";
export { WebhookSender } from "./sender.ts";
