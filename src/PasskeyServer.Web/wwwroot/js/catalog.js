// The page's text, in the first of the browser's languages that has a catalog.

const LANGUAGES = ['en'];

export const language = navigator.languages.map((tag) => tag.split('-')[0].toLowerCase()).find((code) => LANGUAGES.includes(code)) ?? 'en';

/** @type {Record<string, string>} */
let catalog = {};

const loaded = fetch(`locales/${language}.json`).then(async (response) => {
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
