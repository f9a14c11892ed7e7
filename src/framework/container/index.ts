export { Container } from "./container.ts";
export { type Key, type Token, token } from "./key.ts";
export { type Callable, lazyMethod } from "./lazy-method.ts";
