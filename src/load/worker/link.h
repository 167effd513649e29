/* The socket between Tweenray and a worker process, buffered both ways. It is compiled into both. After the
 * first failure every call does nothing and reads give zeros, so a caller may test `failed` once. */
#ifndef LOAD_WORKER_LINK_H
#define LOAD_WORKER_LINK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    LINK_BUFFER_SIZE = 1 << 16
};

typedef struct {
    int socket;
    bool failed;
    bool timed_out;
    size_t read_from; /* what is still unread of `incoming` */
    size_t read_to;
    size_t unsent;
    uint8_t incoming[LINK_BUFFER_SIZE];
    uint8_t outgoing[LINK_BUFFER_SIZE];
} WorkerLink;

/* Each job starts with these. */
typedef struct {
    uint64_t bytes;
    uint64_t seconds; /* of processor time */
} WorkerLimits;

/* Each message of a worker starts with one of these, as a number. */
typedef enum {
    WORKER_REFUSES = 1, /* a text follows, and the job is over */
    WORKER_NEEDS_FILE,  /* its name follows. The answer is whether it was found, and if so its bytes */
    WORKER_IS_DONE      /* the result follows */
} WorkerMessage;

void link_write(WorkerLink *link, const void *data, size_t size);
void link_write_number(WorkerLink *link, uint64_t number);

/* The size as a number, and then the bytes. */
void link_write_sized(WorkerLink *link, const void *data, size_t size);

/* Sends what was written. Reading does so too. */
bool link_flush(WorkerLink *link);

bool link_read(WorkerLink *link, void *data, size_t size);
uint64_t link_read_number(WorkerLink *link);

#endif
