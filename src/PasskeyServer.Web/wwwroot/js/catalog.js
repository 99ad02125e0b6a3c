// The page's text, in the language that the server chose.

const language = document.documentElement.lang;

// With its region, which decides how dates are written.
const locale = navigator.languages.find((tag) => languageOf(tag) === languageOf(language)) ?? language;

/** @type {Record<string, string>} */
let catalog = {};

const loaded = fetch(`${document.documentElement.dataset.locales ?? 'locales'}/${language}.json`).then(async (response) => {
  if (!response.ok) throw new Error(`The catalog for ${language} answered ${response.status}.`);
  catalog = await response.json();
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
  const timeStyle = style === 'day' ? undefined : 'short';
  return inLocale((tag) => new Date(unixMilliseconds).toLocaleString(tag, { dateStyle: 'medium', timeStyle }));
}

/** @param {(tag: string) => string} format */
export function inLocale(format) {
  try {
    return format(locale);
  } catch {
    // Some systems report a tag that is not valid, such as en-US@posix.
    return format(language);
  }
}

/** @param {string} tag */
function languageOf(tag) {
  return tag.split('-')[0].toLowerCase();
}
