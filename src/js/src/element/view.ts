// The form's markup. It is built node by node, so it needs no exception from a content security policy or from Trusted Types.
// Its classes are those of the server's own page, which shows it without the shadow root.

import type { Step } from '../client.js';
import { type Action, type Notice, registerLabel, word } from './notices.js';
import type { FormSetup } from './setup.js';

export type FormState = 'loading' | 'unavailable' | 'ready' | 'preparing' | Step | 'signedin';

export interface Layout {
  /** What Enter does, and the first button. */
  first: Action;
  recoveryUrl?: () => string;
}

type Attributes = Record<string, string | undefined>;

export function node<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, attributes: Attributes, ...children: (Node | string)[]) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

// With a direction of its own, an untranslated notice has no say in that of the form.
export const noticeNode = ({ text, tone }: Notice) => node('p', { class: `notice ${tone}`, part: `notice ${tone}`, dir: 'auto' }, text);

export function createView(setup: FormSetup, { first, recoveryUrl }: Layout, on: { press(action: Action): void; cancel(): void }) {
  const text = (key: string) => word(setup, key);
  const byEmail = setup.registration === 'email';
  const input = node('input', {
    id: 'username',
    name: 'username',
    part: 'input',
    autocomplete: 'username webauthn',
    inputmode: byEmail ? 'email' : undefined,
    autocapitalize: 'none',
    spellcheck: 'false',
    'aria-describedby': first === 'signIn' ? 'username-hint' : undefined,
  });

  function button(action: Action, label: string) {
    const kind = action === first ? 'button primary' : 'button';
    const element = node('button', { type: action === first ? 'submit' : 'button', class: kind, part: kind }, label);
    if (action !== first) element.addEventListener('click', () => on.press(action));
    return element;
  }

  // A single-page app moves on while the form stays.
  function recoveryLink(url: () => string) {
    const link = node('a', { class: 'button link', part: 'link', href: url() }, text('recovery.title'));
    for (const type of ['pointerdown', 'click']) link.addEventListener(type, () => (link.href = url()));
    return link;
  }

  const buttons = { signIn: button('signIn', text('signIn.submit')), register: button('register', registerLabel(setup)) };
  const second = first === 'signIn' ? buttons.register : buttons.signIn;
  const hint = (key: string, attributes?: Attributes) => node('p', { class: 'hint', part: 'hint', ...attributes }, text(key));
  const label = node('label', { for: 'username', part: 'label' }, text(byEmail ? 'email' : 'signIn.username'));
  const form = node(
    'form',
    { class: 'stack', part: 'form', novalidate: '' },
    node('div', { class: 'field' }, label, input, first === 'signIn' ? hint('signIn.hint', { id: 'username-hint' }) : ''),
    buttons[first],
    node('p', { class: 'divider', part: 'divider' }, text(first === 'signIn' ? 'signIn.new' : 'signIn.known')),
    setup.registration === 'invite' ? hint('signIn.inviteOnly', { class: 'hint middle' }) : second,
    recoveryUrl ? recoveryLink(recoveryUrl) : '',
  );
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    on.press(first);
  });

  const status = node('span', { role: 'status' });
  const cancel = node('button', { type: 'button', class: 'button link', part: 'link', hidden: '' }, text('cancel'));
  cancel.addEventListener('click', () => {
    input.focus();
    on.cancel();
  });
  const spinner = node('span', { class: 'spinner', 'aria-hidden': 'true' });

  return {
    input,
    nodes: [form, node('div', { class: 'progress', part: 'progress' }, status, cancel)],

    show(state: FormState, running?: Action) {
      form.hidden = state === 'signedin';
      cancel.hidden = state !== 'prompting';
      status.textContent = state === 'prompting' ? text('progress.prompting') : state === 'verifying' ? text('progress.verifying') : '';

      // Not the disabled attribute, which would drop the keyboard's focus.
      for (const each of Object.values(buttons)) each.setAttribute('aria-disabled', String(Boolean(running)));
      if (running) buttons[running].prepend(spinner);
      else spinner.remove();
    },
  };
}
