/* The spaces that nodes work in, and the nodes that move vectors within and between them. */
#include "shader/kernels/spaces.h"

/* The rows of the inverse, times the determinant. */
LANE_INLINE Axes cofactors_of(const Axes *axes)
{
    return (Axes){cross(axes->y, axes->z), cross(axes->z, axes->x), cross(axes->x, axes->y)};
}

LANE_INLINE bool has_no_object(const ShaderCall *call)
{
    return call->point->domain == SHADER_ON_WORLD;
}

Float3 object_vector_to_world(const ShaderCall *call, Float3 vector)
{
    return has_no_object(call) ? from_graph(call, vector) : from_axes(&call->point->object_axes, vector);
}

Float3 world_vector_to_object(const ShaderCall *call, Float3 vector)
{
    if (has_no_object(call)) {
        return to_graph(call, vector);
    }
    Axes cofactors = cofactors_of(&call->point->object_axes);
    return scale(to_axes(&cofactors, vector),
                 safe_divide(splat(1), dot(cofactors.x, call->point->object_axes.x)));
}

Float3 object_normal_to_world(const ShaderCall *call, Float3 normal)
{
    if (has_no_object(call)) {
        return normalize(from_graph(call, normal));
    }
    Axes cofactors = cofactors_of(&call->point->object_axes);
    return times_sign3(normalize(from_axes(&cofactors, normal)),
                       dot(cofactors.x, call->point->object_axes.x));
}

Float3 world_normal_to_object(const ShaderCall *call, Float3 normal)
{
    return normalize(has_no_object(call) ? to_graph(call, normal)
                                         : to_axes(&call->point->object_axes, normal));
}

/* The first is at a right angle to Blender's (1, 1, 1), so that a coarse bump errs the way that it does
 * there. */
void footprint_steps(const ShaderCall *call, Float3 steps[2])
{
    Float3 normal = call->point->true_normal;
    Float3 across = cross(splat3(vec3(1, 1, -1)), normal);
    Float3 other = cross(splat3(vec3(-1, 1, -1)), normal);
    across = normalize(choose3(less(squared_length(across), splat(1e-10f)), other, across));
    steps[0] = scale(across, call->point->footprint);
    steps[1] = cross(normal, steps[0]);
}

static Float3 shift_of(const ShaderCall *call)
{
    Float3 steps[2];
    footprint_steps(call, steps);
    return call->step->shift == SHIFT_X ? steps[0] : steps[1];
}

Float3 shifted_position(const ShaderCall *call)
{
    return call->step->shift == SHIFT_NONE ? call->point->position
                                           : add(call->point->position, shift_of(call));
}

Float2 shifted_barycentric(const ShaderCall *call)
{
    const ShaderPoint *point = call->point;
    if (call->step->shift == SHIFT_NONE) {
        return point->barycentric;
    }
    Float3 across = cross(point->true_normal, shift_of(call));
    Float per_area = safe_divide(splat(1), dot(point->true_normal, cross(point->edges[0], point->edges[1])));
    return (Float2){point->barycentric.x + dot(point->edges[1], across) * per_area,
                    point->barycentric.y - dot(point->edges[0], across) * per_area};
}

Float4 read_attribute(const ShaderCall *call, const ShaderAttribute *attribute, Mask *found)
{
    const ShaderServices *services = call->point->services;
    Mask has_it = no_lanes();
    Float4 value = {zero3(), splat(0)};
    if (services && services->attribute) {
        value = services->attribute(call->point, attribute, shifted_barycentric(call), &has_it);
    }
    if (found) {
        *found = has_it;
    }
    return value;
}

LANE_INLINE void turn(Float *a, Float *b, Float angle)
{
    Float2 point = cosine_and_sine(angle * (PI_F / 180));
    Float first = *a * point.x - *b * point.y;
    *b = *a * point.y + *b * point.x;
    *a = first;
}

