import { exchange } from '../generated/exchange.js';

/** What the form needs to know of the server: its `/client.json`. */
export interface FormSetup {
  publicUrl: string;
  registration: 'open' | 'email' | 'invite';
  maxNameLength: number;

  /** Whether the page that asked may run a ceremony. */
  originListed: boolean;
  language: string;
  texts: Record<string, string>;

  /** The operator's accent colour, as CSS variables. */
  colors: Record<string, string>;
}

/** Gives nothing if the server is out of reach, or is not ours. */
export async function loadSetup(serverUrl: string, languages: string, signal: AbortSignal): Promise<FormSetup | undefined> {
  const query = languages && `?ui_locales=${encodeURIComponent(languages)}`;
  try {
    const { body } = await exchange(fetch, `${serverUrl}/client.json${query}`, { credentials: 'omit', signal });
    const setup = JSON.parse(body) as FormSetup;
    return setup.texts && setup;
  } catch {
    return undefined;
  }
}
