/* A tube along a path, of which any stretch may be shown. */
#ifndef SCENE_MODELING_PATH_TUBE_H
#define SCENE_MODELING_PATH_TUBE_H

#include "math/arc_path.h"
#include "scene/property.h"

typedef enum {
    TUBE_CAPS_FLAT,
    TUBE_CAPS_ROUND,
    TUBE_CAPS_NONE
} TubeCaps;

typedef struct PathTube {
    int32_t node;
    ITEMS(Vec3) points;
    int32_t along; /* a node whose path has the points instead */
    TubeCaps caps;
    ArcSpline interpolation;
    bool closed;
    float radius;
    float start; /* shares of the length */
    float end;
    int32_t segments;
    int32_t rings;

    const struct TubeCourse *course; /* found at load */
} PathTube;

extern const Table PATH_TUBE_TABLE;

#endif
