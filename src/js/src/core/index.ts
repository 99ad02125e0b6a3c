export type * from '../generated/passkey-core.js';
export { type Bridge, loadBridge } from './bridge.js';
export { type Core, type CoreOptions, createCore } from './core.js';
export type { EffectHandlers } from './effects.js';
export type { LogEntry } from './log.js';
export { CoreError } from './loop.js';
export { type MessageCatalog, messageText } from './messages.js';
export { is, type Variant } from './variants.js';
export type { Watched } from './watched.js';
