export { type Abortable, type Client, createClient, type Passkey, type SignIn, type Step, type User, type Watchable } from './client.js';
export { type ClientErrorCode, type ErrorCode, PasskeyError } from './errors.js';
export type { components, paths, ServerErrorCode } from './generated/api.js';
export { passkeySupport } from './generated/passkeys.js';
export type { TransportOptions as ClientOptions, ValueStore } from './transport.js';
