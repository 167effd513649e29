/* Carries what we use of Assimp's scene from the worker to Tweenray. One walk does both the sending and the
 * receiving, so that they cannot disagree. */
#ifndef LOAD_ASSIMP_TRANSFER_H
#define LOAD_ASSIMP_TRANSFER_H

#include <assimp/scene.h>

#include "load/worker/link.h"

typedef struct {
    WorkerLink *link;
    void *(*allocate)(void *context, size_t count,
                      size_t size); /* zeroed memory; NULL on the side that sends */
    void *context;
} AssimpTransfer;

/* The receiver's scene starts zeroed. Unless the link fails, all its lists are then as long as they say, and
 * its nodes name only meshes that exist. */
void assimp_transfer_scene(const AssimpTransfer *transfer, struct aiScene *scene);

#endif
