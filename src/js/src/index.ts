export { type Abortable, type Client, createClient, type Passkey, type SignIn, type User } from './client.js';
export { type ClientErrorCode, type ErrorCode, PasskeyError } from './errors.js';
export type { components, paths, ServerErrorCode } from './generated/api.js';
export { passkeySupport } from './generated/passkeys.js';
export type { TransportOptions as ClientOptions, ValueStore } from './transport.js';
