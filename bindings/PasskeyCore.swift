// Generated from the C# types by bindings/generate. Do not edit.

// This file was generated from JSON Schema using quicktype, do not modify it directly.
// To parse the JSON, add this file to your project and do:
//
//   let rootIntent = try? JSONDecoder().decode(RootIntent.self, from: jsonData)
//   let effectOutput = try? JSONDecoder().decode(EffectOutput.self, from: jsonData)
//   let bridgeReply = try? JSONDecoder().decode(BridgeReply.self, from: jsonData)
//   let rootView = try? JSONDecoder().decode(RootView.self, from: jsonData)

import Foundation

// MARK: - RootIntent
struct RootIntent: Codable, Sendable {
    var askFirst: Bool?
    var event: RootIntentEvent?
    var type: RootIntentType
    var url: String?

    enum CodingKeys: String, CodingKey {
        case askFirst = "askFirst"
        case event = "event"
        case type = "type"
        case url = "url"
    }
}

// MARK: - RootIntentEvent
struct RootIntentEvent: Codable, Sendable {
    var action: AccountAction?
    var askFirst: Bool?
    var code: String?
    var conditional: Bool?
    var data: String?
    var device: Device?
    var displayName: String?
    var email: String?
    var hints: [String]?
    var id: String?
    var ignoreSession: Bool?
    var name: String?
    var passkeyId: String?
    var prf: PrfInput?
    var registered: Bool?
    var section: AccountSection?
    var serverUrl: String?
    var session: SessionMode?
    var token: String?
    var type: RootIntentEventType
    var username: String?

    enum CodingKeys: String, CodingKey {
        case action = "action"
        case askFirst = "askFirst"
        case code = "code"
        case conditional = "conditional"
        case data = "data"
        case device = "device"
        case displayName = "displayName"
        case email = "email"
        case hints = "hints"
        case id = "id"
        case ignoreSession = "ignoreSession"
        case name = "name"
        case passkeyId = "passkeyId"
        case prf = "prf"
        case registered = "registered"
        case section = "section"
        case serverUrl = "serverUrl"
        case session = "session"
        case token = "token"
        case type = "type"
        case username = "username"
    }
}

enum AccountAction: String, Codable, Sendable {
    case addPasskey = "addPasskey"
    case changeEmail = "changeEmail"
    case changeNames = "changeNames"
    case confirm = "confirm"
    case createDeviceLink = "createDeviceLink"
    case createRecoveryCodes = "createRecoveryCodes"
    case deleteAccount = "deleteAccount"
    case removePasskey = "removePasskey"
    case renamePasskey = "renamePasskey"
    case revokeSession = "revokeSession"
    case verifyEmail = "verifyEmail"
    case withdrawApp = "withdrawApp"
}

// MARK: - Device
struct Device: Codable, Sendable {
    var autofill: Bool?
    var conditionalCreate: Bool?
    var origin: String?
    var passkeys: Bool?

    enum CodingKeys: String, CodingKey {
        case autofill = "autofill"
        case conditionalCreate = "conditionalCreate"
        case origin = "origin"
        case passkeys = "passkeys"
    }
}

// MARK: - PrfInput
struct PrfInput: Codable, Sendable {
    var first: String
    var second: String?

    enum CodingKeys: String, CodingKey {
        case first = "first"
        case second = "second"
    }
}

enum AccountSection: String, Codable, Sendable {
    case activity = "activity"
    case apps = "apps"
    case passkeys = "passkeys"
    case profile = "profile"
    case sessions = "sessions"
}

enum SessionMode: String, Codable, Sendable {
    case cookie = "cookie"
    case token = "token"
}

