/* Fetching the triangle or sphere of each lane. */
#include "render/geometry/kernels/surface_point.h"

/* What lanes read when they have nothing of their own. */
static const float ZEROS[16] = {0};

/* Where each lane's data lies at one moment. */
typedef struct {
    Rows corners[3];
    Rows place; /* a transform or a sphere */
} VertexSources;

LANE_INLINE void find_corners(Rows corners[3], int lane, const RenderObject *object, const Vertex *vertices,
                              int32_t primitive)
{
    const uint32_t *triangle = &object->triangles[3 * (size_t)(uint32_t)primitive];
    corners[0].of[lane] = (const float *)&vertices[triangle[0]];
    corners[1].of[lane] = (const float *)&vertices[triangle[1]];
    corners[2].of[lane] = (const float *)&vertices[triangle[2]];
}

static void find_sources(VertexSources *sources, const SurfacePoint *point, const Geometry *geometry,
                         Int motion_step)
{
    for (int lane = 0; lane < LANES; lane++) {
        const RenderObject *object = &geometry->objects.items[point->object[lane]];
        size_t at = object->flags & OBJECT_MOVING ? (size_t)motion_step[lane] : 0;
        size_t primitive = (size_t)point->primitive[lane];
        if (object->flags & OBJECT_SPHERES) {
            sources->place.of[lane] =
                (const float *)&object->point_cloud->spheres[at * object->point_cloud->count + primitive];
            sources->corners[0].of[lane] = sources->corners[1].of[lane] = sources->corners[2].of[lane] =
                ZEROS;
            continue;
        }
        bool is_instance = object->flags & OBJECT_INSTANCE;
        const Vertex *vertices = object->vertices + (is_instance ? 0 : at * object->mesh->vertex_count);
        sources->place.of[lane] = is_instance ? (const float *)&object->world_from_object[at] : ZEROS;
        find_corners(sources->corners, lane, object, vertices, point->primitive[lane]);
    }
}

LANE_INLINE void load_corners(SurfacePoint *point, const Rows corners[3])
{
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        Float4 position = load4(&corners[i], offsetof(Vertex, position));
        Float4 normal = load4(&corners[i], offsetof(Vertex, normal));
        point->corners[i] = position.xyz;
        point->normals[i] = normal.xyz;
        point->uvs[i] = (Float2){position.w, normal.w};
    }
}

LANE_INLINE Float3 reach_of(const Float3 corners[3])
{
    return maximum3(maximum3(absolute3(corners[0]), absolute3(corners[1])), absolute3(corners[2]));
}

/* A curve's radius goes by the least scale, which keeps its points within what the tracer met. */
static Float3 transform_strand(const Axes *axes, Float3 along)
{
    Float least = smallest((Float3){length(axes->x), length(axes->y), length(axes->z)});
    return scale(normalize(from_axes(axes, along)), least * length(along));
}

static void transform_instances(SurfacePoint *point, Rows transforms, Mask is_instance)
{
    for (int lane = 0; lane < LANES; lane++) {
        transforms.of[lane] = point->flags[lane] & OBJECT_INSTANCE ? transforms.of[lane] : ZEROS;
    }
    Float4 a = load4(&transforms, 0);
    Float4 b = load4(&transforms, 4 * sizeof(float));
    Float4 c = load4(&transforms, 8 * sizeof(float));
    Axes axes = {a.xyz, {a.w, b.xyz.x, b.xyz.y}, {b.xyz.z, b.w, c.xyz.x}};
    Float3 origin = {c.xyz.y, c.xyz.z, c.w};
    Float size = at_least(largest(reach_of((const Float3[]){axes.x, axes.y, axes.z})), TINY);
    Axes unit = {scale(axes.x, 1 / size), scale(axes.y, 1 / size), scale(axes.z, 1 / size)};
    Axes for_normals = {cross(unit.y, unit.z), cross(unit.z, unit.x), cross(unit.x, unit.y)};
    Float handedness = dot(unit.x, for_normals.x);

    /* Rays are carried into the instance, which mixes the rounding of all three axes. */
    Float reach = 2 * (largest(absolute3(origin)) + size * sum(reach_of(point->corners)));
    point->reach = choose3(is_instance, grey(reach), point->reach);
    for (int i = 0; i < 3; i++) {
        Float3 normal = times_sign3(normalize(from_axes(&for_normals, point->normals[i])), handedness);
        if (any(has_bits(point->flags, OBJECT_CURVES))) {
            normal = choose3(has_bits(point->flags, OBJECT_CURVES),
                             transform_strand(&axes, point->normals[i]), normal);
        }
        point->corners[i] =
            choose3(is_instance, add(from_axes(&axes, point->corners[i]), origin), point->corners[i]);
        point->normals[i] = choose3(is_instance, normal, point->normals[i]);
    }
}

static void fetch_at_motion_step(SurfacePoint *point, const Geometry *geometry, Int motion_step)
{
    VertexSources sources = {0};
    find_sources(&sources, point, geometry, motion_step);
    load_corners(point, sources.corners);
    point->reach = reach_of(point->corners);
    point->sphere = load4(&sources.place, 0);
    Mask is_instance = has_bits(point->flags, OBJECT_INSTANCE);
    if (any(is_instance)) {
        transform_instances(point, sources.place, is_instance);
    }
}

