/* Draws points on a surface, evenly by its area at rest. More copies leave the earlier ones where they are.
 */
#include "load/modeling/scatter.h"

#include "math/random.h"
#include "math/vector_double.h"

typedef struct {
    double area_so_far;
    int32_t node;
    const Mesh *mesh;
    const uint32_t *corners;
} GroundTriangle;

typedef ARRAY(GroundTriangle) GroundTriangles;

static bool add_triangles(SceneReader *reader, const Json *json, int32_t index, GroundTriangles *triangles)
{
    const Node *node = modeling_node(reader, index);
    const Mesh *mesh = &reader->scene->meshes.items[node->mesh];
    mesh = mesh->subdivision ? &mesh->subdivision->mesh : mesh;
    if (node->skin != NONE || node->shape_weights.count > 0 || node->cloth != NONE) {
        reader_warn(reader, json,
                    "the copies stand on \"%s\" as it is at rest; they follow no skin, blend shape or cloth",
                    node->name);
    }
    Affine world_from_mesh = modeling_rest_transform(reader, index, NONE);
    /* It may be keyed to grow from nothing. */
    world_from_mesh = affine_determinant(&world_from_mesh) != 0 ? world_from_mesh : AFFINE_IDENTITY;
    double sum = triangles->count > 0 ? triangles->items[triangles->count - 1].area_so_far : 0;
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        const uint32_t *corners = mesh->triangles + 3 * (size_t)i;
        DVec3 sides[2];
        for (int k = 0; k < 2; k++) {
            sides[k] = dvec3_transform_vector(
                &world_from_mesh,
                dvec3_from(vec3_sub(mesh->positions[corners[k + 1]], mesh->positions[corners[0]])));
        }
        double area = dvec3_length(dvec3_cross(sides[0], sides[1]));
        sum += area > 0 ? area : 0;
        if (area > 0 && !ARRAY_PUSH(triangles, (GroundTriangle){sum, index, mesh, corners})) {
            return reader_fail_memory(reader);
        }
    }
    return true;
}

static void draw_point(const GroundTriangles *triangles, uint64_t key, RepeatMember *member)
{
    double wanted =
        (double)(random_key(key, 0) >> 11) * 0x1p-53 * triangles->items[triangles->count - 1].area_so_far;
    const GroundTriangle *found = triangles->items;
    for (const GroundTriangle *last = found + triangles->count - 1; found < last;) {
        const GroundTriangle *middle = found + (last - found) / 2;
        bool is_before = middle->area_so_far <= wanted;
        found = is_before ? middle + 1 : found;
        last = is_before ? last : middle;
    }
    float reach = sqrtf(random_unit(key, 1));
    float across = random_unit(key, 2);
    const float weights[] = {1 - reach, reach * (1 - across), reach * across};
    const Mesh *mesh = found->mesh;
    Vec3 corners[3];
    for (int i = 0; i < 3; i++) {
        corners[i] = mesh->positions[found->corners[i]];
        member->normal = mesh->normals
                             ? vec3_add_scaled(member->normal, mesh->normals[found->corners[i]], weights[i])
                             : member->normal;
    }
    Vec3 sides[] = {vec3_sub(corners[1], corners[0]), vec3_sub(corners[2], corners[0])};
    member->point = vec3_add_scaled(vec3_add_scaled(corners[0], sides[0], weights[1]), sides[1], weights[2]);
    member->normal =
        vec3_normalize(vec3_length(member->normal) > 0 ? member->normal : vec3_cross(sides[0], sides[1]));
    member->ground = found->node;
}

bool scatter_members(SceneReader *reader, const Json *json, const Copies *copies, const int32_t *next,
                     RepeatMember *members, size_t count)
{
    const Json *surface = json_get(json, "surface");
    if (copies->surface == NONE) {
        return reader_fail(reader, json, "scattered copies need a \"surface\"");
    }
    const Node *ground = modeling_node(reader, copies->surface);
    if (modeling_node(reader, ground->object)->copies != NONE) {
        return reader_fail(reader, surface, "\"%s\" has copies itself", ground->name);
    }
    GroundTriangles triangles = {0};
    bool ok = true;
    for (int32_t node = copies->surface;
         ok && node != NONE && modeling_belongs_to(reader, node, copies->surface); node = next[node]) {
        ok = modeling_node(reader, node)->mesh == NONE || add_triangles(reader, surface, node, &triangles);
    }
    ok = ok && (triangles.count > 0 ||
                reader_fail(reader, surface, "\"%s\" has no faces to stand on", ground->name));
    for (size_t i = 0; ok && i < count; i++) {
        draw_point(&triangles, random_key(random_key((uint64_t)copies->each.seed, RANDOM_SCATTER), i),
                   &members[i]);
    }
    free(triangles.items);
    return ok;
}