enum RootIntentEventType: String, Codable, Sendable {
    case addPasskey = "addPasskey"
    case adoptSession = "adoptSession"
    case cancelAttempt = "cancelAttempt"
    case cancelChange = "cancelChange"
    case changeEmail = "changeEmail"
    case changeNames = "changeNames"
    case checkSession = "checkSession"
    case closeDialog = "closeDialog"
    case confirm = "confirm"
    case countRecoveryCodes = "countRecoveryCodes"
    case createDeviceLink = "createDeviceLink"
    case createRecoveryCodes = "createRecoveryCodes"
    case declineRecoveryCodes = "declineRecoveryCodes"
    case deleteAccount = "deleteAccount"
    case enroll = "enroll"
    case openDialog = "openDialog"
    case openEnrollment = "openEnrollment"
    case recover = "recover"
    case refresh = "refresh"
    case register = "register"
    case removePasskey = "removePasskey"
    case renamePasskey = "renamePasskey"
    case requestLink = "requestLink"
    case retry = "retry"
    case revokeSession = "revokeSession"
    case showMoreActivity = "showMoreActivity"
    case showRecovery = "showRecovery"
    case showSection = "showSection"
    case showSignIn = "showSignIn"
    case signIn = "signIn"
    case signOut = "signOut"
    case start = "start"
    case verifyEmail = "verifyEmail"
    case withdrawApp = "withdrawApp"
}

enum RootIntentType: String, Codable, Sendable {
    case account = "account"
    case auth = "auth"
    case openLink = "openLink"
}

// MARK: - EffectOutput
struct EffectOutput: Codable, Sendable {
    var body: String?
    var credential: EffectOutputCredential?
    var error: PasskeyError?
    var now: String?
    var prf: PrfOutput?
    var status: Int?
    var type: EffectOutputType
    var value: String?

    enum CodingKeys: String, CodingKey {
        case body = "body"
        case credential = "credential"
        case error = "error"
        case now = "now"
        case prf = "prf"
        case status = "status"
        case type = "type"
        case value = "value"
    }
}

// MARK: - EffectOutputCredential
struct EffectOutputCredential: Codable, Sendable {
    var id: String?
    var rawId: String?
    var response: EffectOutputCredentialResponse
    var type: String?

    enum CodingKeys: String, CodingKey {
        case id = "id"
        case rawId = "rawId"
        case response = "response"
        case type = "type"
    }
}

// MARK: - EffectOutputCredentialResponse
struct EffectOutputCredentialResponse: Codable, Sendable {
    var attestationObject: String?
    var authenticatorData: String?
    var clientDataJSON: String
    var signature: String?
    var transports: [String]?
    var userHandle: String?

    enum CodingKeys: String, CodingKey {
        case attestationObject = "attestationObject"
        case authenticatorData = "authenticatorData"
        case clientDataJSON = "clientDataJSON"
        case signature = "signature"
        case transports = "transports"
        case userHandle = "userHandle"
    }
}

enum PasskeyError: String, Codable, Sendable {
    case alreadyRegistered = "alreadyRegistered"
    case cancelled = "cancelled"
    case unknown = "unknown"
    case unsupported = "unsupported"
    case wrongOrigin = "wrongOrigin"
}

// MARK: - PrfOutput
struct PrfOutput: Codable, Sendable {
    var enabled: Bool
    var first: String?
    var second: String?

    enum CodingKeys: String, CodingKey {
        case enabled = "enabled"
        case first = "first"
        case second = "second"
    }
}

enum EffectOutputType: String, Codable, Sendable {
    case elapsed = "elapsed"
    case httpFailed = "httpFailed"
    case httpResponse = "httpResponse"
    case passkeyAsserted = "passkeyAsserted"
    case passkeyCreated = "passkeyCreated"
    case passkeyFailed = "passkeyFailed"
    case storedValue = "storedValue"
    case time = "time"
}

// MARK: - BridgeReply
struct BridgeReply: Codable, Sendable {
    var error: BridgeError?
    var requests: [EffectRequest]?

    enum CodingKeys: String, CodingKey {
        case error = "error"
        case requests = "requests"
    }
}

// MARK: - BridgeError
struct BridgeError: Codable, Sendable {
    var code: BridgeErrorCode
    var detail: String

    enum CodingKeys: String, CodingKey {
        case code = "code"
        case detail = "detail"
    }
}

enum BridgeErrorCode: String, Codable, Sendable {
    case coreFailed = "coreFailed"
    case invalidInput = "invalidInput"
    case unknownCore = "unknownCore"
    case unknownId = "unknownId"
    case wrongOutput = "wrongOutput"
}

