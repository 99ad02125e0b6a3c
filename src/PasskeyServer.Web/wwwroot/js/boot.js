// Shows the form at once, and calls for the runtime only when the person is on their way to a screen that needs it.

import { arrival, currentLink, currentPlace, showPlace } from './arrival.js';
import { form, lost, showForm, showLoadFailure, showRecoveryAwaited, showWaiting } from './front.js';
import { callCore, coreHasTakenOver, loadRuntime, openAccount } from './runtime.js';
import { announceSession, expectsSession, goBack, keepWayBack } from './way-back.js';

function followAddress() {
  showRecoveryAwaited(currentPlace() === 'recovery');
  if (currentLink() === 'enroll') showWaiting();
  else if (!coreHasTakenOver()) showFirstScreen();
  if (currentLink() || currentPlace() === 'recovery') callCore();
}

function showFirstScreen() {
  if (expectsSession()) {
    showWaiting();
    openAccount();
  } else {
    showForm();
    announceSession(false);
  }
}

lost.addEventListener('click', () => (location.hash = 'recovery'));

form.addEventListener('statechange', () => {
  if (!['preparing', 'prompting', 'verifying'].includes(form.state)) return;

  // The later press counts: the recovery screen must not arrive in the middle of a prompt.
  if (currentPlace() === 'recovery') showPlace('', false);
  showRecoveryAwaited(false);

  // The account comes next. Any earlier, and the download would stand between a press and its prompt.
  if (form.state !== 'preparing' && !arrival.returnTo) void loadRuntime();
});

form.addEventListener('signedin', (event) => {
  showWaiting();
  announceSession(true);
  if (!goBack()) openAccount(/** @type {CustomEvent} */ (event).detail.registered);
});

keepWayBack();
if (!customElements.get('passkey-sign-in') || !(globalThis.WebAssembly || arrival.returnTo)) {
  showLoadFailure();
} else {
  addEventListener('hashchange', followAddress);
  followAddress();
}
