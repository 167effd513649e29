/* Describing one body. */
#include "render/body.h"

/* The features of all the body's finishes. `blends` tells whether any heeds the alpha of vertices or
 * particles. */
static int32_t features_of(const Body *body, const Palette *palette, bool *blends)
{
    int32_t features = 0;
    size_t count = body->materials ? body->mesh->triangle_count : 1;
    for (size_t i = 0; i < count; i++) {
        const Finish *finish = &palette->finishes[body_material(body, i)];
        features |= finish->features;
        *blends |= finish->alpha_cutoff != 0;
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

static void take_mesh(Body *body, const Surface *surface, const Node *node)
{
    const Mesh *mesh = surface->mesh;
    body->mesh = mesh;
    body->triangles = mesh->triangles;
    if (body->material == NONE) {
        body->material = node->material != NONE ? node->material : mesh->material;
        body->materials = node->material != NONE ? NULL : mesh->triangle_materials;
    }
    body->flags |= body->materials ? BODY_MIXED : 0;
    body->flags |= surface->normals ? BODY_SMOOTH : 0;
    body->flags |= mesh->colors ? BODY_COLORED : 0;
    body->flags |= mesh->tangents ? BODY_TANGENTS : 0;
    body->flags |= affine_determinant(&surface->world_from_object) < 0 ? BODY_MIRRORED : 0;
}

Body body_describe(const Pose *pose, const Palette *palette, const Surface *surface, const Swarm *swarm)
{
    const Node *nodes = pose->parts.nodes.items;
    Body body = {.node = swarm ? swarm->node : surface->node, .swarm = swarm};
    const Node *node = &nodes[body.node];
    const Node *object = &nodes[node->object];
    body.material = swarm ? node->material : NONE;
    if (surface) {
        take_mesh(&body, surface, &nodes[surface->node]);
    } else {
        body.flags = BODY_SPHERES;
    }
    body.material = body.material == NONE ? DEFAULT_MATERIAL : body.material;

    bool blends = false;
    int32_t features = features_of(&body, palette, &blends);
    bool is_sheer = features & FINISH_SHEER || (swarm && has_alpha(swarm->tints, swarm->count)) ||
                    (blends && surface && has_alpha(surface->mesh->colors, surface->mesh->vertex_count));
    body.flags |= is_sheer ? BODY_SHEER : 0;
    body.flags |= features & FINISH_EMITS ? BODY_EMITS : 0;
    body.flags |= swarm && (swarm->tints || swarm->glows) ? BODY_PARTICLE : 0;
    body.flags |= node->shadow_catcher || object->shadow_catcher ? BODY_CATCHER : 0;
    if (pose->visible[body.node] && body_primitive_count(&body) > 0) {
        body.seen_by |= node->visible_to.camera && object->visible_to.camera ? RAY_CAMERA : 0;
        body.seen_by |= node->visible_to.bounce && object->visible_to.bounce ? RAY_BOUNCE : 0;
        if (node->visible_to.shadow && object->visible_to.shadow) {
            body.seen_by |= is_sheer ? RAY_SHEER_SHADOW : RAY_SHADOW;
        }
    }
    return body;
}

void body_write_vertices(const Surface *surface, const Affine *world_from_object, Vertex *vertices)
{
    const Vec2 *uvs = surface->mesh->uvs[0];
    Affine for_points = world_from_object ? *world_from_object : AFFINE_IDENTITY;
    Affine for_normals = affine_for_normals(&for_points);
    for (uint32_t i = 0; i < surface->mesh->vertex_count; i++) {
        Vertex vertex = {.position = affine_point(&for_points, surface->positions[i])};
        if (surface->normals) {
            vertex.normal = vec3_normalize(affine_vector(&for_normals, surface->normals[i]));
        }
        if (uvs) {
            vertex.u = uvs[i].x;
            vertex.v = uvs[i].y;
        }
        vertices[i] = vertex;
    }
}

Shape body_shape(const Body *body, int32_t id, int moment_count)
{
    Shape shape = {
        .id = id, .seen_by = body->seen_by, .moment_count = body->flags & BODY_MOVING ? moment_count : 1};
    if (body->flags & BODY_SPHERES) {
        shape.kind = SHAPE_SPHERES;
        shape.points = body->swarm->spheres;
        shape.point_size = sizeof(Vec4);
        shape.point_count = body->swarm->count;
    } else if (body->flags & BODY_INSTANCE) {
        shape.kind = SHAPE_INSTANCE;
        shape.prototype = body->prototype;
        shape.world_from_prototype = body->world_from_object;
    } else {
        shape.kind = SHAPE_TRIANGLES;
        shape.points = body->vertices;
        shape.point_size = sizeof(Vertex);
        shape.point_count = body->mesh->vertex_count;
        shape.triangles = body->triangles;
        shape.triangle_count = body->mesh->triangle_count;
    }
    return shape;
}
