// As much of a browser and an authenticator as it takes to register and sign in. A passkey is plain data, so that it can be kept.
import { Buffer } from 'node:buffer';
import { createHash, createPrivateKey, generateKeyPairSync, randomBytes, sign } from 'node:crypto';

const bytes = text => Buffer.from(text, 'base64url');
const text = data => Buffer.from(data).toString('base64url');
const sha256 = data => createHash('sha256').update(data).digest();

// How to make each kind of key, and its COSE form.
const kinds = {
  ES256: { make: ['ec', { namedCurve: 'P-256' }], cose: key => [[1, 2], [3, -7], [-1, 1], [-2, bytes(key.x)], [-3, bytes(key.y)]] },
  EdDSA: { make: ['ed25519'], cose: key => [[1, 1], [3, -8], [-1, 6], [-2, bytes(key.x)]] },
  RS256: { make: ['rsa', { modulusLength: 2048 }], cose: key => [[1, 3], [3, -257], [-1, bytes(key.n)], [-2, bytes(key.e)]] },
};

/** Encodes an integer, a string, a buffer, or a map given as a list of pairs. */
function cbor(value) {
  const head = (major, n) =>
    Buffer.from(n < 24 ? [major << 5 | n] : n < 256 ? [major << 5 | 24, n] : [major << 5 | 25, n >> 8, n & 255]);
  if (typeof value === 'number') return value < 0 ? head(1, -1 - value) : head(0, value);
  if (Array.isArray(value)) return Buffer.concat([head(5, value.length), ...value.flat().map(cbor)]);
  return Buffer.concat([head(typeof value === 'string' ? 3 : 2, Buffer.byteLength(value)), Buffer.from(value)]);
}

const clientData = (type, rpId, { challenge }) => Buffer.from(JSON.stringify({ type, challenge, origin: `https://${rpId}` }));
const credential = ({ id }, response) => ({ id, rawId: id, type: 'public-key', response });

function authenticatorData(rpId, { synced, signCount }, ...made) {
  const flagsAndCounter = Buffer.from([0x05 | (synced ? 0x18 : 0) | (made.length ? 0x40 : 0), 0, 0, 0, 0]);
  flagsAndCounter.writeUInt32BE(signCount, 1);
  return Buffer.concat([sha256(rpId), flagsAndCounter, ...made]);
}

export function create(options, algorithm, synced) {
  const { publicKey, privateKey } = generateKeyPairSync(...kinds[algorithm].make);
  const id = randomBytes(32);
  const passkey = {
    id: text(id),
    userHandle: options.user.id,
    algorithm,
    synced,
    signCount: 0,
    privateKey: privateKey.export({ type: 'pkcs8', format: 'der' }).toString('base64'),
  };
  const cose = cbor(kinds[algorithm].cose(publicKey.export({ format: 'jwk' })));
  const data = authenticatorData(options.rp.id, passkey, randomBytes(16), Buffer.from([0, id.length]), id, cose);
  return {
    passkey,
    credential: credential(passkey, {
      clientDataJSON: text(clientData('webauthn.create', options.rp.id, options)),
      attestationObject: text(cbor([['fmt', 'none'], ['attStmt', []], ['authData', data]])),
      transports: synced ? ['hybrid', 'internal'] : ['usb'],
    }),
  };
}

export function get(options, passkey) {
  passkey.signCount += passkey.synced ? 0 : 1;
  const [data, client] = [authenticatorData(options.rpId, passkey), clientData('webauthn.get', options.rpId, options)];
  const key = createPrivateKey({ key: passkey.privateKey, encoding: 'base64', type: 'pkcs8', format: 'der' });
  const signature = sign(passkey.algorithm === 'EdDSA' ? null : 'sha256', Buffer.concat([data, sha256(client)]), key);
  return credential(passkey, {
    clientDataJSON: text(client), authenticatorData: text(data), signature: text(signature), userHandle: passkey.userHandle,
  });
}
