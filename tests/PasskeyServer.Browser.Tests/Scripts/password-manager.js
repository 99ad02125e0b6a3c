// A password manager's extension: its credentials are plain objects that hold typed arrays, and most of their methods throw.
// It also grants conditional create, which Chromium's virtual authenticator never completes.
{
  const illegal = () => {
    throw new TypeError('Illegal invocation');
  };
  const methods = (...names) => Object.fromEntries(names.map((name) => [name, illegal]));
  const fields = ['clientDataJSON', 'attestationObject', 'authenticatorData', 'signature', 'userHandle'];

  for (const method of ['create', 'get']) {
    const original = navigator.credentials[method].bind(navigator.credentials);
    navigator.credentials[method] = async (request) => {
      globalThis.askedMediation = request.mediation;
      const { id, rawId, type, response } = await original({ ...request, mediation: undefined });
      const bytes = fields.filter((field) => response[field]).map((field) => [field, new Uint8Array(response[field])]);
      return {
        id,
        type,
        rawId: new Uint8Array(rawId),
        response: { ...Object.fromEntries(bytes), ...methods('toJSON', 'getPublicKey', 'getTransports', 'getAuthenticatorData') },
        ...methods('toJSON', 'getClientExtensionResults'),
      };
    };
  }

  PublicKeyCredential.getClientCapabilities = async () => ({ conditionalCreate: true });
}
