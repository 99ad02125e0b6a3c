// Generated from the C# types by bindings/generate. Do not edit.

package passkeyserver.core

import kotlinx.serialization.*
import kotlinx.serialization.json.*
import kotlinx.serialization.descriptors.*
import kotlinx.serialization.encoding.*

@Serializable
data class RootIntent (
    val askFirst: Boolean? = null,
    val event: RootIntentEvent? = null,
    val type: RootIntentType,
    val url: String? = null
)

@Serializable
data class RootIntentEvent (
    val action: AccountAction? = null,
    val askFirst: Boolean? = null,
    val code: String? = null,
    val conditional: Boolean? = null,
    val data: String? = null,
    val device: Device? = null,
    val displayName: String? = null,
    val email: String? = null,
    val hints: List<String>? = null,
    val id: String? = null,
    val ignoreSession: Boolean? = null,
    val name: String? = null,
    val passkeyId: String? = null,
    val prf: PrfInput? = null,
    val registered: Boolean? = null,
    val section: AccountSection? = null,
    val serverUrl: String? = null,
    val session: SessionMode? = null,
    val token: String? = null,
    val type: RootIntentEventType,
    val username: String? = null
)

@Serializable
enum class AccountAction(val value: String) {
    @SerialName("addPasskey") AddPasskey("addPasskey"),
    @SerialName("changeEmail") ChangeEmail("changeEmail"),
    @SerialName("changeNames") ChangeNames("changeNames"),
    @SerialName("confirm") Confirm("confirm"),
    @SerialName("createDeviceLink") CreateDeviceLink("createDeviceLink"),
    @SerialName("createRecoveryCodes") CreateRecoveryCodes("createRecoveryCodes"),
    @SerialName("deleteAccount") DeleteAccount("deleteAccount"),
    @SerialName("removePasskey") RemovePasskey("removePasskey"),
    @SerialName("renamePasskey") RenamePasskey("renamePasskey"),
    @SerialName("revokeSession") RevokeSession("revokeSession"),
    @SerialName("verifyEmail") VerifyEmail("verifyEmail"),
    @SerialName("withdrawApp") WithdrawApp("withdrawApp");
}

@Serializable
data class Device (
    val autofill: Boolean? = null,
    val conditionalCreate: Boolean? = null,
    val origin: String? = null,
    val passkeys: Boolean? = null
)

@Serializable
data class PrfInput (
    val first: String,
    val second: String? = null
)

@Serializable
enum class AccountSection(val value: String) {
    @SerialName("activity") Activity("activity"),
    @SerialName("apps") Apps("apps"),
    @SerialName("passkeys") Passkeys("passkeys"),
    @SerialName("profile") Profile("profile"),
    @SerialName("sessions") Sessions("sessions");
}

@Serializable
enum class SessionMode(val value: String) {
    @SerialName("cookie") Cookie("cookie"),
    @SerialName("token") Token("token");
}

@Serializable
enum class RootIntentEventType(val value: String) {
    @SerialName("addPasskey") AddPasskey("addPasskey"),
    @SerialName("adoptSession") AdoptSession("adoptSession"),
    @SerialName("cancelAttempt") CancelAttempt("cancelAttempt"),
    @SerialName("cancelChange") CancelChange("cancelChange"),
    @SerialName("changeEmail") ChangeEmail("changeEmail"),
    @SerialName("changeNames") ChangeNames("changeNames"),
    @SerialName("checkSession") CheckSession("checkSession"),
    @SerialName("closeDialog") CloseDialog("closeDialog"),
    @SerialName("confirm") Confirm("confirm"),
    @SerialName("countRecoveryCodes") CountRecoveryCodes("countRecoveryCodes"),
    @SerialName("createDeviceLink") CreateDeviceLink("createDeviceLink"),
    @SerialName("createRecoveryCodes") CreateRecoveryCodes("createRecoveryCodes"),
    @SerialName("declineRecoveryCodes") DeclineRecoveryCodes("declineRecoveryCodes"),
    @SerialName("deleteAccount") DeleteAccount("deleteAccount"),
    @SerialName("enroll") Enroll("enroll"),
    @SerialName("openDialog") OpenDialog("openDialog"),
    @SerialName("openEnrollment") OpenEnrollment("openEnrollment"),
    @SerialName("recover") Recover("recover"),
    @SerialName("refresh") Refresh("refresh"),
    @SerialName("register") Register("register"),
    @SerialName("removePasskey") RemovePasskey("removePasskey"),
    @SerialName("renamePasskey") RenamePasskey("renamePasskey"),
    @SerialName("requestLink") RequestLink("requestLink"),
    @SerialName("retry") Retry("retry"),
    @SerialName("revokeSession") RevokeSession("revokeSession"),
    @SerialName("showMoreActivity") ShowMoreActivity("showMoreActivity"),
    @SerialName("showRecovery") ShowRecovery("showRecovery"),
    @SerialName("showSection") ShowSection("showSection"),
    @SerialName("showSignIn") ShowSignIn("showSignIn"),
    @SerialName("signIn") SignIn("signIn"),
    @SerialName("signOut") SignOut("signOut"),
    @SerialName("start") Start("start"),
    @SerialName("verifyEmail") VerifyEmail("verifyEmail"),
    @SerialName("withdrawApp") WithdrawApp("withdrawApp");
}

