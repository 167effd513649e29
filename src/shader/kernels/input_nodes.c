/* The nodes that read the point, its object, its path or the camera. */
#include "shader/kernels/spaces.h"
#include "shader/prepared.h"

/* From the camera; the world is at no distance from it but in its direction. */
static Float3 in_camera_space(const ShaderCall *call)
{
    Axes axes = camera_axes(call);
    Float3 position = shifted_position(call);
    bool is_direction = call->point->domain == SHADER_ON_WORLD;
    return to_axes(&axes, is_direction
                              ? position
                              : sub(position, splat3(call->point->camera->world_from_camera.origin)));
}

static Float3 in_window(const ShaderCall *call)
{
    const ShaderCamera *camera = call->point->camera;
    Float3 seen = in_camera_space(call);
    Float nearness = camera->is_orthographic ? splat(1) : safe_divide(splat(1), seen.z);
    return (Float3){camera->offset.x + camera->scale.x * seen.x * nearness,
                    camera->offset.y + camera->scale.y * seen.y * nearness, splat(0)};
}

/* A face in a plane of the axes must be at exactly 0 all over, or rounding would speckle a pattern that has a
 * step there. */
LANE_INLINE Float3 without_rounding_at_zero(Float3 point)
{
    Float noise = 4e-7f * at_least(largest(absolute3(point)), 1);
    return (Float3){keep(greater(absolute(point.x), noise), point.x),
                    keep(greater(absolute(point.y), noise), point.y),
                    keep(greater(absolute(point.z), noise), point.z)};
}

/* In Blender a lamp's points stay in world space. */
static Float3 in_object_space(const ShaderCall *call)
{
    if (call->z_up && call->point->domain == SHADER_ON_LIGHT) {
        return to_graph(call, shifted_position(call));
    }
    return without_rounding_at_zero(
        world_vector_to_object(call, sub(shifted_position(call), object_origin(call))));
}

/* What has no mesh, such as a round particle or the world, has its own space in their place. */
static Float3 generated_coordinates(const ShaderCall *call, const ShaderAttribute *attribute)
{
    Mask found = no_lanes();
    Float3 generated =
        call->point->domain == SHADER_ON_WORLD ? zero3() : read_attribute(call, attribute, &found).xyz;
    return any(call->active & mask_not(found)) ? choose3(found, generated, in_object_space(call)) : generated;
}

NODE_FUNCTION(coordinates)
{
    enum {
        OBJECT,
        GENERATED,
        UV,
        NORMAL,
        CAMERA,
        WINDOW,
        REFLECTION
    };
    const PreparedCoordinates *prepared = call->step->data;
    if (wanted(call, OBJECT) && prepared->has_object) {
        Axes axes = splat_axes(&prepared->object_from_world);
        put3(call, OBJECT,
             add(from_axes(&axes, shifted_position(call)), splat3(prepared->object_from_world.origin)));
    } else if (wanted(call, OBJECT)) {
        put3(call, OBJECT, in_object_space(call));
    }
    if (wanted(call, GENERATED)) {
        bool from_instancer = option(call, 1)->flag;
        put3(call, GENERATED,
             from_instancer ? read_attribute(call, &prepared->generated, NULL).xyz
                            : generated_coordinates(call, &prepared->generated));
    }
    if (wanted(call, UV)) {
        put3(call, UV, read_attribute(call, &prepared->uv, NULL).xyz);
    }
    if (wanted(call, NORMAL)) {
        put3(call, NORMAL, world_normal_to_object(call, *call->normal));
    }
    if (wanted(call, CAMERA)) {
        put3(call, CAMERA, in_camera_space(call));
    }
    if (wanted(call, WINDOW)) {
        put3(call, WINDOW, in_window(call));
    }
    if (wanted(call, REFLECTION)) {
        Float3 incoming = call->point->incoming;
        put3(call, REFLECTION,
             to_graph(call, add_scaled(negate(incoming), *call->normal, 2 * dot(*call->normal, incoming))));
    }
}

/* The unit vector along the surface that is nearest to one in object space. */
static Float3 along_surface(const ShaderCall *call, Float3 direction)
{
    Float3 normal = *call->normal;
    return to_graph(call, cross(normal, normalize(cross(object_normal_to_world(call, direction), normal))));
}

/* Around an axis through the middle of the mesh's box. */
static Float3 radial_tangent(const ShaderCall *call, const ShaderAttribute *generated, int axis)
{
    Mask found;
    Float3 place = sub(read_attribute(call, generated, &found).xyz, grey(splat(0.5f)));
    if (any(call->active & mask_not(found))) {
        place = choose3(found, place, in_object_space(call));
    }
    Float3 around = cross(unit_axis(axis), place);
    return along_surface(call, axis == 1 ? negate(around) : around);
}

