// The form's behaviour: one attempt at a time, with autofill on offer between them.

import type { Client, SignIn, Step } from '../client.js';
import { hasCode } from '../errors.js';
import { type Action, faultOfName, type Notice, noticeOf, word } from './notices.js';
import type { FormSetup } from './setup.js';
import type { FormState } from './view.js';

export interface Surroundings {
  client: Client;
  mailLink(email: string, signal: AbortSignal): Promise<unknown>;
  show(state: FormState, running?: Action): void;
  say(notice?: Notice): void;
  signedIn(signIn: SignIn, action: Action): void;
}

export function createAttempts(setup: FormSetup, { client, mailLink, show, say, signedIn }: Surroundings) {
  let running: AbortController | undefined;
  let offer: AbortController | undefined;
  let step: Step | undefined;
  let active = false;

  function finish(outcome?: { signIn: SignIn; action: Action }) {
    running = step = undefined;
    if (!outcome) return show('ready');
    pause();
    signedIn(outcome.signIn, outcome.action);
  }

  async function press(action: Action, typed: string): Promise<void> {
    if (running) return;
    const username = typed.trim();
    const fault = faultOfName(username, action, setup);
    say(fault);
    if (fault) return;

    const { signal } = (running = new AbortController());
    const request = { username, signal, onStep: (next: Step) => show((step = next), action) };
    show('preparing', action);
    try {
      if (action === 'signIn') return finish({ action, signIn: await client.login(request) });
      if (setup.registration !== 'email') return finish({ action, signIn: await client.register(request) });
      await mailLink(username, signal);
      say({ text: `${word(setup, 'checkMail.signUp')} ${word(setup, 'checkMail.hint')}`, tone: 'success' });
    } catch (error) {
      if (!(signal.aborted && hasCode(error, 'cancelled'))) say(noticeOf(error, action, step, setup));
    }
    finish();
    ensureOffer();
  }

  async function offerAutofill(): Promise<void> {
    const mine = (offer = new AbortController());
    let picked = false;
    function onStep(next: Step) {
      [picked, running] = [true, mine];
      say();
      show((step = next), 'signIn');
    }

    try {
      const signIn = await client.autofill({ signal: mine.signal, onStep });
      if (signIn) return finish({ action: 'signIn', signIn });
    } catch (error) {
      // Nobody asked for the offer itself, so only the failure of a passkey that was picked is told.
      if (picked) say(noticeOf(error, 'signIn', step, setup));
    }

    if (picked) finish();

    // The next offer waits for the person: a password manager that picks by itself would send a refused passkey without end.
    if (offer === mine) offer = undefined;
  }

  function ensureOffer() {
    if (active && !offer) void offerAutofill();
  }

  function pause() {
    active = false;
    offer?.abort();
    offer = undefined;
    running?.abort();
  }

  return {
    press,
    ensureOffer,
    cancel: () => running?.abort(),

    /** Calls off every prompt. A passkey that is on its way to the server still signs in. */
    pause,

    /** Leaves an offer as it is: the person may be coming back from their password manager with a passkey for it. */
    resume() {
      active = true;
      if (!running) ensureOffer();
    },
  };
}
