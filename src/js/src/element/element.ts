import { createApi } from '../api.js';
import { type Client, createClient, type SignIn } from '../client.js';
import { unreachable } from '../generated/unreachable.js';
import type { TransportOptions, ValueStore } from '../transport.js';
import { createAttempts } from './attempts.js';
import { type Action, type Notice, obstacle, word } from './notices.js';
import { type FormSetup, loadSetup } from './setup.js';
import { styledShadowOf } from './styles.js';
import { createView, type FormState, node, noticeNode } from './view.js';

/** The `detail` of the `signedin` event. */
export interface SignedIn extends SignIn {
  /** Whether the account was made just now. */
  registered: boolean;
}

/** `<passkey-sign-in>`. Its attributes, and `setup` and `storage`, are read when it first joins a page. */
export interface PasskeySignIn extends HTMLElement {
  /** The client that holds the element's session: for `accessToken()`, `user()` and `logout()`. */
  readonly client: Client;

  /** Also the `state` attribute. A change fires `statechange`. */
  readonly state: FormState;

  /** The server's `/client.json`, for a page that has it already. */
  setup?: FormSetup;

  /** Where the refresh token is kept: `localStorage` by default. */
  storage?: ValueStore;

  /** Shows a notice above the form, or takes it away. */
  say(notice?: Notice): void;

  /** Shows the empty form again, as after a sign-out. */
  reset(): void;
}

/** Does nothing on a server, or where another copy has defined the element. */
export function define(defaultServer: string): void {
  if (!globalThis.customElements || customElements.get('passkey-sign-in')) return;

  class Element extends HTMLElement implements PasskeySignIn {
    declare setup?: FormSetup;
    declare storage?: ValueStore;

    // Always there, because screen readers announce only changes inside a region that they already know.
    readonly #notices = node('div', { class: 'notices', role: 'status' });
    readonly #body = node('div', {}, this.#notices);
    #client?: Client;
    #form?: { attempts: ReturnType<typeof createAttempts>; view: ReturnType<typeof createView> };
    #connection?: AbortController;

    get client() {
      return (this.#client ??= createClient(this.#options));
    }

    get state() {
      return (this.getAttribute('state') ?? 'loading') as FormState;
    }

    get #options(): TransportOptions {
      const serverUrl = (this.getAttribute('server') ?? defaultServer).replace(/\/+$/, '');
      return { serverUrl, session: this.getAttribute('session') === 'cookie' ? 'cookie' : 'token', storage: this.storage };
    }

    connectedCallback() {
      const { signal } = (this.#connection = new AbortController());
      if (!this.#body.parentNode) (this.hasAttribute('unstyled') ? this : styledShadowOf(this)).replaceChildren(this.#body);

      // The autofill offer may have failed while the page was away or offline.
      document.addEventListener('visibilitychange', () => document.hidden || this.#resume(), { signal });
      addEventListener('online', () => this.#resume(), { signal });
      if (this.#form) this.#resume();
      else void this.#start(signal);
    }

    disconnectedCallback() {
      this.#connection?.abort();
      this.#form?.attempts.pause();
    }

    say(notice?: Notice) {
      this.#notices.replaceChildren(notice ? noticeNode(notice) : '');
    }

    reset() {
      if (!this.#form) return;
      this.#form.attempts.cancel();
      this.#form.view.input.value = '';
      this.say();
      this.#show('ready');
      this.#resume();
    }

    #resume() {
      if (this.isConnected && this.state !== 'signedin') this.#form?.attempts.resume();
    }

    #show(state: FormState, running?: Action) {
      this.#form?.view.show(state, running);
      if (this.getAttribute('state') === state) return;
      this.setAttribute('state', state);
      this.dispatchEvent(new Event('statechange'));
    }

    async #start(signal: AbortSignal) {
      this.#show('loading');
      const setup = this.setup ?? (await loadSetup(this.#options.serverUrl, this.lang, signal));
      if (signal.aborted) return;

      this.#body.lang = setup?.language ?? 'en';
      this.#body.dir = 'auto';
      for (const [name, color] of Object.entries(setup?.colors ?? {})) this.#body.style.setProperty(name, color);
      while (this.#notices.nextSibling) this.#notices.nextSibling.remove();
      if (!setup) {
        const retry = node('button', { type: 'button', class: 'button', part: 'button' }, unreachable.retry);
        retry.addEventListener('click', () => this.state === 'loading' || void this.#start(signal));
        return this.#refuse(unreachable.text, retry);
      }

      const { text, goTo } = obstacle(setup) ?? {};
      const link = goTo && node('a', { class: 'button primary', part: 'button primary', href: goTo }, word(setup, 'unavailable.open'));
      if (text) this.#refuse(text, link);
      else this.#build(setup);
    }

    #refuse(text: string, remedy?: Node | string) {
      this.say({ text, tone: 'error' });
      if (remedy) this.#body.append(node('div', { class: 'stack' }, remedy));
      this.#show('unavailable');
    }

    #build(setup: FormSetup) {
      const api = createApi(this.#options);
      const attempts = createAttempts(setup, {
        client: this.client,
        mailLink: (email, signal) => api.post('/v1/email/link', { email }, { signal }),
        show: (state, running) => this.#show(state, running),
        say: (notice) => this.say(notice),
        signedIn: (signIn, action) => {
          this.say({ text: `${word(setup, 'account.signedInAs')} ${signIn.user.username}`, tone: 'success' });
          this.#show('signedin');
          const detail: SignedIn = { ...signIn, registered: action === 'register' };
          this.dispatchEvent(new CustomEvent('signedin', { detail, bubbles: true, composed: true }));
        },
      });

      const first = this.getAttribute('mode') === 'register' && setup.registration !== 'invite' ? 'register' : 'signIn';
      const recovery = () => `${setup.publicUrl}/?prompt=login&return_to=${encodeURIComponent(location.href)}#recovery`;
      const view = createView(
        setup,
        { first, recoveryUrl: this.hasAttribute('no-recovery') ? undefined : recovery },
        { press: (action) => void attempts.press(action, view.input.value), cancel: attempts.cancel },
      );
      view.input.value = this.getAttribute('username') ?? '';
      for (const type of ['focus', 'pointerdown']) view.input.addEventListener(type, attempts.ensureOffer);

      this.#form = { attempts, view };
      this.say();
      this.#body.append(...view.nodes);
      this.#show('ready');
      this.#resume();
    }
  }

  customElements.define('passkey-sign-in', Element);
}
