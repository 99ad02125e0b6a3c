// Times a page from inside, in milliseconds since its navigation began.
{
  const firstPaint = new Promise((resolve) => {
    const painted = (entries) => entries.getEntriesByName('first-contentful-paint').forEach((entry) => resolve(entry.startTime));
    new PerformanceObserver(painted).observe({ type: 'paint', buffered: true });
  });

  const appearance = (selector) =>
    new Promise((resolve) => {
      new MutationObserver(() => document.querySelector(selector) && resolve(performance.now())).observe(document, {
        childList: true,
        subtree: true,
      });
    });

  // The account's first passkey, or the bare app's only button.
  globalThis.usable = appearance('.row, #app > button');

  // Someone who presses Sign in as soon as they see it.
  const submit = 'form button[type=submit]';
  globalThis.signIn = Promise.all([firstPaint, appearance(submit)]).then(
    ([paint]) =>
      new Promise((resolve) => {
        const bytes = () => performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0);
        navigator.credentials.get = ({ mediation }) => new Promise(() => mediation || resolve([paint, performance.now(), bytes()]));
        document.querySelector(submit).click();
      }),
  );
}