@Serializable
enum class RootIntentType(val value: String) {
    @SerialName("account") Account("account"),
    @SerialName("auth") Auth("auth"),
    @SerialName("openLink") OpenLink("openLink");
}

@Serializable
data class EffectOutput (
    val body: String? = null,
    val credential: EffectOutputCredential? = null,
    val error: PasskeyError? = null,
    val now: String? = null,
    val prf: PrfOutput? = null,
    val status: Long? = null,
    val type: EffectOutputType,
    val value: String? = null
)

@Serializable
data class EffectOutputCredential (
    val id: String? = null,
    val rawId: String? = null,
    val response: EffectOutputCredentialResponse,
    val type: String? = null
)

@Serializable
data class EffectOutputCredentialResponse (
    val attestationObject: String? = null,
    val authenticatorData: String? = null,
    val clientDataJSON: String,
    val signature: String? = null,
    val transports: List<String>? = null,
    val userHandle: String? = null
)

@Serializable
enum class PasskeyError(val value: String) {
    @SerialName("alreadyRegistered") AlreadyRegistered("alreadyRegistered"),
    @SerialName("cancelled") Cancelled("cancelled"),
    @SerialName("unknown") Unknown("unknown"),
    @SerialName("unsupported") Unsupported("unsupported"),
    @SerialName("wrongOrigin") WrongOrigin("wrongOrigin");
}

@Serializable
data class PrfOutput (
    val enabled: Boolean,
    val first: String? = null,
    val second: String? = null
)

@Serializable
enum class EffectOutputType(val value: String) {
    @SerialName("elapsed") Elapsed("elapsed"),
    @SerialName("httpFailed") HTTPFailed("httpFailed"),
    @SerialName("httpResponse") HTTPResponse("httpResponse"),
    @SerialName("passkeyAsserted") PasskeyAsserted("passkeyAsserted"),
    @SerialName("passkeyCreated") PasskeyCreated("passkeyCreated"),
    @SerialName("passkeyFailed") PasskeyFailed("passkeyFailed"),
    @SerialName("storedValue") StoredValue("storedValue"),
    @SerialName("time") Time("time");
}

@Serializable
data class BridgeReply (
    val error: BridgeError? = null,
    val requests: List<EffectRequest>? = null
)

@Serializable
data class BridgeError (
    val code: BridgeErrorCode,
    val detail: String
)

@Serializable
enum class BridgeErrorCode(val value: String) {
    @SerialName("coreFailed") CoreFailed("coreFailed"),
    @SerialName("invalidInput") InvalidInput("invalidInput"),
    @SerialName("unknownCore") UnknownCore("unknownCore"),
    @SerialName("unknownId") UnknownId("unknownId"),
    @SerialName("wrongOutput") WrongOutput("wrongOutput");
}

@Serializable
data class EffectRequest (
    val effect: Effect,
    val id: Long
)

@Serializable
data class Effect (
    val account: SignalData? = null,
    val body: String? = null,
    val conditional: Boolean? = null,
    val cookies: Boolean? = null,
    val credentialId: String? = null,
    val headers: Map<String, String>? = null,
    val key: String? = null,
    val method: String? = null,
    val milliseconds: Long? = null,
    val prf: PrfInput? = null,
    val publicKey: EffectPublicKey? = null,
    val requestId: Long? = null,
    val rpId: String? = null,
    val type: EffectType,
    val url: String? = null,
    val value: String? = null
)

