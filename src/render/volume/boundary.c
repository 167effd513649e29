/* Making boundaries: a few planes where those do, and otherwise a hierarchy over the mesh. */
#include "render/volume/boundary.h"

#include "math/vector_double.h"

/* Beyond the end of every ray. */
#define WORLD_RADIUS 1e19f

typedef struct {
    Vec3 corners[3];
} BoundaryTriangle;

/* At the shutter's opening, and for an instance in its own space. */
static BoundaryTriangle triangle_of(const RenderObject *object, size_t index)
{
    BoundaryTriangle triangle;
    for (size_t i = 0; i < 3; i++) {
        triangle.corners[i] = object->vertices[object->triangles[3 * index + i]].position;
    }
    return triangle;
}

static Vec3 twice_area_of(const BoundaryTriangle *triangle)
{
    const Vec3 *corners = triangle->corners;
    return vec3_cross(vec3_sub(corners[1], corners[0]), vec3_sub(corners[2], corners[0]));
}

static bool counts(const RenderObject *object, size_t triangle, int32_t material)
{
    return material == NONE || render_object_material(object, triangle) == material;
}

bool boundary_seems_closed(const RenderObject *object, int32_t material)
{
    const double MOST_OPEN_SHARE = 1e-4;
    DVec3 total = {0};
    double area = 0;
    for (size_t i = 0; i < object->mesh->triangle_count; i++) {
        if (counts(object, i, material)) {
            BoundaryTriangle triangle = triangle_of(object, i);
            total = dvec3_add(total, dvec3_from(twice_area_of(&triangle)));
            area += vec3_length(twice_area_of(&triangle));
        }
    }
    return dvec3_length(total) < MOST_OPEN_SHARE * area;
}

/* In the world, and negative if the faces look inwards. */
static double signed_size(const RenderObject *object, int32_t material)
{
    Vec3 apex = triangle_of(object, 0).corners[0];
    double size = 0;
    for (size_t i = 0; i < object->mesh->triangle_count; i++) {
        BoundaryTriangle triangle = triangle_of(object, i);
        if (counts(object, i, material)) {
            size += vec3_dot(twice_area_of(&triangle), vec3_sub(triangle.corners[0], apex)) / 6.0;
        }
    }
    if (object->flags & OBJECT_INSTANCE) {
        return size * fabsf(affine_determinant(object->world_from_object));
    }
    return object->flags & OBJECT_MIRRORED ? -size : size;
}

float boundary_size(const RenderObject *object)
{
    return (float)fabs(signed_size(object, NONE));
}

static Vec3 corner_in_world(const RenderObject *object, size_t corner)
{
    Vec3 position = object->vertices[object->triangles[corner]].position;
    return object->flags & OBJECT_INSTANCE ? affine_point(object->world_from_object, position) : position;
}

/* False unless the whole mesh lies on one side of the triangle. */
static bool add_plane(Boundary *boundary, const RenderObject *object, size_t index)
{
    const float SAME_COSINE = 1 - 1e-6f;
    BoundaryTriangle triangle;
    for (size_t i = 0; i < 3; i++) {
        triangle.corners[i] = corner_in_world(object, 3 * index + i);
    }
    Vec3 normal = vec3_normalize(twice_area_of(&triangle));
    float ahead = 0;
    float behind = 0;
    for (size_t i = 0; i < 3 * (size_t)object->mesh->triangle_count; i++) {
        float height = vec3_dot(normal, vec3_sub(corner_in_world(object, i), triangle.corners[0]));
        ahead = max_float(ahead, height);
        behind = max_float(behind, -height);
    }
    if (!(min_float(ahead, behind) < 1e-5f * max_float(ahead, behind))) {
        return false;
    }
    normal = vec3_scale(normal, ahead < behind ? 1 : -1);
    for (int i = 0; i < boundary->plane_count; i++) {
        Vec4 known = boundary->planes[i];
        if (vec3_dot(normal, vec3(known.x, known.y, known.z)) > SAME_COSINE) {
            return true;
        }
    }
    boundary->planes[boundary->plane_count++] =
        (Vec4){normal.x, normal.y, normal.z, vec3_dot(normal, triangle.corners[0])};
    return true;
}

/* Most volumes are boxes, and a ray is clipped to one far sooner than it is traced. */
static bool take_planes(Boundary *boundary, const RenderObject *object)
{
    bool is_convex = !(object->flags & OBJECT_MOVING) && boundary->material == NONE &&
                     object->mesh->triangle_count <= BOUNDARY_MOST_PLANES;
    for (size_t i = 0; is_convex && i < object->mesh->triangle_count; i++) {
        is_convex = add_plane(boundary, object, i);
    }
    boundary->plane_count = is_convex ? boundary->plane_count : 0;
    return is_convex;
}

static void release_set(void *set)
{
    shape_set_free(set);
    free(set);
}

static bool take_tracer(Boundary *boundary, const BoundaryBuilder *builder, TraceShape *shape)
{
    const int32_t name[] = {shape->id, boundary->material, (int32_t)shape->kind, shape->motion_step_count};
    Hash key = hash_bytes(name, sizeof name);
    ShapeSet *set = retained_find(builder->kept, key);
    if (!set) {
        set = NEW(ShapeSet, 1);
        if (!set || !retained_add(builder->kept, key, set, release_set)) {
            return fail_memory(builder->error);
        }
    }
    Tracer *tracer = ARENA_NEW(builder->arena, Tracer, 1);
    if (!tracer) {
        return fail_memory(builder->error);
    }
    if (!shape_set_update(set, &builder->geometry->device, shape, 1, builder->error)) {
        return false;
    }
    tracer_add_set(tracer, set);
    boundary->tracer = tracer;
    return true;
}

bool boundary_of_mesh(Boundary *boundary, const BoundaryBuilder *builder, size_t object, int32_t material)
{
    const RenderObject *mesh = &builder->geometry->objects.items[object];
    TraceShape shape = render_object_shape(mesh, (int32_t)object, builder->geometry->motion_step_count);
    shape.seen_by = RAY_BOUNCE;
    double size = signed_size(mesh, material);
    *boundary = (Boundary){.bounds = shape_bounds(&shape),
                           .material = material,
                           .is_inside_out = size < 0,
                           .size = (float)fabs(size)};
    return take_planes(boundary, mesh) || take_tracer(boundary, builder, &shape);
}

Boundary boundary_of_box(const Affine *world_from_box, Vec3 size)
{
    Boundary boundary = {.bounds = affine_bounds(world_from_box, (Bounds){{0, 0, 0}, size}),
                         .material = NONE};
    Affine inverse = affine_inverse(world_from_box);
    for (int axis = 0; axis < 3; axis++) {
        Vec3 row = vec3(vec3_at(inverse.x, axis), vec3_at(inverse.y, axis), vec3_at(inverse.z, axis));
        float offset = vec3_at(inverse.origin, axis);
        boundary.planes[boundary.plane_count++] = (Vec4){row.x, row.y, row.z, vec3_at(size, axis) - offset};
        boundary.planes[boundary.plane_count++] = (Vec4){-row.x, -row.y, -row.z, offset};
    }
    return boundary;
}

Boundary boundary_below(float ceiling)
{
    return (Boundary){.bounds = {{-WORLD_RADIUS, -WORLD_RADIUS, -WORLD_RADIUS},
                                 {WORLD_RADIUS, min_float(ceiling, WORLD_RADIUS), WORLD_RADIUS}},
                      .material = NONE};
}
