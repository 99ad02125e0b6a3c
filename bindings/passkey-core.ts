// Generated from the C# types by bindings/generate. Do not edit.

export type BridgeMessage = RootIntent | EffectOutput | BridgeReply | RootView;
export type RootIntent = RootIntentAuth | RootIntentAccount | RootIntentOpenLink;
export type AuthIntent =
  | AuthIntentStart
  | AuthIntentRetry
  | AuthIntentRegister
  | AuthIntentSignIn
  | AuthIntentOpenEnrollment
  | AuthIntentEnroll
  | AuthIntentShowRecovery
  | AuthIntentShowSignIn
  | AuthIntentRecover
  | AuthIntentRequestLink
  | AuthIntentCancelAttempt
  | AuthIntentCheckSession
  | AuthIntentSignOut
  | AuthIntentAdoptSession;
export type SessionMode = 'cookie' | 'token';
export type AccountIntent =
  | AccountIntentShowSection
  | AccountIntentRefresh
  | AccountIntentShowMoreActivity
  | AccountIntentOpenDialog
  | AccountIntentCloseDialog
  | AccountIntentDeclineRecoveryCodes
  | AccountIntentCancelChange
  | AccountIntentAddPasskey
  | AccountIntentRenamePasskey
  | AccountIntentRemovePasskey
  | AccountIntentRevokeSession
  | AccountIntentChangeNames
  | AccountIntentChangeEmail
  | AccountIntentVerifyEmail
  | AccountIntentCreateRecoveryCodes
  | AccountIntentCreateDeviceLink
  | AccountIntentConfirm
  | AccountIntentDeleteAccount
  | AccountIntentWithdrawApp
  | AccountIntentCountRecoveryCodes;
export type AccountSection = 'passkeys' | 'sessions' | 'activity' | 'profile' | 'apps';
export type AccountAction =
  | 'addPasskey'
  | 'renamePasskey'
  | 'removePasskey'
  | 'revokeSession'
  | 'changeNames'
  | 'changeEmail'
  | 'verifyEmail'
  | 'createRecoveryCodes'
  | 'createDeviceLink'
  | 'confirm'
  | 'deleteAccount'
  | 'withdrawApp';
export type EffectOutput =
  | EffectOutputHttpResponse
  | EffectOutputHttpFailed
  | EffectOutputPasskeyCreated
  | EffectOutputPasskeyAsserted
  | EffectOutputPasskeyFailed
  | EffectOutputTime
  | EffectOutputElapsed
  | EffectOutputStoredValue;
export type PasskeyError = 'cancelled' | 'alreadyRegistered' | 'wrongOrigin' | 'unsupported' | 'unknown';
export type Effect =
  | EffectRender
  | EffectCancel
  | EffectHttp
  | EffectCreatePasskey
  | EffectGetPasskey
  | EffectSignalUnknownPasskey
  | EffectSignalAccount
  | EffectNow
  | EffectDelay
  | EffectReadValue
  | EffectWriteValue;
export type BridgeErrorCode = 'invalidInput' | 'unknownId' | 'wrongOutput' | 'unknownCore' | 'coreFailed';
export type AuthView = AuthViewLoading | AuthViewUnavailable | AuthViewSignedOut | AuthViewSignedIn;
export type MessageKey =
  | 'unexpected'
  | 'networkFailed'
  | 'serverUnavailable'
  | 'rateLimited'
  | 'wrongAddress'
  | 'openedByIpAddress'
  | 'openedWithoutHttps'
  | 'nameRequired'
  | 'nameTooLong'
  | 'nameInvalid'
  | 'usernameTaken'
  | 'registrationClosed'
  | 'registrationUnconfirmed'
  | 'promptCancelled'
  | 'promptFailed'
  | 'passkeysUnsupported'
  | 'ceremonyExpired'
  | 'passkeyAlreadyRegistered'
  | 'passkeyUnknown'
  | 'passkeyOfAnotherAccount'
  | 'passkeyNotAllowed'
  | 'passkeyRefused'
  | 'passkeyMayBeCopied'
  | 'verificationRequired'
  | 'tooManyPasskeys'
  | 'accountDisabled'
  | 'sessionEnded'
  | 'signedOut'
  | 'codeRequired'
  | 'codeInvalid'
  | 'linkInvalid'
  | 'emailInvalid'
  | 'emailTaken'
  | 'signInToVerifyEmail'
  | 'verificationMailSent'
  | 'emailVerified'
  | 'recovered'
  | 'passkeyAdded'
  | 'passkeyRenamed'
  | 'passkeyRemoved'
  | 'lastPasskey'
  | 'sessionRevoked'
  | 'namesChanged'
  | 'alreadyGone'
  | 'accountDeleted'
  | 'appWithdrawn'
  | 'consoleSessionRequired'
  | 'lastAdmin'
  | 'accountChanged'
  | 'oldCodesMayWork'
  | 'codesReplaced'
  | 'mailRefused'
  | 'mailLimited'
  | 'mailUnavailable'
  | 'mailUnconfirmed'
  | 'usernameReserved';