@Serializable
data class SignalData (
    val allAcceptedCredentialIds: List<String>,
    val displayName: String,
    val name: String,
    val rpId: String,
    val userId: String
)

@Serializable
data class EffectPublicKey (
    val allowCredentials: List<CredentialDescriptor>? = null,
    val attestation: String? = null,
    val authenticatorSelection: AuthenticatorSelection? = null,
    val challenge: String,
    val excludeCredentials: List<CredentialDescriptor>? = null,
    val extensions: CreationExtensions? = null,
    val hints: List<String>? = null,
    val pubKeyCredParams: List<CredentialParameters>? = null,
    val rp: RelyingPartyEntity? = null,
    val rpId: String? = null,
    val timeout: Long,
    val user: UserEntity? = null,
    val userVerification: String? = null
)

@Serializable
data class CredentialDescriptor (
    val id: String,
    val transports: List<String>? = null,
    val type: String
)

@Serializable
data class AuthenticatorSelection (
    val requireResidentKey: Boolean,
    val residentKey: String,
    val userVerification: String
)

@Serializable
data class CreationExtensions (
    val credProps: Boolean
)

@Serializable
data class CredentialParameters (
    val alg: Long,
    val type: String
)

@Serializable
data class RelyingPartyEntity (
    val id: String,
    val name: String
)

@Serializable
data class UserEntity (
    val displayName: String,
    val id: String,
    val name: String
)

@Serializable
enum class EffectType(val value: String) {
    @SerialName("cancel") Cancel("cancel"),
    @SerialName("createPasskey") CreatePasskey("createPasskey"),
    @SerialName("delay") Delay("delay"),
    @SerialName("getPasskey") GetPasskey("getPasskey"),
    @SerialName("http") HTTP("http"),
    @SerialName("now") Now("now"),
    @SerialName("readValue") ReadValue("readValue"),
    @SerialName("render") Render("render"),
    @SerialName("signalAccount") SignalAccount("signalAccount"),
    @SerialName("signalUnknownPasskey") SignalUnknownPasskey("signalUnknownPasskey"),
    @SerialName("writeValue") WriteValue("writeValue");
}

@Serializable
data class RootView (
    val account: AccountView? = null,
    val auth: AuthView
)

@Serializable
data class AccountView (
    val activity: List<AuditEvent>? = null,
    val apps: List<UserApp>? = null,
    val busy: AccountProgress? = null,
    val canChangeDisplayName: Boolean,
    val canChangeEmail: Boolean,
    val canChangeUsername: Boolean,
    val canRemovePasskey: Boolean,
    val dialog: AccountDialog? = null,
    val hasMoreActivity: Boolean,
    val loadFailure: Message? = null,
    val message: Message? = null,
    val offerRecoveryCodes: Boolean,
    val passkeys: List<Passkey>? = null,
    val recoveryCodesLeft: Long? = null,
    val recoveryCodesRevoked: Boolean? = null,
    val section: AccountSection,
    val sessions: List<Session>? = null
)

@Serializable
data class AuditEvent (
    val actor: String,
    val actorId: String? = null,
    val actorName: String? = null,
    val address: String? = null,
    val count: Long? = null,
    val detail: String? = null,
    val id: String,
    val lastTime: String? = null,
    val outcome: String,
    val passkeyId: String? = null,
    val time: String,
    val type: String,
    val userId: String? = null,
    val username: String? = null
)

@Serializable
data class UserApp (
    val grantedAt: String? = null,
    val id: String,
    val launchUrl: String? = null,
    val name: String,
    val scopes: List<String>? = null
)

@Serializable
data class AccountProgress (
    val action: AccountAction,
    val canCancel: Boolean,
    val reauthenticating: Boolean,
    val step: AttemptStep,
    val targetId: String? = null
)

@Serializable
enum class AttemptStep(val value: String) {
    @SerialName("preparing") Preparing("preparing"),
    @SerialName("prompting") Prompting("prompting"),
    @SerialName("verifying") Verifying("verifying");
}

