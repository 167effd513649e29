/* Meshes that are traced as instances: which they are, and their hierarchies, built once. */
#ifndef RENDER_GEOMETRY_PROTOTYPES_H
#define RENDER_GEOMETRY_PROTOTYPES_H

#include "render/geometry/object.h"

typedef struct {
    Vertex *vertices; /* object space; NULL until it is built */
    Bvh bvh;
    double frame; /* at which it was built */
} Prototype;

/* Empty when zeroed. */
typedef struct {
    size_t count;
    Prototype *items;  /* for each surface; only the first user of a mesh fills its own */
    int32_t *owners;   /* for each surface: that first user, or itself if it deforms */
    bool *is_instance; /* for each surface */
} Prototypes;

/* Decides which surfaces are instances, from what holds at every frame. False when memory runs out. */
bool prototypes_plan(Prototypes *prototypes, const Pose *pose);

/* The prototype of any surface, which is built if need be. A deforming one is refitted for each frame. */
const Prototype *prototypes_get(Prototypes *prototypes, const Pose *pose, size_t surface,
                                const TraceDevice *device, tw_error *error);

/* Builds those of the visible instances side by side. Any that it fails with are left to prototypes_get(). */
void prototypes_build_visible(Prototypes *prototypes, const Pose *pose, const TraceDevice *device);

void prototypes_free(Prototypes *prototypes);

#endif
