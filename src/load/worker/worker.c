/* Starts worker processes, and says why one has failed. A worker is a program of its own and no fork of this
 * one, whose other threads may hold locks. */
#include "load/worker/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

#include "base/child.h"
#include "load/worker/embedded.h"

/* Linux wants it from 6.3 on, and refuses it before. */
#ifndef MFD_EXEC
#define MFD_EXEC 0x10U
#endif

enum {
    STATUS_NOT_LOADED = 127, /* the dynamic linker's */
    STATUS_OF_SIGNALS = 128,
    /* A worker that waits for ever takes no processor time, so it also gets this many times as long by the
     * clock. */
    WAITING_FACTOR = 60
};

typedef struct Worker {
    Child child;
    WorkerLimits limits;
    WorkerLink link;
} Worker;

static const struct {
    const char *library;
    const EmbeddedProgram *program;
} KINDS[WORKER_KIND_COUNT] = {
    [WORKER_ASSIMP] = {"Assimp", &assimp_worker_program}, [WORKER_DRACO] = {"Draco", &draco_worker_program}};

/* A file in memory, whose number lies above those of the child's own streams; or -1 with errno. */
static int store_program(const EmbeddedProgram *program)
{
    int first = memfd_create("tweenray-worker", MFD_CLOEXEC | MFD_EXEC);
    first = first < 0 && errno == EINVAL ? memfd_create("tweenray-worker", MFD_CLOEXEC) : first;
    if (first < 0) {
        return -1;
    }
    bool is_written = write(first, program->data, program->size) == (ssize_t)program->size;
    int file = is_written ? fcntl(first, F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : -1;
    int cause = errno;
    close(first);
    errno = cause;
    return file;
}

static Worker *start(Import *import, WorkerKind kind)
{
    Worker *worker = NEW(Worker, 1);
    if (!worker) {
        (void)import_fail_memory(import);
        return NULL;
    }
    int file = store_program(KINDS[kind].program);
    char path[sizeof "/proc/self/fd/2147483647" + 1];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    tw_error error;
    bool ok = file >= 0 ? child_start(&worker->child, (const char *const[]){path, NULL}, CHILD_OWN_STREAM,
                                      CHILD_OWN_STREAM, &error)
                        : fail_errno(&error, TW_SYSTEM, NULL, "store its program");
    if (file >= 0) {
        close(file);
    }
    if (!ok) {
        error_set(
            import_first_error(import), TW_SYSTEM, (Location){.file = import->file->path},
            "%s reads it in a child process, which needs /proc and the right to run a file in memory: %s",
            KINDS[kind].library, error.message);
        free(worker);
        return NULL;
    }
    worker->link.socket = worker->child.feed;
    return worker;
}

static void stop(Worker **worker)
{
    if (*worker) {
        child_stop(&(*worker)->child);
        free(*worker);
        *worker = NULL;
    }
}

void workers_stop(Workers *workers)
{
    for (int kind = 0; kind < WORKER_KIND_COUNT; kind++) {
        stop(&workers->running[kind]);
    }
}

WorkerLink *worker_begin_job(Import *import, WorkerKind kind, size_t size)
{
    Worker **running = &import->workers->running[kind];
    *running = *running ? *running : start(import, kind);
    Worker *worker = *running;
    if (!worker) {
        return NULL;
    }
    worker->limits = (WorkerLimits){import->allowance, WORKER_MOST_BASE_SECONDS +
                                                           (size * WORKER_MOST_SECONDS_PER_MEGABYTE >> 20)};
    struct timeval patience = {.tv_sec = (time_t)worker->limits.seconds * WAITING_FACTOR};
    setsockopt(worker->link.socket, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(worker->link.socket, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    link_write(&worker->link, &worker->limits, sizeof worker->limits);
    return &worker->link;
}

const char *worker_read_text(Import *import, WorkerLink *link)
{
    uint64_t size = link_read_number(link);
    char *text = IMPORT_SCRATCH(import, char, size < SIZE_MAX ? size + 1 : size);
    return text && link_read(link, text, size) ? text : NULL;
}

static void refuse(Import *import, WorkerKind kind, const char *subject, const char *cause)
{
    const Worker *worker = import->workers->running[kind];
    if (strstr(cause, "bad_alloc")) {
        (void)import_fail(import, "%s cannot read %s in %zu MB of memory, the limit for a file of this size",
                          KINDS[kind].library, subject, (size_t)(worker->limits.bytes >> 20));
        return;
    }
    size_t length = strcspn(cause, "\r\n");
    while (length > 0 && (cause[length - 1] == '.' || cause[length - 1] == ' ')) {
        length--;
    }
    (void)import_fail(import, "%s cannot read %s: %.*s", KINDS[kind].library, subject, (int)length, cause);
}

WorkerMessage worker_next_message(Import *import, WorkerKind kind, const char *subject)
{
    WorkerLink *link = &import->workers->running[kind]->link;
    uint64_t message = import->failed ? 0 : link_read_number(link);
    if (message == WORKER_NEEDS_FILE || message == WORKER_IS_DONE) {
        return (WorkerMessage)message;
    }
    const char *cause = message == WORKER_REFUSES ? worker_read_text(import, link) : NULL;
    if (cause) {
        refuse(import, kind, subject, cause);
    }
    link->failed = true;
    return 0;
}

/* A worker that has ended keeps its status when it is killed. */
static void explain_end(Import *import, WorkerKind kind, const char *subject)
{
    Worker *worker = import->workers->running[kind];
    const char *library = KINDS[kind].library;
    Text messages = {0};
    kill(worker->child.process, SIGKILL);
    int status = child_wait(&worker->child, NULL, &messages);
    const char *said = messages.data ? messages.data : "";
    if (status == STATUS_NOT_LOADED) {
        const char *colon = strstr(said, ": ");
        said = colon ? colon + 2 : said;
        error_set(import_first_error(import), TW_SYSTEM, (Location){.file = import->file->path},
                  "it needs the %s library: %.*s", library, (int)strcspn(said, "\n"), said);
    } else if (status == STATUS_OF_SIGNALS + SIGXCPU || worker->link.timed_out) {
        (void)import_fail(import, "%s cannot read %s in %zu seconds, the limit for a file of this size",
                          library, subject, (size_t)worker->limits.seconds);
    } else {
        refuse(import, kind, subject,
               strstr(said, "bad_alloc") ? said : "the library crashed; the file is probably damaged");
    }
    free(messages.data);
}

bool worker_end_job(Import *import, WorkerKind kind, const char *subject)
{
    Worker **running = &import->workers->running[kind];
    if ((*running)->link.failed && !import->failed) {
        explain_end(import, kind, subject);
    }
    if (import->failed) {
        stop(running);
    }
    return !import->failed;
}
