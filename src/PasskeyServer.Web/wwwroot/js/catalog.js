// The page's text, in the first of the browser's languages that has a catalog.

export let language = 'en';

// With its region, which decides how dates are written.
let locale = language;

/** @type {Record<string, string>} */
let catalog = {};

// The server chooses, since the operator may have added languages.
const loaded = fetch(`locales/${encodeURIComponent(navigator.languages.join()) || 'auto'}.json`).then(async (response) => {
  if (!response.ok) throw new Error(`The catalog answered ${response.status}.`);
  catalog = await response.json();
  language = response.headers.get('Content-Language') ?? language;
  locale = navigator.languages.find((tag) => languageOf(tag) === languageOf(language)) ?? language;
});

export function loadCatalog() {
  return loaded;
}

/** @param {string} key */
export function translate(key) {
  return catalog[key] ?? key;
}

/**
 * @param {number} unixMilliseconds
 * @param {'day' | 'dayAndTime'} style
 */
export function formatTime(unixMilliseconds, style) {
  /** @type {Intl.DateTimeFormatOptions} */
  const options = { dateStyle: 'medium', timeStyle: style === 'day' ? undefined : 'short' };
  try {
    return new Date(unixMilliseconds).toLocaleString(locale, options);
  } catch {
    // Some systems report a tag that is not valid, such as en-US@posix.
    return new Date(unixMilliseconds).toLocaleString(language, options);
  }
}

/** @param {string} tag */
function languageOf(tag) {
  return tag.split('-')[0].toLowerCase();
}
