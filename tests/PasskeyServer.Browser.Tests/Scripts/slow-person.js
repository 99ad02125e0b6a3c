// Someone who leaves the prompt for a new passkey open until answerPrompt() is called.
{
  const original = navigator.credentials.create.bind(navigator.credentials);
  navigator.credentials.create = (request) => new Promise((resolve) => (globalThis.answerPrompt = () => resolve(original(request))));
}
