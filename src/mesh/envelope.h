/* Skin weights from how near each vertex lies to each bone. */
#ifndef MESH_ENVELOPE_H
#define MESH_ENVELOPE_H

#include "base/error.h"
#include "mesh/polygons.h"

enum {
    MOST_MESH_INFLUENCES = 1 << 26
};

typedef struct {
    uint32_t joint;
    Vec3 head;
    Vec3 tail;
    float radius;
} Envelope;

/* Sets the mesh's influences. A weight is max(0, r − d) / r, with
 * d the distance to the bone's segment, and each vertex's are normalised. */
bool envelope_weigh(Arena *arena, Mesh *mesh, const Affine *rig_from_mesh, const Envelope *envelopes,
                    uint32_t envelope_count, tw_error *error);

#endif