export type Tone = 'error' | 'info' | 'success';
export type AuthScreen = AuthScreenSignInForm | AuthScreenRecoveryForm | AuthScreenCheckMail | AuthScreenEnrollForm | AuthScreenInvalidLink;
export type RegistrationMode = 'open' | 'email' | 'invite';
export type AuthAction = 'register' | 'signIn' | 'enroll' | 'recover' | 'requestLink';
export type AttemptStep = 'preparing' | 'prompting' | 'verifying';
export type AccountDialog = AccountDialogAsk | AccountDialogCodes | AccountDialogDeviceLink | AccountDialogConfirmed;

export interface RootIntentAuth {
  type: 'auth';
  event: AuthIntent;
}
export interface AuthIntentStart {
  type: 'start';
  serverUrl?: string;
  session?: SessionMode;
  device?: Device;
  prf?: PrfInput;
  ignoreSession?: boolean;
}
export interface Device {
  passkeys?: boolean;
  autofill?: boolean;
  conditionalCreate?: boolean;
  origin?: string;
}
export interface PrfInput {
  first: string;
  second?: string;
}
export interface AuthIntentRetry {
  type: 'retry';
}
export interface AuthIntentRegister {
  type: 'register';
  username: string;
  displayName?: string;
  hints?: string[];
}
export interface AuthIntentSignIn {
  type: 'signIn';
  username?: string;
  hints?: string[];
}
export interface AuthIntentOpenEnrollment {
  type: 'openEnrollment';
  token: string;
  conditional?: boolean;
}
export interface AuthIntentEnroll {
  type: 'enroll';
  hints?: string[];
}
export interface AuthIntentShowRecovery {
  type: 'showRecovery';
}
export interface AuthIntentShowSignIn {
  type: 'showSignIn';
}
export interface AuthIntentRecover {
  type: 'recover';
  code: string;
}
export interface AuthIntentRequestLink {
  type: 'requestLink';
  email: string;
}
export interface AuthIntentCancelAttempt {
  type: 'cancelAttempt';
}
export interface AuthIntentCheckSession {
  type: 'checkSession';
}
export interface AuthIntentSignOut {
  type: 'signOut';
}
export interface AuthIntentAdoptSession {
  type: 'adoptSession';
  registered?: boolean;
}
export interface RootIntentAccount {
  type: 'account';
  event: AccountIntent;
}
export interface AccountIntentShowSection {
  type: 'showSection';
  section: AccountSection;
}
export interface AccountIntentRefresh {
  type: 'refresh';
}
export interface AccountIntentShowMoreActivity {
  type: 'showMoreActivity';
}
export interface AccountIntentOpenDialog {
  type: 'openDialog';
  action: AccountAction;
  passkeyId?: string;
}
export interface AccountIntentCloseDialog {
  type: 'closeDialog';
}
export interface AccountIntentDeclineRecoveryCodes {
  type: 'declineRecoveryCodes';
}
export interface AccountIntentCancelChange {
  type: 'cancelChange';
}
export interface AccountIntentAddPasskey {
  type: 'addPasskey';
  hints?: string[];
}
export interface AccountIntentRenamePasskey {
  type: 'renamePasskey';
  id: string;
  name: string;
}
export interface AccountIntentRemovePasskey {
  type: 'removePasskey';
  id: string;
}
export interface AccountIntentRevokeSession {
  type: 'revokeSession';
  id: string;
}
export interface AccountIntentChangeNames {
  type: 'changeNames';
  username?: string;
  displayName?: string;
}
export interface AccountIntentChangeEmail {
  type: 'changeEmail';
  email: string;
}
export interface AccountIntentVerifyEmail {
  type: 'verifyEmail';
  token: string;
  askFirst?: boolean;
}
export interface AccountIntentCreateRecoveryCodes {
  type: 'createRecoveryCodes';
}
export interface AccountIntentCreateDeviceLink {
  type: 'createDeviceLink';
}
export interface AccountIntentConfirm {
  type: 'confirm';
  data?: string;
  prf?: PrfInput;
}
export interface AccountIntentDeleteAccount {
  type: 'deleteAccount';
}
export interface AccountIntentWithdrawApp {
  type: 'withdrawApp';
  id: string;
}
export interface AccountIntentCountRecoveryCodes {
  type: 'countRecoveryCodes';
}
export interface RootIntentOpenLink {
  type: 'openLink';
  url: string;
  askFirst?: boolean;
}
export interface EffectOutputHttpResponse {
  type: 'httpResponse';
  status: number;
  body?: string;
}
export interface EffectOutputHttpFailed {
  type: 'httpFailed';
}
export interface EffectOutputPasskeyCreated {
  type: 'passkeyCreated';
  credential: RegistrationCredential;
  prf?: PrfOutput;
}
export interface RegistrationCredential {
  response: AttestationResponse;
  id?: string;
  rawId?: string;
  type?: string;
}
export interface AttestationResponse {
  clientDataJSON: string;
  attestationObject: string;
  transports?: string[];
}
export interface PrfOutput {
  enabled: boolean;
  first?: string;
  second?: string;
}
export interface EffectOutputPasskeyAsserted {
  type: 'passkeyAsserted';
  credential: AssertionCredential;
  prf?: PrfOutput;
}
export interface AssertionCredential {
  response: AssertionResponse;
  id?: string;
  rawId?: string;
  type?: string;
}
export interface AssertionResponse {
  clientDataJSON: string;
  authenticatorData: string;
  signature: string;
  userHandle?: string;
}
export interface EffectOutputPasskeyFailed {
  type: 'passkeyFailed';
  error: PasskeyError;
}
export interface EffectOutputTime {
  type: 'time';
  now: string;
}
export interface EffectOutputElapsed {
  type: 'elapsed';
}
export interface EffectOutputStoredValue {
  type: 'storedValue';
  value?: string;
}
export interface BridgeReply {
  requests?: EffectRequest[];
  error?: BridgeError;
}
export interface EffectRequest {
  id: number;
  effect: Effect;
}
export interface EffectRender {
  type: 'render';
}
export interface EffectCancel {
  type: 'cancel';
  requestId: number;
}
export interface EffectHttp {
  type: 'http';
  method: string;
  url: string;
  headers: {
    [k: string]: string;
  };
  cookies: boolean;
  body?: string;
}
export interface EffectCreatePasskey {
  type: 'createPasskey';
  publicKey: CreationOptions;
  conditional: boolean;
  prf?: PrfInput;
}
export interface CreationOptions {
  rp: RelyingPartyEntity;
  user: UserEntity;
  challenge: string;
  pubKeyCredParams: CredentialParameters[];
  timeout: number;
  excludeCredentials: CredentialDescriptor[];
  authenticatorSelection: AuthenticatorSelection;
  attestation: string;
  extensions: CreationExtensions;
  hints?: string[];
}
export interface RelyingPartyEntity {
  id: string;
  name: string;
}
export interface UserEntity {
  id: string;
  name: string;
  displayName: string;
}
export interface CredentialParameters {
  type: string;
  alg: number;
}
export interface CredentialDescriptor {
  type: string;
  id: string;
  transports?: string[];
}
export interface AuthenticatorSelection {
  residentKey: string;
  requireResidentKey: boolean;
  userVerification: string;
}
export interface CreationExtensions {
  credProps: boolean;
}
export interface EffectGetPasskey {
  type: 'getPasskey';
  publicKey: RequestOptions;
  conditional: boolean;
  prf?: PrfInput;
}
export interface RequestOptions {
  challenge: string;
  timeout: number;
  rpId: string;
  allowCredentials: CredentialDescriptor[];
  userVerification: string;
  hints?: string[];
}
export interface EffectSignalUnknownPasskey {
  type: 'signalUnknownPasskey';
  rpId: string;
  credentialId: string;
}
export interface EffectSignalAccount {
  type: 'signalAccount';
  account: SignalData;
}
export interface SignalData {
  rpId: string;
  userId: string;
  name: string;
  displayName: string;
  allAcceptedCredentialIds: string[];
}
export interface EffectNow {
  type: 'now';
}
export interface EffectDelay {
  type: 'delay';
  milliseconds: number;
}
export interface EffectReadValue {
  type: 'readValue';
  key: string;
}
export interface EffectWriteValue {
  type: 'writeValue';
  key: string;
  value?: string;
}
export interface BridgeError {
  code: BridgeErrorCode;
  detail: string;
}
export interface RootView {
  auth: AuthView;
  account?: AccountView;
}
export interface AuthViewLoading {
  type: 'loading';
  serverName?: string;
  message?: Message;
}
export interface Message {
  key: MessageKey;
  tone: Tone;
  argument?: string;
}
export interface AuthViewUnavailable {
  type: 'unavailable';
  canRetry: boolean;
  serverName?: string;
  message?: Message;
}
export interface AuthViewSignedOut {
  type: 'signedOut';
  screen: AuthScreen;
  busy?: AuthProgress;
  serverName?: string;
  message?: Message;
}
export interface AuthScreenSignInForm {
  type: 'signInForm';
  registration: RegistrationMode;
}
export interface AuthScreenRecoveryForm {
  type: 'recoveryForm';
  canMail: boolean;
}
export interface AuthScreenCheckMail {
  type: 'checkMail';
  address: string;
  signUp: boolean;
}
export interface AuthScreenEnrollForm {
  type: 'enrollForm';
  username: string;
}
export interface AuthScreenInvalidLink {
  type: 'invalidLink';
}
export interface AuthProgress {
  action: AuthAction;
  step: AttemptStep;
  canCancel: boolean;
}
export interface AuthViewSignedIn {
  type: 'signedIn';
  user: User;
  signingOut: boolean;
  accessToken?: string;
  accessTokenExpiresAt?: string;
  prf?: PrfOutput;
  serverName?: string;
  message?: Message;
}
export interface User {
  id: string;
  username: string;
  displayName: string;
  createdAt: string;
  externalId?: string;
  email?: string;
  disabled?: boolean;
  groups?: string[];
  state?: string;
  atRisk?: boolean;
  passkeyCount?: number;
  lastSignInAt?: string;
  admin?: boolean;
}
export interface AccountView {
  section: AccountSection;
  canChangeUsername: boolean;
  canChangeEmail: boolean;
  canRemovePasskey: boolean;
  offerRecoveryCodes: boolean;
  hasMoreActivity: boolean;
  passkeys?: Passkey[];
  sessions?: Session[];
  activity?: AuditEvent[];
  loadFailure?: Message;
  dialog?: AccountDialog;
  busy?: AccountProgress;
  message?: Message;
  recoveryCodesLeft?: number;
  recoveryCodesRevoked?: boolean;
  canChangeDisplayName: boolean;
  apps?: UserApp[];
}
export interface Passkey {
  id: string;
  name: string;
  aaguid: string;
  transports: string[];
  backupEligible: boolean;
  backedUp: boolean;
  attested: boolean;
  createdAt: string;
  provider?: string;
  lastUsedAt?: string;
  current?: boolean;
}
export interface Session {
  id: string;
  current: boolean;
  createdAt: string;
  lastUsedAt: string;
  expiresAt: string;
  browser?: string;
  platform?: string;
  userAgent?: string;
  address?: string;
}
export interface AuditEvent {
  id: string;
  type: string;
  time: string;
  actor: string;
  outcome: string;
  userId?: string;
  address?: string;
  passkeyId?: string;
  detail?: string;
  username?: string;
  count?: number;
  lastTime?: string;
  actorId?: string;
  actorName?: string;
}
export interface AccountDialogAsk {
  type: 'ask';
  action: AccountAction;
  passkey?: Passkey;
  email?: string;
  token?: string;
}
export interface AccountDialogCodes {
  type: 'codes';
  recoveryCodes: string[];
}
export interface AccountDialogDeviceLink {
  type: 'deviceLink';
  url: string;
  expiresAt: string;
}
export interface AccountDialogConfirmed {
  type: 'confirmed';
  confirmation: string;
  data?: string;
  prf?: PrfOutput;
}
export interface AccountProgress {
  action: AccountAction;
  step: AttemptStep;
  reauthenticating: boolean;
  canCancel: boolean;
  targetId?: string;
}
export interface UserApp {
  id: string;
  name: string;
  launchUrl?: string;
  scopes?: string[];
  grantedAt?: string;
}