// MARK: - EffectRequest
struct EffectRequest: Codable, Sendable {
    var effect: Effect
    var id: Int

    enum CodingKeys: String, CodingKey {
        case effect = "effect"
        case id = "id"
    }
}

// MARK: - Effect
struct Effect: Codable, Sendable {
    var account: SignalData?
    var body: String?
    var conditional: Bool?
    var cookies: Bool?
    var credentialId: String?
    var headers: [String: String]?
    var key: String?
    var method: String?
    var milliseconds: Int?
    var prf: PrfInput?
    var publicKey: EffectPublicKey?
    var requestId: Int?
    var rpId: String?
    var type: EffectType
    var url: String?
    var value: String?

    enum CodingKeys: String, CodingKey {
        case account = "account"
        case body = "body"
        case conditional = "conditional"
        case cookies = "cookies"
        case credentialId = "credentialId"
        case headers = "headers"
        case key = "key"
        case method = "method"
        case milliseconds = "milliseconds"
        case prf = "prf"
        case publicKey = "publicKey"
        case requestId = "requestId"
        case rpId = "rpId"
        case type = "type"
        case url = "url"
        case value = "value"
    }
}

// MARK: - SignalData
struct SignalData: Codable, Sendable {
    var allAcceptedCredentialIds: [String]
    var displayName: String
    var name: String
    var rpId: String
    var userId: String

    enum CodingKeys: String, CodingKey {
        case allAcceptedCredentialIds = "allAcceptedCredentialIds"
        case displayName = "displayName"
        case name = "name"
        case rpId = "rpId"
        case userId = "userId"
    }
}

// MARK: - EffectPublicKey
struct EffectPublicKey: Codable, Sendable {
    var allowCredentials: [CredentialDescriptor]?
    var attestation: String?
    var authenticatorSelection: AuthenticatorSelection?
    var challenge: String
    var excludeCredentials: [CredentialDescriptor]?
    var extensions: CreationExtensions?
    var hints: [String]?
    var pubKeyCredParams: [CredentialParameters]?
    var rp: RelyingPartyEntity?
    var rpId: String?
    var timeout: Int
    var user: UserEntity?
    var userVerification: String?

    enum CodingKeys: String, CodingKey {
        case allowCredentials = "allowCredentials"
        case attestation = "attestation"
        case authenticatorSelection = "authenticatorSelection"
        case challenge = "challenge"
        case excludeCredentials = "excludeCredentials"
        case extensions = "extensions"
        case hints = "hints"
        case pubKeyCredParams = "pubKeyCredParams"
        case rp = "rp"
        case rpId = "rpId"
        case timeout = "timeout"
        case user = "user"
        case userVerification = "userVerification"
    }
}

// MARK: - CredentialDescriptor
struct CredentialDescriptor: Codable, Sendable {
    var id: String
    var transports: [String]?
    var type: String

    enum CodingKeys: String, CodingKey {
        case id = "id"
        case transports = "transports"
        case type = "type"
    }
}

// MARK: - AuthenticatorSelection
struct AuthenticatorSelection: Codable, Sendable {
    var requireResidentKey: Bool
    var residentKey: String
    var userVerification: String

    enum CodingKeys: String, CodingKey {
        case requireResidentKey = "requireResidentKey"
        case residentKey = "residentKey"
        case userVerification = "userVerification"
    }
}

// MARK: - CreationExtensions
struct CreationExtensions: Codable, Sendable {
    var credProps: Bool

    enum CodingKeys: String, CodingKey {
        case credProps = "credProps"
    }
}

// MARK: - CredentialParameters
struct CredentialParameters: Codable, Sendable {
    var alg: Int
    var type: String

    enum CodingKeys: String, CodingKey {
        case alg = "alg"
        case type = "type"
    }
}

// MARK: - RelyingPartyEntity
struct RelyingPartyEntity: Codable, Sendable {
    var id: String
    var name: String

    enum CodingKeys: String, CodingKey {
        case id = "id"
        case name = "name"
    }
}

// MARK: - UserEntity
struct UserEntity: Codable, Sendable {
    var displayName: String
    var id: String
    var name: String

    enum CodingKeys: String, CodingKey {
        case displayName = "displayName"
        case id = "id"
        case name = "name"
    }
}