NODE_FUNCTION(geometry)
{
    enum {
        POSITION,
        NORMAL,
        TANGENT,
        TRUE_NORMAL,
        INCOMING,
        PARAMETRIC,
        BACKFACING,
        POINTINESS,
        ISLAND
    };
    const PreparedGeometry *prepared = call->step->data;
    const ShaderPoint *point = call->point;
    if (wanted(call, POSITION)) {
        put3(call, POSITION, without_rounding_at_zero(to_graph(call, shifted_position(call))));
    }
    if (wanted(call, NORMAL)) {
        put3(call, NORMAL, to_graph(call, *call->normal));
    }
    if (wanted(call, TANGENT)) {
        Mask is_curve;
        Float3 along =
            read_attribute(call, &(const ShaderAttribute){SHADER_ATTRIBUTE_CURVE, 0}, &is_curve).xyz;
        put3(call, TANGENT,
             choose3(is_curve, to_graph(call, along),
                     radial_tangent(call, &prepared->generated, call->z_up ? 2 : 1)));
    }
    if (wanted(call, TRUE_NORMAL)) {
        put3(call, TRUE_NORMAL, to_graph(call, point->true_normal));
    }
    if (wanted(call, INCOMING)) {
        put3(call, INCOMING, to_graph(call, point->incoming));
    }
    if (wanted(call, PARAMETRIC)) {
        Float2 weights = shifted_barycentric(call);
        put3(call, PARAMETRIC, (Float3){1 - weights.x - weights.y, weights.x, splat(0)});
    }
    if (wanted(call, BACKFACING)) {
        put(call, BACKFACING, one_where(point->is_backfacing));
    }
    if (wanted(call, POINTINESS)) {
        Mask found;
        Float pointiness = read_attribute(call, &prepared->pointiness, &found).xyz.x;
        put(call, POINTINESS, choose(found, pointiness, splat(0.5f)));
    }
    if (wanted(call, ISLAND)) {
        put(call, ISLAND, read_attribute(call, &prepared->island, NULL).xyz.x);
    }
}

NODE_FUNCTION(tangent)
{
    enum {
        ALONG_U = 3
    };
    const PreparedTangent *prepared = call->step->data;
    int direction = option(call, 1)->integer;
    put3(call, 0,
         direction == ALONG_U ? along_surface(call, read_attribute(call, &prepared->tangent, NULL).xyz)
                              : radial_tangent(call, &prepared->generated, direction));
}

NODE_FUNCTION(uv_map)
{
    put3(call, 0, read_attribute(call, call->step->data, NULL).xyz);
}

NODE_FUNCTION(attribute)
{
    enum {
        COLOR,
        VECTOR,
        FAC,
        ALPHA
    };
    Mask found;
    Float4 value = read_attribute(call, call->step->data, &found);
    Mask is_number = is_equal(value.xyz.x, value.xyz.y) & is_equal(value.xyz.x, value.xyz.z);
    put3(call, COLOR, value.xyz);
    put3(call, VECTOR, value.xyz);
    put(call, FAC, choose(is_number, value.xyz.x, sum(value.xyz) * (1.0f / 3)));
    put(call, ALPHA, choose(found, value.w, splat(1)));
}

NODE_FUNCTION(vertex_color)
{
    Float4 value = read_attribute(call, call->step->data, NULL);
    put3(call, 0, value.xyz);
    put(call, 1, value.w);
}

NODE_FUNCTION(object_info)
{
    enum {
        RANDOM,
        LOCATION,
        COLOR,
        ALPHA,
        INDEX
    };
    const PreparedObjectInfo *prepared = call->step->data;
    if (wanted(call, RANDOM)) {
        put(call, RANDOM, read_attribute(call, &prepared->random, NULL).xyz.x);
    }
    if (wanted(call, LOCATION)) {
        put3(call, LOCATION, to_graph(call, object_origin(call)));
    }
    if (wanted(call, COLOR) || wanted(call, ALPHA)) {
        Mask found;
        Float4 color = read_attribute(call, &prepared->color, &found);
        put3(call, COLOR, choose3(found, color.xyz, grey(splat(1))));
        put(call, ALPHA, choose(found, color.w, splat(1)));
    }
    if (wanted(call, INDEX)) {
        put(call, INDEX, read_attribute(call, &prepared->index, NULL).xyz.x);
    }
}

NODE_FUNCTION(particle_info)
{
    const ShaderNodeInfo *info = shader_node_info(SHADER_PARTICLE_INFO);
    const ShaderAttribute *attributes = call->step->data;
    for (int i = 0; i < info->output_count; i++) {
        if (!wanted(call, i)) {
            continue;
        }
        Float3 value = read_attribute(call, &attributes[i], NULL).xyz;
        if (info->outputs[i].type == SOCKET_FLOAT) {
            put(call, i, value.x);
        } else {
            put3(call, i, call->z_up ? value : y_up_from_z_up(value));
        }
    }
}

