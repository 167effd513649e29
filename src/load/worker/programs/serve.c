/* A worker's loop, and its limits. */
#include "load/worker/programs/serve.h"

#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

/* What is kept after a job counts against the next one's limit. But Assimp fills a buffer of 16 MB for each
 * OBJ file, and new pages for it would take far longer than a small file does. */
enum {
    MOST_KEPT_BYTES = 64 << 20
};

/* Only the soft limit, so that the next job can raise it again. */
static bool set_limit(unsigned resource, uint64_t value)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0) {
        return false;
    }
    limit.rlim_cur = value < limit.rlim_max ? value : limit.rlim_max;
    return setrlimit(resource, &limit) == 0;
}

int serve(const char *name, void (*work)(WorkerLink *link))
{
    static WorkerLink link = {.socket = STDIN_FILENO};
    prctl(PR_SET_NAME, name);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGXCPU, SIG_DFL);
    closefrom(STDERR_FILENO + 1);
    set_limit(RLIMIT_CORE, 0);
    for (WorkerLimits limits; link_read(&link, &limits, sizeof limits);) {
        uint64_t used = (uint64_t)(clock() / CLOCKS_PER_SEC) + 1;
        if (!set_limit(RLIMIT_DATA, limits.bytes) || !set_limit(RLIMIT_CPU, used + limits.seconds)) {
            return EXIT_FAILURE;
        }
        work(&link);
        link_flush(&link);
        if (mallinfo2().arena > MOST_KEPT_BYTES) {
            malloc_trim(0);
        }
    }
    return EXIT_SUCCESS;
}

void serve_refusal(WorkerLink *link, const char *cause)
{
    link_write_number(link, WORKER_REFUSES);
    link_write_sized(link, cause, strlen(cause));
}

void serve_end_without_memory(void)
{
    fputs("bad_alloc\n", stderr);
    _exit(EXIT_FAILURE);
}

uint8_t *serve_read_sized(WorkerLink *link, size_t *size)
{
    *size = link_read_number(link);
    uint8_t *bytes = malloc(*size + 1);
    if (!bytes) {
        serve_end_without_memory();
    }
    link_read(link, bytes, *size);
    bytes[*size] = 0;
    return bytes;
}