@Serializable
data class AccountDialog (
    val action: AccountAction? = null,
    val confirmation: String? = null,
    val data: String? = null,
    val email: String? = null,
    val expiresAt: String? = null,
    val passkey: Passkey? = null,
    val prf: PrfOutput? = null,
    val recoveryCodes: List<String>? = null,
    val token: String? = null,
    val type: AccountDialogType,
    val url: String? = null
)

@Serializable
data class Passkey (
    val aaguid: String,
    val attested: Boolean,
    val backedUp: Boolean,
    val backupEligible: Boolean,
    val createdAt: String,
    val current: Boolean? = null,
    val id: String,
    val lastUsedAt: String? = null,
    val name: String,
    val provider: String? = null,
    val transports: List<String>
)

@Serializable
enum class AccountDialogType(val value: String) {
    @SerialName("ask") Ask("ask"),
    @SerialName("codes") Codes("codes"),
    @SerialName("confirmed") Confirmed("confirmed"),
    @SerialName("deviceLink") DeviceLink("deviceLink");
}

@Serializable
data class Message (
    val argument: String? = null,
    val key: MessageKey,
    val tone: Tone
)

@Serializable
enum class MessageKey(val value: String) {
    @SerialName("accountChanged") AccountChanged("accountChanged"),
    @SerialName("accountDeleted") AccountDeleted("accountDeleted"),
    @SerialName("accountDisabled") AccountDisabled("accountDisabled"),
    @SerialName("alreadyGone") AlreadyGone("alreadyGone"),
    @SerialName("appWithdrawn") AppWithdrawn("appWithdrawn"),
    @SerialName("ceremonyExpired") CeremonyExpired("ceremonyExpired"),
    @SerialName("codeInvalid") CodeInvalid("codeInvalid"),
    @SerialName("codeRequired") CodeRequired("codeRequired"),
    @SerialName("codesReplaced") CodesReplaced("codesReplaced"),
    @SerialName("consoleSessionRequired") ConsoleSessionRequired("consoleSessionRequired"),
    @SerialName("emailInvalid") EmailInvalid("emailInvalid"),
    @SerialName("emailTaken") EmailTaken("emailTaken"),
    @SerialName("emailVerified") EmailVerified("emailVerified"),
    @SerialName("lastAdmin") LastAdmin("lastAdmin"),
    @SerialName("lastPasskey") LastPasskey("lastPasskey"),
    @SerialName("linkInvalid") LinkInvalid("linkInvalid"),
    @SerialName("mailLimited") MailLimited("mailLimited"),
    @SerialName("mailRefused") MailRefused("mailRefused"),
    @SerialName("mailUnavailable") MailUnavailable("mailUnavailable"),
    @SerialName("mailUnconfirmed") MailUnconfirmed("mailUnconfirmed"),
    @SerialName("nameInvalid") NameInvalid("nameInvalid"),
    @SerialName("nameRequired") NameRequired("nameRequired"),
    @SerialName("nameTooLong") NameTooLong("nameTooLong"),
    @SerialName("namesChanged") NamesChanged("namesChanged"),
    @SerialName("networkFailed") NetworkFailed("networkFailed"),
    @SerialName("oldCodesMayWork") OldCodesMayWork("oldCodesMayWork"),
    @SerialName("openedByIpAddress") OpenedByIpAddress("openedByIpAddress"),
    @SerialName("openedWithoutHttps") OpenedWithoutHttps("openedWithoutHttps"),
    @SerialName("passkeyAdded") PasskeyAdded("passkeyAdded"),
    @SerialName("passkeyAlreadyRegistered") PasskeyAlreadyRegistered("passkeyAlreadyRegistered"),
    @SerialName("passkeyMayBeCopied") PasskeyMayBeCopied("passkeyMayBeCopied"),
    @SerialName("passkeyNotAllowed") PasskeyNotAllowed("passkeyNotAllowed"),
    @SerialName("passkeyOfAnotherAccount") PasskeyOfAnotherAccount("passkeyOfAnotherAccount"),
    @SerialName("passkeyRefused") PasskeyRefused("passkeyRefused"),
    @SerialName("passkeyRemoved") PasskeyRemoved("passkeyRemoved"),
    @SerialName("passkeyRenamed") PasskeyRenamed("passkeyRenamed"),
    @SerialName("passkeyUnknown") PasskeyUnknown("passkeyUnknown"),
    @SerialName("passkeysUnsupported") PasskeysUnsupported("passkeysUnsupported"),
    @SerialName("promptCancelled") PromptCancelled("promptCancelled"),
    @SerialName("promptFailed") PromptFailed("promptFailed"),
    @SerialName("rateLimited") RateLimited("rateLimited"),
    @SerialName("recovered") Recovered("recovered"),
    @SerialName("registrationClosed") RegistrationClosed("registrationClosed"),
    @SerialName("registrationUnconfirmed") RegistrationUnconfirmed("registrationUnconfirmed"),
    @SerialName("serverUnavailable") ServerUnavailable("serverUnavailable"),
    @SerialName("sessionEnded") SessionEnded("sessionEnded"),
    @SerialName("sessionRevoked") SessionRevoked("sessionRevoked"),
    @SerialName("signInToVerifyEmail") SignInToVerifyEmail("signInToVerifyEmail"),
    @SerialName("signedOut") SignedOut("signedOut"),
    @SerialName("tooManyPasskeys") TooManyPasskeys("tooManyPasskeys"),
    @SerialName("unexpected") Unexpected("unexpected"),
    @SerialName("usernameReserved") UsernameReserved("usernameReserved"),
    @SerialName("usernameTaken") UsernameTaken("usernameTaken"),
    @SerialName("verificationMailSent") VerificationMailSent("verificationMailSent"),
    @SerialName("verificationRequired") VerificationRequired("verificationRequired"),
    @SerialName("wrongAddress") WrongAddress("wrongAddress");
}

