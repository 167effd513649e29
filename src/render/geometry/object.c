/* Describing one object. */
#include "render/geometry/object.h"

#include "math/elementary.h"

/* The features of all the object's materials. `blends` tells whether any heeds the alpha of vertices or
 * particles. */
static int32_t features_of(const RenderObject *object, const MaterialTable *material_table, bool *blends)
{
    int32_t features = 0;
    size_t count = object->materials ? object->mesh->triangle_count : 1;
    for (size_t i = 0; i < count; i++) {
        const PackedMaterial *packed = &material_table->materials[render_object_material(object, i)];
        features |= packed->features;
        *blends |= packed->alpha_cutoff != 0;
    }
    return features;
}

static bool has_alpha(const Vec4 *colors, size_t count)
{
    for (size_t i = 0; colors && i < count; i++) {
        if (colors[i].w < 1) {
            return true;
        }
    }
    return false;
}

static void take_mesh(RenderObject *object, const Surface *surface, const Node *node)
{
    const Mesh *mesh = surface->mesh;
    object->mesh = mesh;
    object->placement = &surface->world_from_object;
    object->triangles = mesh->triangles;
    if (object->material == NONE) {
        object->material = node->material != NONE ? node->material : mesh->material;
        object->materials = node->material != NONE ? NULL : mesh->triangle_materials;
    }
    object->flags |= object->materials ? OBJECT_MIXED : 0;
    object->flags |= mesh->curves != CURVES_NONE ? OBJECT_CURVES : surface->normals ? OBJECT_SMOOTH : 0;
    object->flags |= mesh->curves == CURVES_TUBES ? OBJECT_TUBES : 0;
    object->flags |= mesh->colors ? OBJECT_COLORED : 0;
    object->flags |= mesh->uvs[0] ? OBJECT_UVS : 0;
    object->flags |= mesh->tangents ? OBJECT_TANGENTS : 0;
    object->flags |= affine_determinant(&surface->world_from_object) < 0 ? OBJECT_MIRRORED : 0;
}

static unsigned bounce_kinds(const RayVisibility *visible_to)
{
    unsigned kinds = visible_to->diffuse ? RAY_DIFFUSE : 0;
    kinds |= visible_to->glossy ? RAY_GLOSSY : 0;
    kinds |= visible_to->transmission ? RAY_TRANSMISSION : 0;
    return visible_to->bounce ? kinds : 0;
}

static RenderObject describe(const Pose *pose, const MaterialTable *material_table, const Surface *surface,
                             const PointCloud *point_cloud, int32_t material)
{
    const Node *nodes = pose->parts.nodes.items;
    RenderObject object = {.node = point_cloud ? point_cloud->node : surface->node,
                           .point_cloud = point_cloud};
    const Node *node = &nodes[object.node];
    const Node *owner = &nodes[node->object];
    const Span attributes = node->attributes.count > 0 ? node->attributes : owner->attributes;
    object.attributes = attributes.count > 0 ? &pose->parts.object_attributes.items[attributes.first] : NULL;
    object.attribute_count = (uint32_t)attributes.count;
    object.material = point_cloud ? node->material : material;
    if (surface) {
        take_mesh(&object, surface, &nodes[surface->node]);
    } else {
        object.flags = OBJECT_SPHERES;
    }
    object.material = object.material == NONE ? DEFAULT_MATERIAL : object.material;

    bool blends = false;
    int32_t features = features_of(&object, material_table, &blends);
    features &= object.flags & OBJECT_CURVES ? ~(MATERIAL_DISPLACED | MATERIAL_SUBSURFACE) : ~0;
    bool is_transparent =
        features & MATERIAL_TRANSPARENT ||
        (point_cloud && has_alpha(point_cloud->tints, point_cloud->count)) ||
        (blends && surface && has_alpha(surface->mesh->colors, surface->mesh->vertex_count));
    object.flags |= is_transparent ? OBJECT_TRANSPARENT : 0;
    object.flags |= surface && features & MATERIAL_DISPLACED ? OBJECT_DISPLACED : 0;
    object.flags |= features & MATERIAL_EMITS ? OBJECT_EMITS : 0;
    object.flags |= point_cloud && (point_cloud->tints || point_cloud->glows) ? OBJECT_PARTICLE : 0;
    object.flags |= node->shadow_catcher || owner->shadow_catcher ? OBJECT_CATCHER : 0;
    object.flags |= node->holdout || owner->holdout ? OBJECT_HOLDOUT : 0;
    if (pose->visible[object.node] && render_object_primitive_count(&object) > 0) {
        object.seen_by |= node->visible_to.camera && owner->visible_to.camera ? RAY_CAMERA : 0;
        unsigned kinds = bounce_kinds(&node->visible_to) & bounce_kinds(&owner->visible_to);
        object.seen_by |= kinds ? kinds | RAY_BOUNCE : 0;
        object.flags |=
            kinds && kinds != (RAY_DIFFUSE | RAY_GLOSSY | RAY_TRANSMISSION) ? OBJECT_SELECTIVE : 0;
        if (node->visible_to.shadow && owner->visible_to.shadow) {
            object.seen_by |= is_transparent ? RAY_TRANSPARENT_SHADOW : RAY_SHADOW;
        }
    }
    if (object.seen_by && features & MATERIAL_SUBSURFACE) {
        object.seen_by |= (unsigned)RAY_FIRST_INTERIOR << object.node % INTERIOR_BITS;
    }
    return object;
}

