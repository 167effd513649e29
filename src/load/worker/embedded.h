/* The workers' programs, which the build embeds, so that the program and the library find them wherever they
 * are. */
#ifndef LOAD_WORKER_EMBEDDED_H
#define LOAD_WORKER_EMBEDDED_H

#include <stddef.h>

typedef struct {
    const unsigned char *data;
    size_t size;
} EmbeddedProgram;

extern const EmbeddedProgram assimp_worker_program;
extern const EmbeddedProgram draco_worker_program;

#endif
