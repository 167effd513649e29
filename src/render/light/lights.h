/* Everything that gives light in one frame, but for the sky. */
#ifndef RENDER_LIGHT_LIGHTS_H
#define RENDER_LIGHT_LIGHTS_H

#include "render/geometry/geometry.h"
#include "render/light/sky.h"

typedef struct {
    size_t sun_count;
    Sun *suns;
    bool has_wide_sun;
    int32_t sun_flags; /* every LightFlag that some sun has */

    Lamp *lamps;            /* [light * lamp_motion_steps + motion_step] */
    int lamp_motion_steps;  /* 1 if no lamp changes while the shutter is open */
    size_t wide_lamp_count; /* those that a ray can meet */
    int32_t lamp_flags;
    EmissionFactor *factors; /* for each light */
    bool has_other_bulbs;    /* than balls */

    LightTree tree;
    int32_t *first_ranks; /* for each object: where its primitives start in `ranks`, or NONE if none is in the
                             tree */
    int32_t *ranks;       /* a primitive's place in the tree's sources, or NONE */
} Lights;

/* The lights live in the compiler's arena. The sky's sun, if it has one, joins the others. */
bool lights_build(Lights *lights, const Snapshot *snapshot, const Geometry *geometry,
                  const MaterialTable *material_table, const Sky *sky, const EmissionCompiler *compiler);

#endif
