/* How work is run: on how many threads, with which instructions, and when to stop. Nothing here changes a
 * result.
 *
 * Every options struct in this library starts with `size`, and zero is the default of every other field:
 *
 *     tw_engine_options engine = {.size = sizeof engine, .threads = 4};
 *
 * Later versions only add fields at the end, so a program that is built today keeps working. A NULL pointer
 * to options stands for all the defaults. */
#ifndef TWEENRAY_ENGINE_H
#define TWEENRAY_ENGINE_H

#include <stdbool.h>
#include <stddef.h>

#include <tweenray/error.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TW_MOST_THREADS 4096

/* The widest vector instructions that may be used. The processor's own limit always holds too. */
typedef enum tw_isa {
    TW_ISA_BEST = 0,
    TW_ISA_BASE = 1, /* SSE2 on x86-64, NEON on ARM */
    TW_ISA_AVX2 = 2,
    TW_ISA_AVX512 = 3
} tw_isa;

typedef struct tw_engine_options {
    size_t size;
    int threads; /* the caller's own counts as one; 0 takes tw_default_threads() */
    tw_isa isa;

    /* Where simulated states are kept, so that other processes start near their frame. May be NULL. */
    const char *checkpoint_folder;

    /* Asked many times a second, from any thread and from several at once. Once it returns true, the work
     * ends with TW_CANCELLED and leaves no partial file. May be NULL. */
    bool (*is_cancelled)(void *user);
    void *user; /* for both callbacks */

    /* Hears, from any thread, of trouble that the work goes on after, such as a full disk under the
     * checkpoint folder. The warning's status is TW_OK. May be NULL. */
    void (*on_warning)(void *user, const tw_error *warning);
} tw_engine_options;

/* The cores that this process may use: the least of its CPU affinity, its cgroup's quota and its Slurm
 * allocation. */
TW_API int tw_default_threads(void);

/* The library's version, such as "1.4.2". Frames are reproducible within one version. */
TW_API const char *tw_version(void);

#ifdef __cplusplus
}
#endif

#endif
