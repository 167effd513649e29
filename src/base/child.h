/* Runs another program, with no shell in between, so that its arguments stay text. */
#ifndef BASE_CHILD_H
#define BASE_CHILD_H

#include <sys/types.h>

#include "base/error.h"
#include "base/text.h"

/* Not running when zeroed. */
typedef struct {
    pid_t process;
    int feed;     /* our end of its standard input */
    int printout; /* what it has written to standard output */
    int messages; /* and to standard error */
} Child;

enum {
    CHILD_OWN_STREAM = -1
};

/* Whether a program of this name is on the PATH. */
bool child_is_installed(const char *program);

/* `arguments` ends in NULL and starts with the program, which is looked for on the PATH. `input` and `output`
 * are open files, or CHILD_OWN_STREAM: then child_send() feeds it, and child_wait() gives what it printed. */
bool child_start(Child *child, const char *const *arguments, int input, int output, tw_error *error);

/* Each is an open file, or CHILD_OWN_STREAM. */
typedef struct {
    int input;
    int output;
    int extra; /* it finds this as file 3, unless it is CHILD_OWN_STREAM */
} ChildFiles;

bool child_start_on(Child *child, const char *const *arguments, ChildFiles files, tw_error *error);

/* The same with its own streams, and with `variables` as its environment: each "NAME=VALUE", then NULL. */
bool child_start_with(Child *child, const char *const *arguments, const char *const *variables,
                      tw_error *error);

/* False if it no longer listens; child_wait() then tells why. Never raises SIGPIPE. */
bool child_send(const Child *child, const void *data, size_t size);

/* Ends its input and waits. Returns its exit status, or 128 plus the signal that stopped it. Either text may
 * be NULL. */
int child_wait(Child *child, Text *printout, Text *messages);

/* Kills it if it is running. */
void child_stop(Child *child);

#endif
