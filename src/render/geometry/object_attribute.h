/* Looks up named attributes at a point of an object. */
#ifndef RENDER_GEOMETRY_OBJECT_ATTRIBUTE_H
#define RENDER_GEOMETRY_OBJECT_ATTRIBUTE_H

#include "render/geometry/object.h"

/* Looks in the mesh, then in the instance, then in the object; false if none has it. `u` and `v` weigh the
 * triangle's second and third vertices. One number comes as (x, x, x, 1), two as (x, y, 0, 1) and three as
 * (x, y, z, 1). */
bool render_object_attribute(const RenderObject *object, AttributeKey key, uint32_t primitive, float u,
                             float v, Vec4 *value);

#endif
