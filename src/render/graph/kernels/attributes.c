/* The attributes that nodes read: those that are stored, and those that follow from a mesh or a particle. */
#include "math/random.h"
#include "render/geometry/object_attribute.h"
#include "render/graph/kernels/services.h"

/* One lane's point. */
typedef struct {
    const RenderFrame *frame;
    const RenderObject *object;
    int32_t index; /* of the object */
    uint32_t primitive;
    float u;
    float v;
} AttributePoint;

static Vec4 from_vector(Vec3 v)
{
    return (Vec4){v.x, v.y, v.z, 1};
}

static Vec4 from_number(float number)
{
    return (Vec4){number, number, number, 1};
}

static Vec4 in_blender_axes(Vec3 v)
{
    return (Vec4){v.x, -v.z, v.y, 1};
}

static Vec4 unit_random(uint64_t key)
{
    return from_number((float)(key >> 40) * 0x1p-24f);
}

static bool particle_value(const AttributePoint *at, ShaderAttributeKind kind, Vec4 *value)
{
    const PointCloud *cloud = at->object->point_cloud;
    size_t particle = render_object_particle(at->object, at->primitive);
    Vec4 sphere = cloud->spheres[(size_t)at->frame->snapshot->frame_step * cloud->count + particle];
    switch (kind) {
    case SHADER_ATTRIBUTE_PARTICLE_INDEX:
        *value = from_number((float)cloud->ids[particle]);
        return true;
    case SHADER_ATTRIBUTE_PARTICLE_RANDOM:
        *value = unit_random(random_key(0, cloud->ids[particle]));
        return true;
    case SHADER_ATTRIBUTE_PARTICLE_LOCATION:
        *value = in_blender_axes(vec3(sphere.x, sphere.y, sphere.z));
        return true;
    case SHADER_ATTRIBUTE_PARTICLE_AGE:
        *value = from_number(cloud->lives[particle].age);
        return true;
    case SHADER_ATTRIBUTE_PARTICLE_LIFETIME:
        *value = from_number(cloud->lives[particle].lifetime);
        return true;
    case SHADER_ATTRIBUTE_PARTICLE_SPIN:
        *value = in_blender_axes(cloud->lives[particle].spin);
        return true;
    case SHADER_ATTRIBUTE_PARTICLE_SIZE:
        *value = from_number(sphere.w);
        return true;
    case SHADER_ATTRIBUTE_PARTICLE_VELOCITY:
        *value = in_blender_axes(cloud->velocities[particle]);
        return true;
    default:
        return false;
    }
}

/* It follows the object's name, so that it stays when other objects come and go. */
static Vec4 object_random(const AttributePoint *at)
{
    const RenderObject *object = at->object;
    uint64_t key = attribute_key(at->frame->snapshot->pose->parts.nodes.items[object->node].name);
    size_t particle = render_object_particle(object, at->primitive);
    return unit_random(random_key(key, object->point_cloud ? object->point_cloud->ids[particle] : particle));
}

static Vec3 blend_corners(const AttributePoint *at, const Vec3 corners[3])
{
    Vec3 value = vec3_add_scaled(corners[0], vec3_sub(corners[1], corners[0]), at->u);
    return vec3_add_scaled(value, vec3_sub(corners[2], corners[0]), at->v);
}

static const uint32_t *triangle_of(const AttributePoint *at)
{
    return &at->object->triangles[3 * (size_t)at->primitive];
}

static Vec4 blend_vertices(const AttributePoint *at, const Vec4 *values)
{
    const uint32_t *triangle = triangle_of(at);
    Vec3 corners[3];
    Vec3 lasts[3];
    for (int i = 0; i < 3; i++) {
        Vec4 value = values[triangle[i]];
        corners[i] = vec3(value.x, value.y, value.z);
        lasts[i] = vec3(value.w, 0, 0);
    }
    Vec3 value = blend_corners(at, corners);
    return (Vec4){value.x, value.y, value.z, blend_corners(at, lasts).x};
}

/* The mesh's own, else the direction in which u grows. */
static bool tangent_of(const AttributePoint *at, Vec4 *value)
{
    const Mesh *mesh = at->object->mesh;
    if (!mesh || (!mesh->tangents && !mesh->uvs[0])) {
        return false;
    }
    if (mesh->tangents) {
        *value = blend_vertices(at, mesh->tangents);
        return true;
    }
    const uint32_t *triangle = triangle_of(at);
    Vec3 sides[2];
    Vec2 steps[2];
    for (int i = 0; i < 2; i++) {
        Vec2 from = mesh->uvs[0][triangle[0]];
        Vec2 to = mesh->uvs[0][triangle[i + 1]];
        sides[i] = vec3_sub(mesh->positions[triangle[i + 1]], mesh->positions[triangle[0]]);
        steps[i] = (Vec2){to.x - from.x, to.y - from.y};
    }
    float winding = steps[0].x * steps[1].y - steps[0].y * steps[1].x < 0 ? -1 : 1;
    Vec3 along = vec3_sub(vec3_scale(sides[0], steps[1].y), vec3_scale(sides[1], steps[0].y));
    along = vec3_scale(vec3_normalize(along), winding);
    *value = (Vec4){along.x, along.y, along.z, -winding};
    return true;
}