RenderObject render_object_describe(const Pose *pose, const MaterialTable *material_table,
                                    const Surface *surface, const PointCloud *point_cloud)
{
    return describe(pose, material_table, surface, point_cloud, NONE);
}

RenderObject render_object_describe_in(const Pose *pose, const MaterialTable *material_table,
                                       const Surface *surface, int32_t material)
{
    return describe(pose, material_table, surface, NULL, material);
}

void render_object_write_vertices(const Surface *surface, const Affine *world_from_object, Vertex *vertices)
{
    const Vec2 *uvs = surface->mesh->uvs[0];
    Affine for_points = world_from_object ? *world_from_object : AFFINE_IDENTITY;
    Affine for_normals = affine_for_normals(&for_points);
    bool has_curves = surface->mesh->curves != CURVES_NONE;
    float widening = has_curves ? (float)portable_pow(fabsf(affine_determinant(&for_points)), 1.0 / 3) : 1;
    for (uint32_t i = 0; i < surface->mesh->vertex_count; i++) {
        Vertex vertex = {.position = affine_point(&for_points, surface->positions[i])};
        if (has_curves) {
            vertex.normal = vec3_scale(vec3_normalize(affine_vector(&for_points, surface->normals[i])),
                                       widening * vec3_length(surface->normals[i]));
        } else if (surface->normals) {
            vertex.normal = vec3_normalize(affine_vector(&for_normals, surface->normals[i]));
        }
        if (uvs) {
            vertex.u = uvs[i].x;
            vertex.v = uvs[i].y;
        }
        vertices[i] = vertex;
    }
}

TraceShape render_object_shape(const RenderObject *object, int32_t id, int motion_step_count)
{
    TraceShape shape = {.id = id,
                        .seen_by = object->seen_by,
                        .motion_step_count = object->flags & OBJECT_MOVING ? motion_step_count : 1};
    if (object->flags & OBJECT_SPHERES) {
        shape.kind = SHAPE_SPHERES;
        shape.points = object->point_cloud->spheres;
        shape.point_size = sizeof(Vec4);
        shape.point_count = object->point_cloud->count;
    } else if (object->flags & OBJECT_INSTANCE) {
        shape.kind = SHAPE_INSTANCE;
        shape.prototype = object->prototype;
        shape.world_from_prototype = object->world_from_object;
    } else {
        shape.kind = object->mesh->curves != CURVES_NONE ? SHAPE_CURVES : SHAPE_TRIANGLES;
        shape.is_tube = object->mesh->curves == CURVES_TUBES;
        shape.points = object->vertices;
        shape.point_size = sizeof(Vertex);
        shape.point_count = object->mesh->vertex_count;
        shape.triangles = object->triangles;
        shape.triangle_count = object->mesh->triangle_count;
    }
    return shape;
}
