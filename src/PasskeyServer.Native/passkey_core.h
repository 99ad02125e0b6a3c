/*
 * The client core of Passkey Server: a state machine that does no I/O. A shell sends it events, carries out the effects
 * that it requests, and draws its view.
 *
 * Text       Every string is JSON in UTF-8, ended by a zero byte.
 * Ownership  Arguments stay yours, and are not kept after the call. A returned string is yours too: release it once, with
 *            passkey_core_free_string. Strings can hold tokens, so keep them out of logs.
 * Threads    Call any function from any thread. Calls on one core take turns, and cores share nothing. Requests must be
 *            started in the order in which they were given, so most shells keep a core on one thread. No call waits for
 *            I/O or calls back.
 * Errors     Nothing is thrown. A failure is {"error":{"code":"...","detail":"..."}}, and unless the code is coreFailed,
 *            the core is as it was. A string is NULL only when memory has run out.
 * Loading    The library cannot be unloaded, and does not work in the child of a fork.
 */
#ifndef PASSKEY_CORE_H
#define PASSKEY_CORE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Names a core. It is not an address: using one that was freed gives the error unknownCore. */
typedef uint64_t passkey_core;

/* Makes a core. Gives 0 when memory has run out. */
passkey_core passkey_core_create(void);

/* Frees a core; strings that it gave stay valid. Does nothing for 0, or for a core that is already freed. */
void passkey_core_free(passkey_core core);

/* Takes a RootIntent. Gives {"requests":[{"id":1,"effect":{...}},...]}. */
char *passkey_core_process_event(passkey_core core, const char *event_json);

/* Takes the EffectOutput of the request with this id. Gives further requests; none if that request was cancelled. */
char *passkey_core_handle_response(passkey_core core, int32_t id, const char *output_json);

/* Gives the RootView. Read it after each render effect. */
char *passkey_core_view(passkey_core core);

/* Frees a string that this library gave. Does nothing for NULL. */
void passkey_core_free_string(char *text);

#ifdef __cplusplus
}
#endif

#endif
