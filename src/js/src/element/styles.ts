// Type, text colour and colour scheme are those of the page around the form.
const css = `
:host { display: block; max-width: 24em; overflow-wrap: anywhere; }
:host > div {
  --accent-text: var(--passkey-accent, var(--server-accent-text, currentcolor));
  --line: var(--passkey-line, color-mix(in srgb, currentcolor 55%, transparent));
  --radius: var(--passkey-radius, 0.625em);
}
:host([hidden]), [hidden] { display: none !important; }
* { box-sizing: border-box; }
p { margin: 0; }
:focus-visible { outline: 2px solid var(--accent-text); outline-offset: 2px; }
.stack, .field { display: grid; grid-template-columns: minmax(0, 1fr); gap: var(--passkey-gap, 1em); }
.field { gap: 0.375em; }
label, .button { font-weight: 600; }
label, .hint, .divider, .progress, .stack > .link { font-size: 0.875em; }
.hint, .divider, .progress { color: var(--passkey-muted, inherit); }
.middle, .progress { text-align: center; }
input, .button {
  min-height: 2.875em;
  padding: 0.375em 0.875em;
  border: 1px solid var(--line);
  border-radius: var(--radius);
  background: var(--passkey-surface, transparent);
  color: inherit;
  font-family: inherit;
  font-size: 1em;
}
.button { display: inline-flex; align-items: center; justify-content: center; gap: 0.5em; text-decoration: none; cursor: pointer; }
.primary {
  border-color: transparent;
  background: var(--passkey-accent, var(--server-accent));
  color: var(--passkey-on-accent, var(--server-on-accent));
}
.link { min-height: 2em; padding: 0 0.5em; border: 0; background: none; color: var(--accent-text); }
.link:hover { text-decoration: underline; }
[aria-disabled="true"] { opacity: 0.65; cursor: default; }
.divider { display: flex; align-items: center; gap: 0.75em; }
.divider::before, .divider::after { content: ""; flex: 1; border-top: 1px solid var(--line); opacity: 0.4; }
.progress > span:not(:empty) { display: inline-block; margin-top: 1em; }
.notice {
  --tone: var(--accent-text);
  margin-bottom: var(--passkey-gap, 1em);
  padding: 0.75em 0.875em;
  border-radius: var(--radius);
  background: color-mix(in srgb, var(--tone) 12%, Canvas);
  color: CanvasText;
}
.error { --tone: var(--passkey-danger, light-dark(#b3261e, #ffa39c)); color: var(--tone); }
.success { --tone: var(--passkey-success, light-dark(#14693c, #7fdca6)); color: var(--tone); }
.spinner { width: 1.125em; height: 1.125em; border: 2px solid; border-right-color: transparent; border-radius: 50%; }
@media (prefers-reduced-motion: no-preference) { .spinner { animation: spin 0.8s linear infinite; } }
@keyframes spin { to { transform: rotate(1turn); } }
`;

/** A constructed sheet, which a content security policy allows where it would block a style element. */
export function styledShadowOf(host: HTMLElement): ShadowRoot {
  const root = host.attachShadow({ mode: 'open' });
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  root.adoptedStyleSheets = [sheet];
  return root;
}
