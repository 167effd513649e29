/* Runs another program, with no shell in between. What it prints goes to files in memory, so that it never
 * waits for us to read. */
#include "base/child.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"

enum {
    SIGNAL_STATUS_BASE = 128,
    UNKNOWN_STATUS = 255,
    READ_SIZE = 4096
};

bool child_is_installed(const char *program)
{
    const char *folders = getenv("PATH");
    for (const char *start = folders ? folders : "/bin:/usr/bin";; start++) {
        int length = (int)strcspn(start, ":");
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%.*s%s/%s", length, start, length == 0 ? "." : "", program);
        if (access(path, X_OK) == 0 && !file_is_folder(path)) {
            return true;
        }
        start += length;
        if (!*start) {
            return false;
        }
    }
}

/* In a process group of its own, so that Ctrl-C reaches us alone and we decide its end. Returns an errno. */
static int spawn(pid_t *process, const char *const *arguments, char *const *variables, const int streams[4])
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t no_signals;
    sigemptyset(&no_signals);
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &no_signals);
    int cause = posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    for (int i = 0; cause == 0 && i < 4 && streams[i] >= 0; i++) {
        cause = posix_spawn_file_actions_adddup2(&actions, streams[i], i);
    }
    if (cause == 0) {
        cause =
            posix_spawnp(process, arguments[0], &actions, &attributes, (char *const *)arguments, variables);
    }
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static void close_streams(Child *child)
{
    close(child->feed);
    close(child->printout);
    close(child->messages);
    *child = (Child){0};
}

static bool start(Child *child, const char *const *arguments, char *const *variables, ChildFiles files,
                  tw_error *error)
{
    /* A socket and not a pipe, since only a socket can be written to without the risk of a signal. */
    int ends[2] = {-1, -1};
    bool is_open = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0;
    *child = (Child){.feed = ends[0],
                     .printout = memfd_create("printout", MFD_CLOEXEC),
                     .messages = memfd_create("messages", MFD_CLOEXEC)};
    int streams[4] = {files.input == CHILD_OWN_STREAM ? ends[1] : files.input,
                      files.output == CHILD_OWN_STREAM ? child->printout : files.output, child->messages,
                      files.extra};
    int cause = is_open && child->printout >= 0 && child->messages >= 0
                    ? spawn(&child->process, arguments, variables, streams)
                    : errno;
    close(ends[1]);
    if (cause != 0) {
        close_streams(child);
        errno = cause;
        return fail_errno(error, TW_SYSTEM, arguments[0], "start it");
    }
    return true;
}

bool child_start(Child *child, const char *const *arguments, int input, int output, tw_error *error)
{
    return child_start_on(child, arguments, (ChildFiles){input, output, CHILD_OWN_STREAM}, error);
}

bool child_start_on(Child *child, const char *const *arguments, ChildFiles files, tw_error *error)
{
    return start(child, arguments, environ, files, error);
}

bool child_start_with(Child *child, const char *const *arguments, const char *const *variables,
                      tw_error *error)
{
    return start(child, arguments, (char *const *)variables,
                 (ChildFiles){CHILD_OWN_STREAM, CHILD_OWN_STREAM, CHILD_OWN_STREAM}, error);
}

bool child_send(const Child *child, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = send(child->feed, (const char *)data + done, size - done, MSG_NOSIGNAL);
        if (count < 0 && errno != EINTR) {
            return false;
        }
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

static void add_file(Text *text, int file)
{
    char block[READ_SIZE];
    ssize_t count = 0;
    for (off_t offset = 0; text && (count = pread(file, block, sizeof block, offset)) > 0; offset += count) {
        text_add_bytes(text, block, (size_t)count);
    }
}

int child_wait(Child *child, Text *printout, Text *messages)
{
    if (child->process == 0) {
        return UNKNOWN_STATUS;
    }
    shutdown(child->feed, SHUT_WR);
    int status = 0;
    pid_t ended;
    do {
        ended = waitpid(child->process, &status, 0);
    } while (ended < 0 && errno == EINTR);
    add_file(printout, child->printout);
    add_file(messages, child->messages);
    close_streams(child);
    if (ended < 0) {
        return UNKNOWN_STATUS;
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : SIGNAL_STATUS_BASE + WTERMSIG(status);
}

void child_stop(Child *child)
{
    if (child->process != 0) {
        kill(child->process, SIGKILL);
        child_wait(child, NULL, NULL);
    }
}
