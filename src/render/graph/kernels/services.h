/* What nodes ask of the renderer at a surface. The context of their ShaderPoint is a SurfaceQuery. */
#ifndef RENDER_GRAPH_KERNELS_SERVICES_H
#define RENDER_GRAPH_KERNELS_SERVICES_H

#include "render/graph/kernels/surface_query.h"
#include "shader/kernels/run.h"

#define serve_attribute KERNEL(serve_attribute)
Float4 serve_attribute(const ShaderPoint *point, const ShaderAttribute *attribute, Float2 barycentric,
                       Mask *found);

#define serve_occlusion KERNEL(serve_occlusion)
Float serve_occlusion(const ShaderPoint *point, Float3 normal, Float distance, int samples, bool only_local);

#define serve_bevel KERNEL(serve_bevel)
Float3 serve_bevel(const ShaderPoint *point, Float radius, int samples);

#endif