static void fetch_in_motion(SurfacePoint *point, const Geometry *geometry, Float time, Mask is_moving)
{
    Float share;
    Int motion_step = motion_step_before(time, geometry->motion_step_count, &share);
    SurfacePoint later;
    later.object = point->object;
    later.primitive = point->primitive;
    later.flags = point->flags;
    fetch_at_motion_step(point, geometry, motion_step);
    fetch_at_motion_step(&later, geometry, motion_step + 1);
    for (int i = 0; i < 3; i++) {
        point->corners[i] =
            choose3(is_moving, lerp3(point->corners[i], later.corners[i], share), point->corners[i]);
        point->normals[i] =
            choose3(is_moving, lerp3(point->normals[i], later.normals[i], share), point->normals[i]);
    }
    point->sphere = choose4(is_moving, lerp4(point->sphere, later.sphere, share), point->sphere);
    point->reach = choose3(is_moving, scale(maximum3(point->reach, later.reach), splat(2)), point->reach);
}

/* The common case: still triangles in world space, and often the same one in every lane. */
LANE_INLINE void fetch_plain(SurfacePoint *point, const Geometry *geometry, bool is_shared)
{
    Rows corners[3];
    corners[0].is_shared = corners[1].is_shared = corners[2].is_shared = is_shared;
    int count = is_shared ? 1 : LANES;
    for (int lane = 0; lane < count; lane++) {
        const RenderObject *object = &geometry->objects.items[point->object[lane]];
        find_corners(corners, lane, object, object->vertices, point->primitive[lane]);
    }
    load_corners(point, corners);
    point->reach = reach_of(point->corners);
    point->sphere = (Float4){0};
}

LANE_INLINE void fetch_materials(SurfacePoint *point, const Geometry *geometry)
{
    Rows objects;
    rows_of_few(&objects, geometry->objects.items, sizeof(RenderObject), point->object);
    Float3 words = load4(&objects, offsetof(RenderObject, material)).xyz;
    point->material = (Int)words.x;
    point->flags = (Int)words.y;
    if (any(has_bits(point->flags, OBJECT_MIXED))) {
        int32_t materials[LANES];
        for (int lane = 0; lane < LANES; lane++) {
            materials[lane] = render_object_material(&geometry->objects.items[point->object[lane]],
                                                     (size_t)point->primitive[lane]);
        }
        point->material = load_int(materials);
    }
}

void surface_point_fetch(SurfacePoint *point, const Geometry *geometry, Int object, Int primitive, Float time,
                         Mask active)
{
    if (!all(active)) {
        int stand_in = first_lane(active);
        object = choose_int(active, object, splat_int(object[stand_in]));
        primitive = choose_int(active, primitive, splat_int(primitive[stand_in]));
    }
    point->object = object;
    point->primitive = primitive;
    fetch_materials(point, geometry);
    point->is_sphere = has_bits(point->flags, OBJECT_SPHERES);

    Mask is_moving = has_bits(point->flags, OBJECT_MOVING);
    if (any(is_moving)) {
        fetch_in_motion(point, geometry, time, is_moving);
    } else if (any(has_bits(point->flags, OBJECT_SPHERES | OBJECT_INSTANCE))) {
        fetch_at_motion_step(point, geometry, splat_int(0));
    } else if (is_uniform(object) && is_uniform(primitive)) {
        fetch_plain(point, geometry, true);
    } else {
        fetch_plain(point, geometry, false);
    }
}

static const float *attribute_of(const Mesh *mesh, VertexAttribute attribute, size_t *width)
{
    *width = attribute == ATTRIBUTE_SECOND_UV ? 2 : attribute == ATTRIBUTE_REST_POSITION ? 3 : 4;
    switch (attribute) {
    case ATTRIBUTE_COLOR:
        return (const float *)mesh->colors;
    case ATTRIBUTE_TANGENT:
        return (const float *)mesh->tangents;
    case ATTRIBUTE_SECOND_UV:
        return (const float *)(mesh->uvs[1] ? mesh->uvs[1] : mesh->uvs[0]);
    default:
        return (const float *)mesh->positions;
    }
}

void surface_point_attribute(const SurfacePoint *point, const Geometry *geometry, VertexAttribute attribute,
                             Mask active, Float4 corners[3])
{
    Rows rows[3];
    rows[0].is_shared = rows[1].is_shared = rows[2].is_shared = false;
    unsigned wanted = mask_bits(active & mask_not(point->is_sphere));
    for (int lane = 0; lane < LANES; lane++) {
        const RenderObject *object = &geometry->objects.items[point->object[lane]];
        size_t width = 0;
        const float *values = wanted >> lane & 1 ? attribute_of(object->mesh, attribute, &width) : NULL;
        for (size_t i = 0; i < 3; i++) {
            rows[i].of[lane] =
                values ? values + width * object->triangles[3 * (size_t)point->primitive[lane] + i] : ZEROS;
        }
    }
    for (int i = 0; i < 3; i++) {
        corners[i] = load4(&rows[i], 0);
    }
}
