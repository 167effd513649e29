/* What any material does at a point, whether it has a graph or not. */
#ifndef RENDER_GRAPH_KERNELS_GRAPH_MATERIAL_H
#define RENDER_GRAPH_KERNELS_GRAPH_MATERIAL_H

#include "render/closure/kernels/lobe_set.h"
#include "render/graph/kernels/surface_query.h"

/* As material_at_point(), for the materials that have no closures. */
#define graph_values KERNEL(graph_values)
void graph_values(MaterialValues *values, const SurfaceQuery *query, Mask active);

/* Adds the lobes of materials that have closures. `runs` are the lanes of MATERIAL_SCATTERING_GRAPH. */
#define graph_add_lobes KERNEL(graph_add_lobes)
void graph_add_lobes(LobeSet *set, const SurfaceQuery *query, Mask runs, Mask active);

/* As emission_at_point(). As in Cycles, the camera sees negative light too; it lights nothing. */
#define graph_emission KERNEL(graph_emission)
Float3 graph_emission(const SurfaceQuery *query, Mask active);

/* What an absorbing material takes from light: halvings for each metre. */
#define graph_absorption KERNEL(graph_absorption)
Float3 graph_absorption(const SurfaceQuery *query, Int material, Float3 otherwise, Mask active);

/* A surface is there with the chance `alpha`. Where it is, its closures let some light pass. */
typedef struct {
    Float alpha;
    Mask has_closures; /* else the next two are not set */
    Float3 passed;
    Float other_weight; /* of all closures but the transparent ones */
} Transparency;

#define graph_transparency KERNEL(graph_transparency)
Transparency graph_transparency(const SurfaceQuery *query, Mask active);

/* As alpha_at_point(): it leaves out what closures let pass. */
#define graph_alpha KERNEL(graph_alpha)
Float graph_alpha(const SurfaceQuery *query, Mask active);

#endif