enum EffectType: String, Codable, Sendable {
    case cancel = "cancel"
    case createPasskey = "createPasskey"
    case delay = "delay"
    case getPasskey = "getPasskey"
    case http = "http"
    case now = "now"
    case readValue = "readValue"
    case render = "render"
    case signalAccount = "signalAccount"
    case signalUnknownPasskey = "signalUnknownPasskey"
    case writeValue = "writeValue"
}

// MARK: - RootView
struct RootView: Codable, Sendable {
    var account: AccountView?
    var auth: AuthView

    enum CodingKeys: String, CodingKey {
        case account = "account"
        case auth = "auth"
    }
}

// MARK: - AccountView
struct AccountView: Codable, Sendable {
    var activity: [AuditEvent]?
    var apps: [UserApp]?
    var busy: AccountProgress?
    var canChangeDisplayName: Bool
    var canChangeEmail: Bool
    var canChangeUsername: Bool
    var canRemovePasskey: Bool
    var dialog: AccountDialog?
    var hasMoreActivity: Bool
    var loadFailure: Message?
    var message: Message?
    var offerRecoveryCodes: Bool
    var passkeys: [Passkey]?
    var recoveryCodesLeft: Int?
    var recoveryCodesRevoked: Bool?
    var section: AccountSection
    var sessions: [Session]?

    enum CodingKeys: String, CodingKey {
        case activity = "activity"
        case apps = "apps"
        case busy = "busy"
        case canChangeDisplayName = "canChangeDisplayName"
        case canChangeEmail = "canChangeEmail"
        case canChangeUsername = "canChangeUsername"
        case canRemovePasskey = "canRemovePasskey"
        case dialog = "dialog"
        case hasMoreActivity = "hasMoreActivity"
        case loadFailure = "loadFailure"
        case message = "message"
        case offerRecoveryCodes = "offerRecoveryCodes"
        case passkeys = "passkeys"
        case recoveryCodesLeft = "recoveryCodesLeft"
        case recoveryCodesRevoked = "recoveryCodesRevoked"
        case section = "section"
        case sessions = "sessions"
    }
}

// MARK: - AuditEvent
struct AuditEvent: Codable, Sendable {
    var actor: String
    var actorId: String?
    var actorName: String?
    var address: String?
    var count: Int?
    var detail: String?
    var id: String
    var lastTime: String?
    var outcome: String
    var passkeyId: String?
    var time: String
    var type: String
    var userId: String?
    var username: String?

    enum CodingKeys: String, CodingKey {
        case actor = "actor"
        case actorId = "actorId"
        case actorName = "actorName"
        case address = "address"
        case count = "count"
        case detail = "detail"
        case id = "id"
        case lastTime = "lastTime"
        case outcome = "outcome"
        case passkeyId = "passkeyId"
        case time = "time"
        case type = "type"
        case userId = "userId"
        case username = "username"
    }
}

// MARK: - UserApp
struct UserApp: Codable, Sendable {
    var grantedAt: String?
    var id: String
    var launchUrl: String?
    var name: String
    var scopes: [String]?

    enum CodingKeys: String, CodingKey {
        case grantedAt = "grantedAt"
        case id = "id"
        case launchUrl = "launchUrl"
        case name = "name"
        case scopes = "scopes"
    }
}

// MARK: - AccountProgress
struct AccountProgress: Codable, Sendable {
    var action: AccountAction
    var canCancel: Bool
    var reauthenticating: Bool
    var step: AttemptStep
    var targetId: String?

    enum CodingKeys: String, CodingKey {
        case action = "action"
        case canCancel = "canCancel"
        case reauthenticating = "reauthenticating"
        case step = "step"
        case targetId = "targetId"
    }
}

enum AttemptStep: String, Codable, Sendable {
    case preparing = "preparing"
    case prompting = "prompting"
    case verifying = "verifying"
}

// MARK: - AccountDialog
struct AccountDialog: Codable, Sendable {
    var action: AccountAction?
    var confirmation: String?
    var data: String?
    var email: String?
    var expiresAt: String?
    var passkey: Passkey?
    var prf: PrfOutput?
    var recoveryCodes: [String]?
    var token: String?
    var type: AccountDialogType
    var url: String?

