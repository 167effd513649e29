/* Fur: strands that grow on an object's meshes, and follow them. */
#ifndef SCENE_MODELING_FUR_H
#define SCENE_MODELING_FUR_H

#include "scene/property.h"

enum {
    FUR_MOST_STRANDS = 4000000, /* of one object */
    FUR_MOST_SEGMENTS = 16
};

typedef struct Fur {
    int32_t node;
    int32_t material; /* NONE for that of the surface under each strand */
    int32_t count;
    int32_t segments;
    int32_t tuft_size;
    int32_t seed;
    float length; /* metres, whatever the object's scale */
    float radius; /* likewise */
    float taper;
    float variation;
    float messiness;
    float clump;
    Vec3 comb; /* in the mesh's own space, at rest */
    Vec3 bend; /* in world space */
} Fur;

extern const Table FUR_TABLE;

#endif
