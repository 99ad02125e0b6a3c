/*
 * A small shell in C: starts the core, registers NAME at SERVER_URL, and prints the last view.
 *
 * C has no HTTP client or authenticator of its own, so those effects are printed, one to a line, and their outputs read from
 * standard input. A real shell would also use a JSON library; this one leans on the order in which the core writes members.
 */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "passkey_core.h"

static passkey_core core;
static char *view;

static void fail(const char *why)
{
    fprintf(stderr, "%s\n", why ? why : "Out of memory.");
    exit(EXIT_FAILURE);
}

static int starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* Gives the place just after the JSON object that starts here. */
static const char *after_object(const char *at)
{
    int depth = 0, in_string = 0;
    do {
        if (in_string && *at == '\\') {
            at++;
        } else if (*at == '"') {
            in_string = !in_string;
        } else if (!in_string) {
            depth += (*at == '{') - (*at == '}');
        }
        at++;
    } while (depth > 0);
    return at;
}

static void perform_all(char *reply);

static void perform(int32_t id, const char *effect)
{
    const char *type = effect + strlen("{\"type\":\"");
    if (starts_with(type, "render\"")) {
        passkey_core_free_string(view);
        view = passkey_core_view(core);
    } else if (starts_with(type, "now\"")) {
        char output[64];
        time_t now = time(NULL);
        strftime(output, sizeof output, "{\"type\":\"time\",\"now\":\"%Y-%m-%dT%H:%M:%SZ\"}", gmtime(&now));
        perform_all(passkey_core_handle_response(core, id, output));
    } else if (starts_with(type, "readValue\"")) {
        perform_all(passkey_core_handle_response(core, id, "{\"type\":\"storedValue\"}"));
    } else if (starts_with(type, "http\"") || starts_with(type, "createPasskey\"")) {
        char *output = NULL;
        size_t size = 0;
        printf("%.*s\n", (int)(after_object(effect) - effect), effect);
        fflush(stdout);
        if (getline(&output, &size, stdin) < 0) {
            fail("No output came.");
        }
        char *reply = passkey_core_handle_response(core, id, output);
        free(output);
        perform_all(reply);
    }
    /* The program ends before any timer would, and keeps no session: other effects need nothing. */
}

/* Carries out the requests of a reply, and frees it. */
static void perform_all(char *reply)
{
    if (reply == NULL || !starts_with(reply, "{\"requests\":[")) {
        fail(reply);
    }
    for (const char *request = strchr(reply + 1, '{'); request != NULL; request = strchr(after_object(request), '{')) {
        perform((int32_t)strtol(request + strlen("{\"id\":"), NULL, 10), strchr(request + 1, '{'));
    }
    passkey_core_free_string(reply);
}

static void send_auth(const char *members, const char *text)
{
    char event[1024];
    snprintf(event, sizeof event, "{\"type\":\"auth\",\"event\":{%s:\"%s\"}}", members, text);
    perform_all(passkey_core_process_event(core, event));
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fail("Usage: register SERVER_URL NAME");
    }

    core = passkey_core_create();
    send_auth("\"type\":\"start\",\"session\":\"token\",\"serverUrl\"", argv[1]);
    send_auth("\"type\":\"register\",\"username\"", argv[2]);
    passkey_core_free(core);

    puts(view);
    passkey_core_free_string(view);
    return EXIT_SUCCESS;
}