    enum CodingKeys: String, CodingKey {
        case action = "action"
        case confirmation = "confirmation"
        case data = "data"
        case email = "email"
        case expiresAt = "expiresAt"
        case passkey = "passkey"
        case prf = "prf"
        case recoveryCodes = "recoveryCodes"
        case token = "token"
        case type = "type"
        case url = "url"
    }
}

// MARK: - Passkey
struct Passkey: Codable, Sendable {
    var aaguid: String
    var attested: Bool
    var backedUp: Bool
    var backupEligible: Bool
    var createdAt: String
    var current: Bool?
    var id: String
    var lastUsedAt: String?
    var name: String
    var provider: String?
    var transports: [String]

    enum CodingKeys: String, CodingKey {
        case aaguid = "aaguid"
        case attested = "attested"
        case backedUp = "backedUp"
        case backupEligible = "backupEligible"
        case createdAt = "createdAt"
        case current = "current"
        case id = "id"
        case lastUsedAt = "lastUsedAt"
        case name = "name"
        case provider = "provider"
        case transports = "transports"
    }
}

enum AccountDialogType: String, Codable, Sendable {
    case ask = "ask"
    case codes = "codes"
    case confirmed = "confirmed"
    case deviceLink = "deviceLink"
}

// MARK: - Message
struct Message: Codable, Sendable {
    var argument: String?
    var key: MessageKey
    var tone: Tone

    enum CodingKeys: String, CodingKey {
        case argument = "argument"
        case key = "key"
        case tone = "tone"
    }
}

enum MessageKey: String, Codable, Sendable {
    case accountChanged = "accountChanged"
    case accountDeleted = "accountDeleted"
    case accountDisabled = "accountDisabled"
    case alreadyGone = "alreadyGone"
    case appWithdrawn = "appWithdrawn"
    case ceremonyExpired = "ceremonyExpired"
    case codeInvalid = "codeInvalid"
    case codeRequired = "codeRequired"
    case codesReplaced = "codesReplaced"
    case consoleSessionRequired = "consoleSessionRequired"
    case emailInvalid = "emailInvalid"
    case emailTaken = "emailTaken"
    case emailVerified = "emailVerified"
    case lastAdmin = "lastAdmin"
    case lastPasskey = "lastPasskey"
    case linkInvalid = "linkInvalid"
    case mailLimited = "mailLimited"
    case mailRefused = "mailRefused"
    case mailUnavailable = "mailUnavailable"
    case mailUnconfirmed = "mailUnconfirmed"
    case nameInvalid = "nameInvalid"
    case nameRequired = "nameRequired"
    case nameTooLong = "nameTooLong"
    case namesChanged = "namesChanged"
    case networkFailed = "networkFailed"
    case oldCodesMayWork = "oldCodesMayWork"
    case openedByIpAddress = "openedByIpAddress"
    case openedWithoutHttps = "openedWithoutHttps"
    case passkeyAdded = "passkeyAdded"
    case passkeyAlreadyRegistered = "passkeyAlreadyRegistered"
    case passkeyMayBeCopied = "passkeyMayBeCopied"
    case passkeyNotAllowed = "passkeyNotAllowed"
    case passkeyOfAnotherAccount = "passkeyOfAnotherAccount"
    case passkeyRefused = "passkeyRefused"
    case passkeyRemoved = "passkeyRemoved"
    case passkeyRenamed = "passkeyRenamed"
    case passkeyUnknown = "passkeyUnknown"
    case passkeysUnsupported = "passkeysUnsupported"
    case promptCancelled = "promptCancelled"
    case promptFailed = "promptFailed"
    case rateLimited = "rateLimited"
    case recovered = "recovered"
    case registrationClosed = "registrationClosed"
    case registrationUnconfirmed = "registrationUnconfirmed"
    case serverUnavailable = "serverUnavailable"
    case sessionEnded = "sessionEnded"
    case sessionRevoked = "sessionRevoked"
    case signInToVerifyEmail = "signInToVerifyEmail"
    case signedOut = "signedOut"
    case tooManyPasskeys = "tooManyPasskeys"
    case unexpected = "unexpected"
    case usernameReserved = "usernameReserved"
    case usernameTaken = "usernameTaken"
    case verificationMailSent = "verificationMailSent"
    case verificationRequired = "verificationRequired"
    case wrongAddress = "wrongAddress"
}

