/* The point as nodes read it: a footprint away, in its object's and the camera's space, and its attributes.
 * World space here is the scene's own. */
#ifndef SHADER_KERNELS_SPACES_H
#define SHADER_KERNELS_SPACES_H

#include "shader/kernels/arithmetic.h"
#include "shader/kernels/node.h"

/* The world has no object, so there the two spaces are the graph's world space. */
#define object_vector_to_world KERNEL(object_vector_to_world)
Float3 object_vector_to_world(const ShaderCall *call, Float3 vector);
#define world_vector_to_object KERNEL(world_vector_to_object)
Float3 world_vector_to_object(const ShaderCall *call, Float3 vector);

/* These two give unit vectors. */
#define object_normal_to_world KERNEL(object_normal_to_world)
Float3 object_normal_to_world(const ShaderCall *call, Float3 normal);
#define world_normal_to_object KERNEL(world_normal_to_object)
Float3 world_normal_to_object(const ShaderCall *call, Float3 normal);

LANE_INLINE Float3 object_origin(const ShaderCall *call)
{
    return call->point->domain == SHADER_ON_WORLD ? zero3() : call->point->object_origin;
}

/* In nodes, as in Cycles, a camera's space has z ahead. */
LANE_INLINE Axes camera_axes(const ShaderCall *call)
{
    Axes axes = splat_axes(&call->point->camera->world_from_camera);
    axes.z = negate(axes.z);
    return axes;
}

/* Two steps of a footprint's length along the triangle, at a right angle. */
#define footprint_steps KERNEL(footprint_steps)
void footprint_steps(const ShaderCall *call, Float3 steps[2]);

/* These follow the step's shift. */
#define shifted_position KERNEL(shifted_position)
Float3 shifted_position(const ShaderCall *call);
#define shifted_barycentric KERNEL(shifted_barycentric)
Float2 shifted_barycentric(const ShaderCall *call);

/* Zero where it is missing. `found` may be NULL. */
#define read_attribute KERNEL(read_attribute)
Float4 read_attribute(const ShaderCall *call, const ShaderAttribute *attribute, Mask *found);

#endif
