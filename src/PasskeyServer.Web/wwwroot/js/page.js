// The parts of the page that Blazor cannot reach: the address bar, dialogs, the clipboard and downloads.

/** @param {(url: string) => void} opened */
export function watchAddress(opened) {
  addEventListener('hashchange', (event) => opened(event.newURL));
}

export function address() {
  return location.href;
}

/** @param {() => void} woke */
export function watchWaking(woke) {
  document.addEventListener('visibilitychange', () => document.hidden || woke());
  addEventListener('online', () => woke());
}

/** @param {boolean} open */
export function presentDialog(open) {
  const dialog = /** @type {HTMLDialogElement | null} */ (document.getElementById('dialog'));
  if (open && !dialog?.open) dialog?.showModal();
  if (!open && dialog?.open) dialog.close();

  // The control that had the focus is gone, with its dialog or its row.
  if (document.activeElement === document.body && document.hasFocus()) {
    document.getElementById(open ? 'dialog-title' : 'section')?.focus({ preventScroll: true });
  }
}

/** @param {string} text */
export async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * @param {string} fileName
 * @param {string} text
 */
export function downloadText(fileName, text) {
  const href = `data:text/plain;charset=utf-8,${encodeURIComponent(text)}`;
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
}