/* The undeformed position, from 0 to 1 across the mesh's box. A side of no length is at 0.5. */
static Vec4 generated_of(const AttributePoint *at)
{
    const uint32_t *triangle = triangle_of(at);
    const Vec3 *positions = at->object->mesh->positions;
    const Bounds *bounds = &at->frame->graphs.mesh_bounds[at->index];
    Vec3 offset = vec3_sub(blend_corners(at, (const Vec3[]){positions[triangle[0]], positions[triangle[1]],
                                                            positions[triangle[2]]}),
                           bounds->low);
    Vec3 size = vec3_sub(bounds->high, bounds->low);
    return from_vector(vec3(size.x > 0 ? offset.x / size.x : 0.5f, size.y > 0 ? offset.y / size.y : 0.5f,
                            size.z > 0 ? offset.z / size.z : 0.5f));
}

/* A particle's tint comes before its mesh's colours. */
static bool color_of(const AttributePoint *at, Vec4 *value)
{
    const RenderObject *object = at->object;
    if (object->point_cloud && object->point_cloud->tints) {
        *value = object->point_cloud->tints[render_object_particle(object, at->primitive)];
        return true;
    }
    if (object->mesh && object->mesh->colors) {
        *value = blend_vertices(at, object->mesh->colors);
        return true;
    }
    return false;
}

static bool derived_value(const AttributePoint *at, const ShaderAttribute *attribute, Vec4 *value)
{
    const GraphTable *graphs = &at->frame->graphs;
    switch (attribute->kind) {
    case SHADER_ATTRIBUTE_STORED:
        if (attribute->key == graphs->generated_key && at->object->mesh && graphs->mesh_bounds) {
            *value = generated_of(at);
            return true;
        }
        return attribute->key == graphs->color_key && color_of(at, value);
    case SHADER_ATTRIBUTE_TANGENT:
        return tangent_of(at, value);
    case SHADER_ATTRIBUTE_OBJECT_RANDOM:
        *value = object_random(at);
        return true;
    default:
        return at->object->point_cloud && particle_value(at, attribute->kind, value);
    }
}

static Float4 uv_of(const SurfaceQuery *query, bool is_second, Float2 barycentric, Mask active, Mask *found)
{
    const SurfacePoint *point = query->point;
    Float2 corners[3] = {point->uvs[0], point->uvs[1], point->uvs[2]};
    if (is_second) {
        Float4 second[3];
        surface_point_attribute(point, query->frame->geometry, ATTRIBUTE_SECOND_UV, active, second);
        for (int i = 0; i < 3; i++) {
            corners[i] = (Float2){second[i].xyz.x, second[i].xyz.y};
        }
    }
    Float2 uv = {blend(barycentric, corners[0].x, corners[1].x, corners[2].x),
                 blend(barycentric, corners[0].y, corners[1].y, corners[2].y)};
    uv = choose2(point->is_sphere, point->uv, uv);
    *found = has_bits(point->flags, OBJECT_SPHERES | OBJECT_UVS);
    return (Float4){{keep(*found, uv.x), keep(*found, 1 - uv.y), splat(0)}, keep(*found, splat(1))};
}

Float4 serve_attribute(const ShaderPoint *point, const ShaderAttribute *attribute, Float2 barycentric,
                       Mask *found)
{
    const SurfaceQuery *query = point->context;
    const SurfacePoint *surface = query->point;
    if (attribute->kind == SHADER_ATTRIBUTE_UV || attribute->kind == SHADER_ATTRIBUTE_UV_2) {
        return uv_of(query, attribute->kind == SHADER_ATTRIBUTE_UV_2, barycentric, point->active, found);
    }
    if (attribute->kind == SHADER_ATTRIBUTE_CURVE) {
        *found = has_bits(surface->flags, OBJECT_CURVES);
        return any(*found) ? choose4(*found, surface_point_strand(surface), (Float4){0}) : (Float4){0};
    }
    Vec4 values[LANES] = {0};
    int32_t has_value[LANES] = {0};
    for (unsigned lanes = mask_bits(point->active); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        AttributePoint at = {
            query->frame,          &query->frame->geometry->objects.items[surface->object[lane]],
            surface->object[lane], (uint32_t)surface->primitive[lane],
            barycentric.x[lane],   barycentric.y[lane]};
        has_value[lane] =
            render_object_attribute(at.object, attribute->key, at.primitive, at.u, at.v, &values[lane]) ||
            derived_value(&at, attribute, &values[lane]);
    }
    Rows rows = rows_of(values, sizeof(Vec4), lane_index());
    Float4 result = load4(&rows, 0);
    *found = has_bits(load_int(has_value), 1);
    if (attribute->key == query->frame->graphs.generated_key && any(surface->is_sphere)) {
        Float3 within = scale(sub(surface->position, surface->sphere.xyz), 0.5f / surface->sphere.w);
        result = choose4(surface->is_sphere & mask_not(*found),
                         (Float4){add(within, grey(splat(0.5f))), splat(1)}, result);
        *found |= surface->is_sphere;
    }
    return result;
}
