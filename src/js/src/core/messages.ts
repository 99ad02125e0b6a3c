import { english } from '../generated/english.js';
import type { Message, MessageKey } from '../generated/passkey-core.js';

export type MessageCatalog = Partial<Record<MessageKey, string>>;

/** Words a message as the server's own page does: from `catalog`, such as one of `passkey-server-client/locales`, or else in English. */
export function messageText({ key, argument = '' }: Message, catalog: MessageCatalog = {}): string {
  return (catalog[key] ?? english[key]).replaceAll('{0}', () => argument);
}