enum Tone: String, Codable, Sendable {
    case error = "error"
    case info = "info"
    case success = "success"
}

// MARK: - Session
struct Session: Codable, Sendable {
    var address: String?
    var browser: String?
    var createdAt: String
    var current: Bool
    var expiresAt: String
    var id: String
    var lastUsedAt: String
    var platform: String?
    var userAgent: String?

    enum CodingKeys: String, CodingKey {
        case address = "address"
        case browser = "browser"
        case createdAt = "createdAt"
        case current = "current"
        case expiresAt = "expiresAt"
        case id = "id"
        case lastUsedAt = "lastUsedAt"
        case platform = "platform"
        case userAgent = "userAgent"
    }
}

// MARK: - AuthView
struct AuthView: Codable, Sendable {
    var accessToken: String?
    var accessTokenExpiresAt: String?
    var busy: AuthProgress?
    var canRetry: Bool?
    var message: Message?
    var prf: PrfOutput?
    var screen: AuthScreen?
    var serverName: String?
    var signingOut: Bool?
    var type: AuthViewType
    var user: User?

    enum CodingKeys: String, CodingKey {
        case accessToken = "accessToken"
        case accessTokenExpiresAt = "accessTokenExpiresAt"
        case busy = "busy"
        case canRetry = "canRetry"
        case message = "message"
        case prf = "prf"
        case screen = "screen"
        case serverName = "serverName"
        case signingOut = "signingOut"
        case type = "type"
        case user = "user"
    }
}

// MARK: - AuthProgress
struct AuthProgress: Codable, Sendable {
    var action: AuthAction
    var canCancel: Bool
    var step: AttemptStep

    enum CodingKeys: String, CodingKey {
        case action = "action"
        case canCancel = "canCancel"
        case step = "step"
    }
}

enum AuthAction: String, Codable, Sendable {
    case enroll = "enroll"
    case recover = "recover"
    case register = "register"
    case requestLink = "requestLink"
    case signIn = "signIn"
}

// MARK: - AuthScreen
struct AuthScreen: Codable, Sendable {
    var address: String?
    var canMail: Bool?
    var registration: RegistrationMode?
    var signUp: Bool?
    var type: AuthScreenType
    var username: String?

    enum CodingKeys: String, CodingKey {
        case address = "address"
        case canMail = "canMail"
        case registration = "registration"
        case signUp = "signUp"
        case type = "type"
        case username = "username"
    }
}

enum RegistrationMode: String, Codable, Sendable {
    case email = "email"
    case invite = "invite"
    case registrationModeOpen = "open"
}

enum AuthScreenType: String, Codable, Sendable {
    case checkMail = "checkMail"
    case enrollForm = "enrollForm"
    case invalidLink = "invalidLink"
    case recoveryForm = "recoveryForm"
    case signInForm = "signInForm"
}

enum AuthViewType: String, Codable, Sendable {
    case loading = "loading"
    case signedIn = "signedIn"
    case signedOut = "signedOut"
    case unavailable = "unavailable"
}

// MARK: - User
struct User: Codable, Sendable {
    var admin: Bool?
    var atRisk: Bool?
    var createdAt: String
    var disabled: Bool?
    var displayName: String
    var email: String?
    var externalId: String?
    var groups: [String]?
    var id: String
    var lastSignInAt: String?
    var passkeyCount: Int?
    var state: String?
    var username: String

    enum CodingKeys: String, CodingKey {
        case admin = "admin"
        case atRisk = "atRisk"
        case createdAt = "createdAt"
        case disabled = "disabled"
        case displayName = "displayName"
        case email = "email"
        case externalId = "externalId"
        case groups = "groups"
        case id = "id"
        case lastSignInAt = "lastSignInAt"
        case passkeyCount = "passkeyCount"
        case state = "state"
        case username = "username"
    }
}
