/* Runs a library that parses files in a process of its own, so that a bad file cannot make it abort us, hang
 * us or pass our limits. One process serves all the files of a load, until a job fails. */
#ifndef LOAD_WORKER_WORKER_H
#define LOAD_WORKER_WORKER_H

#include "load/asset/import.h"
#include "load/worker/link.h"

/* The processor time of a job. Its memory is what is left of the import's allowance. */
enum {
    WORKER_MOST_BASE_SECONDS = 5,
    WORKER_MOST_SECONDS_PER_MEGABYTE = 5
};

typedef enum {
    WORKER_ASSIMP,
    WORKER_DRACO,
    WORKER_KIND_COUNT
} WorkerKind;

/* None runs when it is zeroed. */
typedef struct Workers {
    struct Worker *running[WORKER_KIND_COUNT];
} Workers;

void workers_stop(Workers *workers);

/* Starts a job on `size` bytes of input, which the caller then writes. NULL on failure. */
WorkerLink *worker_begin_job(Import *import, WorkerKind kind, size_t size);

/* The next message. A refusal fails the import, with `subject` for what was refused, such as "it". Gives 0
 * once the import or the link has failed. */
WorkerMessage worker_next_message(Import *import, WorkerKind kind, const char *subject);

/* A text that was written with its size, in the import's scratch memory. NULL on failure. */
const char *worker_read_text(Import *import, WorkerLink *link);

/* If the link has failed, fails the import with the reason. False if the import has failed in any way. */
bool worker_end_job(Import *import, WorkerKind kind, const char *subject);

#endif