@Serializable
enum class Tone(val value: String) {
    @SerialName("error") Error("error"),
    @SerialName("info") Info("info"),
    @SerialName("success") Success("success");
}

@Serializable
data class Session (
    val address: String? = null,
    val browser: String? = null,
    val createdAt: String,
    val current: Boolean,
    val expiresAt: String,
    val id: String,
    val lastUsedAt: String,
    val platform: String? = null,
    val userAgent: String? = null
)

@Serializable
data class AuthView (
    val accessToken: String? = null,
    val accessTokenExpiresAt: String? = null,
    val busy: AuthProgress? = null,
    val canRetry: Boolean? = null,
    val message: Message? = null,
    val prf: PrfOutput? = null,
    val screen: AuthScreen? = null,
    val serverName: String? = null,
    val signingOut: Boolean? = null,
    val type: AuthViewType,
    val user: User? = null
)

@Serializable
data class AuthProgress (
    val action: AuthAction,
    val canCancel: Boolean,
    val step: AttemptStep
)

@Serializable
enum class AuthAction(val value: String) {
    @SerialName("enroll") Enroll("enroll"),
    @SerialName("recover") Recover("recover"),
    @SerialName("register") Register("register"),
    @SerialName("requestLink") RequestLink("requestLink"),
    @SerialName("signIn") SignIn("signIn");
}

@Serializable
data class AuthScreen (
    val address: String? = null,
    val canMail: Boolean? = null,
    val registration: RegistrationMode? = null,
    val signUp: Boolean? = null,
    val type: AuthScreenType,
    val username: String? = null
)

@Serializable
enum class RegistrationMode(val value: String) {
    @SerialName("email") Email("email"),
    @SerialName("invite") Invite("invite"),
    @SerialName("open") Open("open");
}

@Serializable
enum class AuthScreenType(val value: String) {
    @SerialName("checkMail") CheckMail("checkMail"),
    @SerialName("enrollForm") EnrollForm("enrollForm"),
    @SerialName("invalidLink") InvalidLink("invalidLink"),
    @SerialName("recoveryForm") RecoveryForm("recoveryForm"),
    @SerialName("signInForm") SignInForm("signInForm");
}

@Serializable
enum class AuthViewType(val value: String) {
    @SerialName("loading") Loading("loading"),
    @SerialName("signedIn") SignedIn("signedIn"),
    @SerialName("signedOut") SignedOut("signedOut"),
    @SerialName("unavailable") Unavailable("unavailable");
}

@Serializable
data class User (
    val admin: Boolean? = null,
    val atRisk: Boolean? = null,
    val createdAt: String,
    val disabled: Boolean? = null,
    val displayName: String,
    val email: String? = null,
    val externalId: String? = null,
    val groups: List<String>? = null,
    val id: String,
    val lastSignInAt: String? = null,
    val passkeyCount: Long? = null,
    val state: String? = null,
    val username: String
)
