import { cancelled, type ErrorCode, PasskeyError } from './errors.js';
import type { components, paths } from './generated/api.js';
import { exchange } from './generated/exchange.js';
import type { TransportOptions } from './transport.js';

export type Schemas = components['schemas'];

type Json<Message> = NonNullable<Message> extends { content: { 'application/json': infer Body } } ? Body : undefined;
type PostPath = { [Path in keyof paths]: paths[Path] extends { post: object } ? Path : never }[keyof paths];
type Body<Path extends PostPath> = Json<paths[Path]['post']['requestBody']>;
type Success<Responses> = Json<Responses[keyof Responses & (200 | 201 | 202 | 204)]>;

interface CallOptions {
  token?: string;
  signal?: AbortSignal;
}

export type Api = ReturnType<typeof createApi>;

/** The server's routes, typed by its OpenAPI document. */
export function createApi(options: TransportOptions) {
  const url = options.serverUrl.replace(/\/+$/, '');
  const credentials = options.session === 'cookie' ? 'include' : 'omit';

  async function call(path: string, request: object | undefined, { token, signal }: CallOptions): Promise<unknown> {
    const headers = { ...(request && { 'Content-Type': 'application/json' }), ...(token && { Authorization: `Bearer ${token}` }) };
    const init = { method: request ? 'POST' : 'GET', body: JSON.stringify(request), headers, credentials, signal } as const;
    const { response, body } = await exchange(options.fetch ?? fetch, url + path, init).catch((cause: unknown) => {
      const hint = "Check the connection, serverUrl, and that the server's origins lists this page.";
      throw signal?.aborted ? cancelled(signal) : new PasskeyError('network', `No answer from ${url + path}. ${hint}`, { cause });
    });

    const { ok, status } = response;
    const answer = parse(body);
    if (ok && (status === 202 || status === 204 || isOurs(answer))) return answer;
    const retryAfter = Number(response.headers.get('Retry-After')) || undefined;
    const { code, detail = `${url + path} answered ${status}, but not as Passkey Server does.` } = answer ?? {};
    throw new PasskeyError(typeof code === 'string' ? (code as ErrorCode) : codeOfProxy(status), detail, { status, retryAfter });
  }

  return {
    url,
    me: (token: string) => call('/v1/me', undefined, { token }) as Promise<Schemas['User']>,
    post: <Path extends PostPath>(path: Path, body: Body<Path> & object, callOptions: CallOptions = {}) =>
      call(path, body, callOptions) as Promise<Success<paths[Path]['post']['responses']>>,
  };
}

function parse(body: string): Partial<Schemas['Problem']> | undefined {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}

// A wrong serverUrl can answer 200 with JSON of its own. Every answer that the client asks for has one of these.
function isOurs(answer: unknown): boolean {
  return ['ceremony', 'accessToken', 'confirmation', 'username'].some((member) => member in Object(answer));
}

// An error that is not a problem document came from something in front of the server.
function codeOfProxy(status: number): ErrorCode {
  if (status === 429) return 'rate_limited';
  return status >= 502 && status <= 504 ? 'unavailable' : 'bad_answer';
}
