// Passkey sign-in as a user of SimpleWebAuthn would write it: Express, express-session for the challenge, and better-sqlite3.
import { randomBytes } from 'node:crypto';
import { env } from 'node:process';
import {
  generateAuthenticationOptions,
  generateRegistrationOptions,
  verifyAuthenticationResponse,
  verifyRegistrationResponse,
} from '@simplewebauthn/server';
import Database from 'better-sqlite3';
import express from 'express';
import session from 'express-session';

const rpID = 'localhost';
const expected = { expectedRPID: rpID, expectedOrigin: `http://localhost:${env.PORT}` };

const db = new Database('passkeys.db');
db.pragma('journal_mode = WAL');
// In WAL mode this library does not wait for the disk unless it is told to.
db.pragma('synchronous = FULL');
db.exec(`
  CREATE TABLE IF NOT EXISTS users (id TEXT PRIMARY KEY, username TEXT NOT NULL UNIQUE);
  CREATE TABLE IF NOT EXISTS passkeys (
    id TEXT PRIMARY KEY, user_id TEXT NOT NULL REFERENCES users, public_key BLOB NOT NULL, counter INTEGER NOT NULL, transports TEXT);
  CREATE INDEX IF NOT EXISTS passkeys_by_user ON passkeys (user_id)`);

const findUser = db.prepare('SELECT id FROM users WHERE username = ?');
const listPasskeys = db.prepare('SELECT p.id, transports FROM passkeys p JOIN users u ON u.id = user_id WHERE username = ?');
const findPasskey = db.prepare('SELECT p.*, username FROM passkeys p JOIN users u ON u.id = user_id WHERE p.id = ?');
const saveCounter = db.prepare('UPDATE passkeys SET counter = ? WHERE id = ?');
const addUser = db.prepare('INSERT INTO users VALUES (?, ?)');
const addPasskey = db.prepare('INSERT INTO passkeys VALUES (?, ?, ?, ?, ?)');
const addAccount = db.transaction((user, credential) => {
  addUser.run(user.id, user.name);
  addPasskey.run(credential.id, user.id, credential.publicKey, credential.counter, JSON.stringify(credential.transports ?? []));
});

const app = express();
app.use(express.json());
app.use(session({ secret: randomBytes(32).toString('hex'), resave: false, saveUninitialized: false }));

app.get('/health/ready', (_, response) => response.send('ok'));

app.post('/v1/register/challenge', async (request, response) => {
  if (findUser.get(request.body.username)) {
    return response.sendStatus(409);
  }
  const options = await generateRegistrationOptions({
    rpName: 'Baseline',
    rpID,
    userName: request.body.username,
    authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
  });
  Object.assign(request.session, { challenge: options.challenge, applicant: options.user });
  response.json(options);
});

app.post('/v1/register/verify', async (request, response) => {
  const { applicant } = request.session;
  const result = await verifyRegistrationResponse({ ...expected, response: request.body, expectedChallenge: takeChallenge(request) });
  if (!result.verified) {
    return response.sendStatus(400);
  }
  addAccount(applicant, result.registrationInfo.credential);
  signIn(request, response.status(201), { id: applicant.id, username: applicant.name });
});

app.post('/v1/login/challenge', async (request, response) => {
  const { username } = request.body;
  const allowCredentials = username ? listPasskeys.all(username).map(row => ({ id: row.id, transports: JSON.parse(row.transports) })) : [];
  const options = await generateAuthenticationOptions({ rpID, allowCredentials, userVerification: 'required' });
  request.session.challenge = options.challenge;
  response.json(options);
});

app.post('/v1/login/verify', async (request, response) => {
  const passkey = findPasskey.get(request.body.id);
  if (!passkey) {
    return response.sendStatus(401);
  }
  const result = await verifyAuthenticationResponse({
    ...expected,
    response: request.body,
    expectedChallenge: takeChallenge(request),
    credential: { id: passkey.id, publicKey: new Uint8Array(passkey.public_key), counter: passkey.counter },
  });
  if (!result.verified) {
    return response.sendStatus(401);
  }
  saveCounter.run(result.authenticationInfo.newCounter, passkey.id);
  signIn(request, response, { id: passkey.user_id, username: passkey.username });
});

// The library refuses by throwing.
app.use((error, _, response, next) => (response.headersSent ? next(error) : response.status(400).json({ error: error.message })));

app.listen(Number(env.PORT), '127.0.0.1');

function takeChallenge(request) {
  const { challenge } = request.session;
  delete request.session.challenge;
  return challenge;
}

function signIn(request, response, user) {
  request.session.regenerate(() => {
    request.session.userId = user.id;
    response.json(user);
  });
}
