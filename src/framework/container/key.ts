/** A key for a value that has no class of its own. `type` exists for the type checker only. */
export type Token<T> = { readonly name: string; readonly type?: T; readonly isToken: true };
/** What a binding is found by: a class, or a `token`. */
export type Key<T> = Token<T> | (abstract new (...args: never[]) => T);

/** A key for what has no class of its own, such as an interface or a plain value. `name` is for messages. */
export const token = <T>(name: string): Token<T> => ({ name, isToken: true });
