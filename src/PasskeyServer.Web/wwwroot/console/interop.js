// What the console's shell needs of the browser. Interop.cs and Frame/Browser.cs declare these functions.

import { inLocale } from '../js/catalog.js';
import { performHttpWith } from '../js/effects.js';
import { presentDialog as showDialog } from '../js/page.js';

export { formatTime, loadCatalog, translate } from '../js/catalog.js';
export { abort, performPasskey } from '../js/effects.js';
export { copyText } from '../js/page.js';

export const performHttp = performHttpWith.bind(null, (url, init) => fetch(url, init));

/** @param {'name' | 'url'} fact */
export function site(fact) {
  return document.body.dataset[fact];
}

export function address() {
  return location.pathname + location.search;
}

/**
 * @param {string} next
 * @param {boolean} asNewEntry
 */
export function showAddress(next, asNewEntry) {
  history[asNewEntry ? 'pushState' : 'replaceState'](null, '', next);
}

/** @param {(address: string) => void} moved */
export function watchAddress(moved) {
  addEventListener('popstate', () => moved(address()));
  addEventListener('click', (event) => {
    const link = event.target instanceof Element ? event.target.closest('a') : null;
    const forNewTab = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey || link?.target;
    if (link?.origin !== location.origin || !/^\/admin(\/|$)/.test(link.pathname) || forNewTab) return;
    event.preventDefault();
    moved(link.pathname + link.search);
  });
}

/** @param {string} title */
export function presentScreen(title) {
  document.title = title;
  scrollTo(0, 0);
  focusHeading();
}

/**
 * A form opens at its first field, and a question at its title.
 * @param {boolean} open
 */
export function presentDialog(open) {
  const opening = open && !document.querySelector('dialog')?.open;
  showDialog(open);
  const field = document.querySelector('dialog :is(input:not([type=checkbox]), textarea, select)');
  if (opening && field instanceof HTMLElement) field.focus();
}

export function focusHeading() {
  document.querySelector('h1')?.focus({ preventScroll: true });
}

/** @param {number} value */
export function formatNumber(value) {
  return inLocale((tag) => value.toLocaleString(tag));
}

/** @param {string} isoDate A day in UTC, which the browser's own zone must not shift. */
export function formatDate(isoDate) {
  return inLocale((tag) => new Date(isoDate).toLocaleDateString(tag, { month: 'short', day: 'numeric', timeZone: 'UTC' }));
}