/* Fresnel's equations for unpolarised light, in the form of Walter et al. 2007. */
static Float reflectance(Float cosine, Float ratio)
{
    Float c = absolute(cosine);
    Float squared = ratio * ratio - 1 + c * c;
    Float g = safe_root(squared);
    Float a = (g - c) / (g + c);
    Float b = (c * (g + c) - 1) / (c * (g - c) + 1);
    return choose(positive(squared), 0.5f * a * a * (1 + b * b), splat(1));
}

#define LEAST_RATIO 1e-5f

NODE_FUNCTION(fresnel)
{
    Float ior = at_least(in(call, 0), LEAST_RATIO);
    Float cosine = dot(to_graph(call, call->point->incoming), in3(call, 1));
    put(call, 0, reflectance(cosine, choose(call->point->is_backfacing, 1 / ior, ior)));
}

NODE_FUNCTION(layer_weight)
{
    Float blend = in(call, 0);
    Float cosine = dot(to_graph(call, call->point->incoming), in3(call, 1));
    if (wanted(call, 0)) {
        Float ratio = at_least(1 - blend, LEAST_RATIO);
        put(call, 0, reflectance(cosine, choose(call->point->is_backfacing, ratio, 1 / ratio)));
    }
    if (wanted(call, 1)) {
        blend = clamp(blend, 0, 1 - LEAST_RATIO);
        put(call, 1,
            1 - safe_power(absolute(cosine),
                           choose(less(blend, splat(0.5f)), 2 * blend, 0.5f / (1 - blend))));
    }
}

NODE_FUNCTION(light_path)
{
    enum {
        FLAG_COUNT = 7,
        LENGTH = FLAG_COUNT,
        FIRST_DEPTH
    };
    const ShaderPath *path = &call->point->path;
    for (int i = 0; i < FLAG_COUNT; i++) {
        put(call, i, one_where(has_bits(path->flags, 1 << i)));
    }
    put(call, LENGTH, path->length);
    put(call, FIRST_DEPTH, to_float(path->depth));
    put(call, FIRST_DEPTH + 1, to_float(path->diffuse_depth));
    put(call, FIRST_DEPTH + 2, to_float(path->glossy_depth));
    put(call, FIRST_DEPTH + 3, to_float(path->transparent_depth));
    put(call, FIRST_DEPTH + 4, to_float(path->transmission_depth));
}

NODE_FUNCTION(camera_data)
{
    Float3 seen = in_camera_space(call);
    put3(call, 0, normalize(seen));
    put(call, 1, seen.z);
    put(call, 2, length(seen));
}

/* A corner's weight times the height over the opposite edge is the distance to that edge. */
NODE_FUNCTION(wireframe)
{
    const Float3 *edges = call->point->edges;
    Float2 weights = shifted_barycentric(call);
    Float3 lengths = {length(sub(edges[1], edges[0])), length(edges[1]), length(edges[0])};
    Float3 shares =
        safe_divide3(absolute3((Float3){1 - weights.x - weights.y, weights.x, weights.y}), lengths);
    Float twice_area = length(cross(edges[0], edges[1]));
    Float width = option(call, 1)->flag ? in(call, 0) * call->point->footprint : in(call, 0);
    put(call, 0, one_where(positive(twice_area) & less(smallest(shares) * twice_area, width / 2)));
}

NODE_FUNCTION(ambient_occlusion)
{
    enum {
        COLOR,
        DISTANCE,
        NORMAL,
        SAMPLES,
        INSIDE,
        ONLY_LOCAL
    };
    const ShaderServices *services = call->point->services;
    Float open = splat(1);
    if (services && services->occlusion) {
        Float3 normal = normalize(from_graph(call, in3(call, NORMAL)));
        open = services->occlusion(call->point, option(call, INSIDE)->flag ? negate(normal) : normal,
                                   at_least(in(call, DISTANCE), 0), option(call, SAMPLES)->integer,
                                   option(call, ONLY_LOCAL)->flag);
    }
    put(call, 0, open);
    put3(call, 1, scale(in3(call, COLOR), open));
}

NODE_FUNCTION(bevel)
{
    enum {
        RADIUS,
        NORMAL,
        SAMPLES
    };
    const ShaderServices *services = call->point->services;
    Float3 normal = in3(call, NORMAL);
    if (services && services->bevel) {
        Float3 rounded =
            services->bevel(call->point, at_least(in(call, RADIUS), 0), option(call, SAMPLES)->integer);
        normal = normalize(add(normal, to_graph(call, sub(rounded, call->point->normal))));
    }
    put3(call, 0, normal);
}
