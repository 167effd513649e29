/* What makes the light of a lamp or of the world differ from one ray to the next: its graph, and a lamp's IES
 * profile. It is a factor on the plain light. */
#ifndef RENDER_LIGHT_EMISSION_GRAPH_H
#define RENDER_LIGHT_EMISSION_GRAPH_H

#include "render/light/light_flags.h"
#include "scene/data/ies_profile.h"
#include "shader/compile.h"

typedef struct {
    ShaderProgram program;
    uint32_t roots; /* BIT() of each ShaderRoot that is a factor */
    const ShaderCamera *camera;

    /* Of a lamp. */
    const Light *light;
    const IesProfile *profile;
    Affine world_from_lamp;
    Affine frame; /* the same with no scale */
    Vec2 uv_scale;
} EmissionGraph;

/* The factor is `constant` times `*graph`, which is NULL where nothing varies. */
typedef struct {
    const EmissionGraph *graph;
    Vec3 constant;
} EmissionFactor;

typedef struct {
    const ShaderCompiler *shaders;
    const ShaderCamera *camera;
    Isa isa;
} EmissionCompiler;

static inline int32_t emission_flags(const EmissionFactor *factor)
{
    return !factor->graph
               ? 0
               : LIGHT_GRAPH | (factor->graph->program.needs & SHADER_NEEDS_PATH ? LIGHT_READS_PATH : 0);
}

bool emission_of_lamp(const EmissionCompiler *compiler, const Light *light, EmissionFactor *factor);

/* The product of those of the `roots` that the world's graph gives. */
bool emission_of_world(const EmissionCompiler *compiler, uint32_t roots, EmissionFactor *factor);

/* The value of a graph that has no steps. */
DECLARE_KERNEL(Vec3, emission_constant, (const EmissionGraph *graph));

/* A rough mean of a lamp's factor, over the directions that it shines in. It is above 0. */
DECLARE_KERNEL(float, emission_mean, (const EmissionGraph *graph));

#endif
