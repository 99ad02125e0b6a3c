// localStorage, or this page's memory where the browser refuses it, as some do in a frame of another site.

/** @type {Map<string, string | null>} */
const unsaved = new Map();

/** @param {string} key */
export function readValue(key) {
  try {
    return unsaved.get(key) ?? localStorage.getItem(key);
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {string | null} value
 */
export function writeValue(key, value) {
  try {
    unsaved.delete(key);
    if (value === null) localStorage.removeItem(key);
    else localStorage.setItem(key, value);
  } catch {
    unsaved.set(key, value);
  }
}
