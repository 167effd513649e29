/* The nodes that tilt or move a surface. */
#include "shader/kernels/spaces.h"
#include "shader/prepared.h"

/* Turns a normal towards the triangle's until the mirror image of the ray just clears the surface. In the
 * plane of the two, that is a quadratic equation in the square of the normal's height. */
static Float3 with_valid_reflection(const ShaderCall *call, Float3 normal)
{
    Float3 up = to_graph(call, call->point->true_normal);
    Float3 incoming = to_graph(call, call->point->incoming);
    Float height = dot(incoming, up);
    Float least = at_most(0.9f * height, 0.01f);
    Mask is_below = less(2 * dot(normal, incoming) * dot(normal, up) - height, least);
    if (!any(is_below)) {
        return normal;
    }
    Float3 side = normalize(reject(normal, up));
    Float across = dot(incoming, side);
    Float a = across * across + height * height;
    Float half_b = a + height * least;
    Float root = safe_root(half_b * half_b - a * square(least + height));
    Float squared = saturate(safe_divide(half_b + choose(negative(across), root, -root), 2 * a));
    return choose3(is_below, add_scaled(scale(up, square_root(squared)), side, square_root(1 - squared)),
                   normal);
}

/* The surface gradient of Mikkelsen 2010, from the heights a footprint away. */
NODE_FUNCTION(bump)
{
    enum {
        HEIGHT,
        HEIGHT_X,
        HEIGHT_Y,
        DISTANCE,
        STRENGTH,
        NORMAL,
        INVERT,
        KEEP_REFLECTION
    };
    Float3 steps[2];
    footprint_steps(call, steps);
    Float3 normal = in3(call, NORMAL);
    Float3 first = to_graph(call, steps[0]);
    Float3 across_y = cross(to_graph(call, steps[1]), normal);
    Float3 across_x = cross(normal, first);
    Float area = dot(first, across_y);
    Float3 gradient = add_scaled(scale(across_y, in(call, HEIGHT_X) - in(call, HEIGHT)), across_x,
                                 in(call, HEIGHT_Y) - in(call, HEIGHT));
    Float depth = option(call, INVERT)->flag ? in(call, DISTANCE) : -in(call, DISTANCE);
    Float3 tilted = normalize(add_scaled(normal, gradient, safe_divide(depth, area)));
    normal = normalize(lerp3(normal, tilted, at_least(in(call, STRENGTH), 0)));
    put3(call, 0, option(call, KEEP_REFLECTION)->flag ? with_valid_reflection(call, normal) : normal);
}

LANE_INLINE Float3 facing_ray(const ShaderCall *call, Float3 v)
{
    return choose3(call->point->is_backfacing, negate(v), v);
}

NODE_FUNCTION(normal_map)
{
    enum {
        COLOR = 1,
        STRENGTH,
        SPACE,
        MIXES
    };
    enum {
        IN_TANGENT,
        IN_OBJECT,
        IN_WORLD,
        IN_BLENDER_OBJECT,
        IN_BLENDER_WORLD
    };
    const PreparedTangent *prepared = call->step->data;
    int space = option(call, SPACE)->integer;
    Float3 v = sub(scale(in3(call, COLOR), splat(2)), grey(splat(1)));
    Float strength = in(call, STRENGTH);
    Mask is_known = call->active;
    if (space == IN_TANGENT) {
        if (!option(call, MIXES)->integer) {
            v = (Float3){v.x * strength, v.y * strength, lerp(splat(1), v.z, saturate(strength))};
            strength = splat(1);
        }
        Float4 tangent = read_attribute(call, &prepared->tangent, &is_known);
        Float3 normal = world_normal_to_object(call, facing_ray(call, call->point->normal));
        v = from_axes(&(Axes){tangent.xyz, scale(cross(normal, tangent.xyz), tangent.w), normal}, v);
    } else if (space >= IN_BLENDER_OBJECT) {
        v = (Float3){v.x, -v.y, -v.z};
    }
    bool is_world = space == IN_WORLD || space == IN_BLENDER_WORLD;
    v = facing_ray(call, is_world ? normalize(v) : to_graph(call, object_normal_to_world(call, v)));
    Float3 plain = to_graph(call, *call->normal);
    v = normalize(lerp3(plain, v, at_least(strength, 0)));
    put3(call, 0, choose3(is_known & positive(squared_length(v)), v, plain));
}

NODE_FUNCTION(displacement)
{
    enum {
        HEIGHT,
        MIDLEVEL,
        SCALE,
        NORMAL,
        IS_WORLD
    };
    Float3 direction = in3(call, NORMAL);
    if (!option(call, IS_WORLD)->integer) {
        direction = to_graph(
            call, object_vector_to_world(call, world_normal_to_object(call, from_graph(call, direction))));
    }
    put3(call, 0, scale(direction, (in(call, HEIGHT) - in(call, MIDLEVEL)) * in(call, SCALE)));
}

NODE_FUNCTION(vector_displacement)
{
    enum {
        VECTOR = 1,
        MIDLEVEL,
        SCALE,
        SPACE
    };
    enum {
        IN_TANGENT,
        IN_OBJECT,
        IN_WORLD
    };
    const PreparedTangent *prepared = call->step->data;
    int space = option(call, SPACE)->integer;
    Float3 v = scale(sub(in3(call, VECTOR), grey(in(call, MIDLEVEL))), in(call, SCALE));
    if (space == IN_TANGENT) {
        Float4 tangent = read_attribute(call, &prepared->tangent, NULL);
        Float3 normal = world_normal_to_object(call, *call->normal);
        v = from_axes(&(Axes){tangent.xyz, normal, scale(normalize(cross(normal, tangent.xyz)), tangent.w)},
                      v);
    }
    put3(call, 0, space == IN_WORLD ? v : to_graph(call, object_vector_to_world(call, v)));
}