/* About x, then y, then z; or back again. */
static Float3 turned_by_euler(const ShaderCall *call, Float3 v, int row, bool is_inverse)
{
    if (input_is(call, row, 0)) {
        return v;
    }
    Float3 angles = in3(call, row);
    if (is_inverse) {
        turn(&v.y, &v.x, angles.z);
        turn(&v.x, &v.z, angles.y);
        turn(&v.z, &v.y, angles.x);
    } else {
        turn(&v.y, &v.z, angles.x);
        turn(&v.z, &v.x, angles.y);
        turn(&v.x, &v.y, angles.z);
    }
    return v;
}

NODE_FUNCTION(mapping)
{
    enum {
        VECTOR,
        SCALE,
        ROTATION,
        LOCATION,
        TYPE
    };
    enum {
        AS_POINT,
        AS_TEXTURE,
        AS_VECTOR,
        AS_NORMAL
    };
    Float3 v = in3(call, VECTOR);
    int type = option(call, TYPE)->integer;
    if (type == AS_TEXTURE) {
        v = safe_divide3(turned_by_euler(call, sub(v, in3(call, LOCATION)), ROTATION, true),
                         in3(call, SCALE));
    } else if (type == AS_NORMAL) {
        v = normalize(turned_by_euler(call, safe_divide3(v, in3(call, SCALE)), ROTATION, false));
    } else {
        v = turned_by_euler(call, mul(v, in3(call, SCALE)), ROTATION, false);
    }
    put3(call, 0, type == AS_POINT ? add(v, in3(call, LOCATION)) : v);
}

NODE_FUNCTION(vector_rotate)
{
    enum {
        VECTOR,
        CENTER,
        AXIS,
        ANGLE,
        ROTATION,
        TYPE,
        INVERT
    };
    enum {
        AXIS_ANGLE,
        X_AXIS,
        Y_AXIS,
        Z_AXIS,
        BY_EULER
    };
    Float3 v = sub(in3(call, VECTOR), in3(call, CENTER));
    int type = option(call, TYPE)->integer;
    if (type == BY_EULER) {
        v = turned_by_euler(call, v, ROTATION, option(call, INVERT)->flag);
    } else {
        Float3 axis = type == AXIS_ANGLE ? normalize(in3(call, AXIS)) : unit_axis(type - X_AXIS);
        Float2 point =
            cosine_and_sine(in(call, ANGLE) * (option(call, INVERT)->flag ? -PI_F / 180 : PI_F / 180));
        Float3 turned = add_scaled(add_scaled(v, reject(v, axis), point.x - 1), cross(axis, v), point.y);
        v = choose3(positive(squared_length(axis)), turned, v);
    }
    put3(call, 0, add(v, in3(call, CENTER)));
}

NODE_FUNCTION(vector_transform)
{
    enum {
        VECTOR,
        TYPE,
        FROM,
        TO
    };
    enum {
        AS_VECTOR,
        AS_POINT,
        AS_NORMAL
    };
    enum {
        WORLD,
        OBJECT,
        CAMERA
    };
    int type = option(call, TYPE)->integer;
    int from = option(call, FROM)->integer;
    int to = option(call, TO)->integer;
    Axes camera = camera_axes(call);
    const Float3 origins[] = {zero3(), object_origin(call),
                              splat3(call->point->camera->world_from_camera.origin)};
    Float3 v = in3(call, VECTOR);
    if (from != to) {
        v = from == WORLD       ? from_graph(call, v)
            : from == CAMERA    ? from_axes(&camera, v)
            : type == AS_NORMAL ? object_normal_to_world(call, v)
                                : object_vector_to_world(call, v);
        v = type == AS_POINT ? add(v, sub(origins[from], origins[to])) : v;
        v = to == WORLD         ? to_graph(call, v)
            : to == CAMERA      ? to_axes(&camera, v)
            : type == AS_NORMAL ? world_normal_to_object(call, v)
                                : world_vector_to_object(call, v);
    }
    put3(call, 0, type == AS_NORMAL ? normalize(v) : v);
}
