// Records each call of navigator.credentials, such as "get conditional", and each abort of one.
globalThis.promptLog = [];

for (const method of navigator.credentials ? ['create', 'get'] : []) {
  const original = navigator.credentials[method].bind(navigator.credentials);
  navigator.credentials[method] = (request) => {
    const call = [method, request.mediation, ...(request.publicKey.hints ?? [])].filter(Boolean).join(' ');
    globalThis.promptLog.push(call);
    request.signal?.addEventListener('abort', () => globalThis.promptLog.push(`abort ${call}`));
    return original(request);
  };
}
