/* Hashes of the things that a snapshot shows. */
#include "sequence/digest.h"

#include <string.h>

#include "render/geometry/fur_objects.h"
#include "scene/modeling/fur.h"
#include "scene/property_hash.h"
#include "scene/shader/graph_values.h"

typedef struct {
    const Mesh *mesh; /* as drawn; NULL if no surface shows it */
    Hash hash;
    ARRAY(int32_t) materials; /* in order of first use */
} MeshDigest;

struct SceneHasher {
    const Scene *scene;
    const Pose *pose;        /* during a call */
    MeshDigest *meshes;      /* for each of the scene's */
    Hash *materials;         /* likewise */
    Hash *furs;              /* likewise, with their materials and all the meshes that share their strands */
    SurfaceDigest *surfaces; /* NULL until the meshes are read */
};

enum {
    SURFACES_PER_TASK = 4
};

SceneHasher *scene_hasher_create(const Scene *scene, tw_error *error)
{
    SceneHasher *hasher = NEW(SceneHasher, 1);
    if (hasher) {
        *hasher = (SceneHasher){.scene = scene,
                                .meshes = NEW(MeshDigest, scene->meshes.count),
                                .materials = NEW(Hash, scene->parts.materials.count),
                                .furs = NEW(Hash, scene->parts.furs.count)};
    }
    if (!hasher || !hasher->meshes || !hasher->materials || !hasher->furs) {
        scene_hasher_destroy(hasher);
        (void)fail_memory(error);
        return NULL;
    }
    return hasher;
}

void scene_hasher_destroy(SceneHasher *hasher)
{
    if (!hasher) {
        return;
    }
    for (size_t i = 0; hasher->meshes && i < hasher->scene->meshes.count; i++) {
        free(hasher->meshes[i].materials.items);
    }
    free(hasher->meshes);
    free(hasher->materials);
    free(hasher->furs);
    free(hasher->surfaces);
    free(hasher);
}

static void add_array(Hash *hash, const void *items, size_t count, size_t size)
{
    hash_add(hash, items, items ? count * size : 0);
}

/* A node may work in the space of an object that is not drawn. */
static void add_named_objects(Hash *hash, const Pose *pose, const ShaderGraph *graph)
{
    for (int32_t i = 0; graph && i < graph->node_count; i++) {
        const ShaderNode *node = &graph->nodes[i];
        for (int32_t k = 0; k < node->values.count; k++) {
            const ShaderValue *value = &pose->parts.shader_values.items[node->values.first + k];
            if (shader_value_row(node->type, k)->type == PROPERTY_NODE && value->integer != NONE) {
                HASH_ADD(hash, pose->world_from_node[value->integer]);
            }
        }
    }
}

static Hash digest_record(const Pose *pose, const Table *table, const void *record)
{
    Hash hash = {0};
    add_named_objects(&hash, pose, graph_of(table, record));
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        if (walk.row->type != PROPERTY_NAME && walk.row->type != PROPERTY_OWNER) {
            property_hash(&hash, pose->scene, &pose->parts, walk.row, (const char *)record + walk.offset);
        }
    }
    return hash;
}

Hash digest_part(const Pose *pose, PartKind kind, int32_t index)
{
    return digest_record(pose, part_table(kind), parts_get(&pose->parts, kind, index));
}

Hash digest_world(const Pose *pose)
{
    const Table *table = property_table(table_find(part_table(PART_SETTINGS), "world", NULL));
    return digest_record(pose, table, &pose->parts.settings.world);
}

Hash digest_point_cloud(const PointCloud *point_cloud, int motion_step_count)
{
    Hash hash = {0};
    size_t places = point_cloud->count * (size_t)motion_step_count;
    add_array(&hash, point_cloud->spheres, places, sizeof(Vec4));
    add_array(&hash, point_cloud->orientations, places, sizeof(Quat));
    add_array(&hash, point_cloud->tints, point_cloud->count, sizeof(Vec4));
    add_array(&hash, point_cloud->glows, point_cloud->count, sizeof(float));
    if (point_cloud->temperatures) {
        add_array(&hash, point_cloud->temperatures, point_cloud->count, sizeof(float));
    }
    if (point_cloud->instance_surface != NONE) {
        HASH_ADD(&hash, point_cloud->instance_scale);
    }
    return hash;
}

/* Lists the mesh's materials, and hashes each run of triangles by its material's place in that list.
 * `places` has a zero for each material of the scene, before and after. */
static bool list_materials(MeshDigest *digest, uint32_t *places)
{
    const Mesh *mesh = digest->mesh;
    const int32_t *materials = mesh->triangle_materials ? mesh->triangle_materials : &mesh->material;
    uint32_t count = mesh->triangle_materials ? mesh->triangle_count : 1;
    bool ok = true;
    for (uint32_t i = 0; ok && i < count; i++) {
        if (i > 0 && materials[i] == materials[i - 1]) {
            continue;
        }
        int32_t material = materials[i] == NONE ? DEFAULT_MATERIAL : materials[i];
        if (places[material] == 0) {
            ok = ARRAY_PUSH(&digest->materials, material);
            places[material] = (uint32_t)digest->materials.count;
        }
        const uint32_t run[2] = {i, places[material]};
        HASH_ADD(&digest->hash, run);
    }
    for (size_t i = 0; i < digest->materials.count; i++) {
        places[digest->materials.items[i]] = 0;
    }
    return ok;
}

static void hash_mesh(void *context, size_t index, int worker)
{
    (void)worker;
    MeshDigest *digest = &((SceneHasher *)context)->meshes[index];
    const Mesh *mesh = digest->mesh;
    if (!mesh) {
        return;
    }
    add_array(&digest->hash, mesh->triangles, mesh->triangle_count, 3 * sizeof(uint32_t));
    add_array(&digest->hash, mesh->positions, mesh->vertex_count, sizeof(Vec3));
    add_array(&digest->hash, mesh->normals, mesh->vertex_count, sizeof(Vec3));
    add_array(&digest->hash, mesh->tangents, mesh->vertex_count, sizeof(Vec4));
    add_array(&digest->hash, mesh->colors, mesh->vertex_count, sizeof(Vec4));
    for (int set = 0; set < MESH_UV_SETS; set++) {
        add_array(&digest->hash, mesh->uvs[set], mesh->vertex_count, sizeof(Vec2));
    }
}

static MeshDigest *mesh_of(const SceneHasher *hasher, const Surface *surface)
{
    return &hasher->meshes[hasher->scene->parts.nodes.items[surface->node].mesh];
}

static bool read_meshes(SceneHasher *hasher, Pool *pool)
{
    const Pose *pose = hasher->pose;
    for (size_t i = 0; i < pose->surface_count; i++) {
        mesh_of(hasher, &pose->surfaces[i])->mesh = pose->surfaces[i].mesh;
    }
    uint32_t *places = NEW(uint32_t, pose->parts.materials.count);
    bool ok = places != NULL;
    for (size_t i = 0; ok && i < hasher->scene->meshes.count; i++) {
        MeshDigest *digest = &hasher->meshes[i];
        digest->hash = (Hash){0};
        digest->materials.count = 0;
        ok = !digest->mesh || list_materials(digest, places);
    }
    free(places);
    if (ok) {
        pool_for(pool, hasher->scene->meshes.count, hash_mesh, hasher);
        hasher->surfaces = NEW(SurfaceDigest, pose->surface_count);
    }
    return hasher->surfaces != NULL;
}

static bool is_at_rest(const Surface *surface)
{
    const Mesh *mesh = surface->mesh;
    size_t size = mesh->vertex_count * sizeof(Vec3);
    return (surface->positions == mesh->positions ||
            memcmp(surface->positions, mesh->positions, size) == 0) &&
           (surface->normals == mesh->normals || memcmp(surface->normals, mesh->normals, size) == 0);
}

static void hash_furs(const SceneHasher *hasher)
{
    const Pose *pose = hasher->pose;
    for (size_t i = 0; i < pose->parts.furs.count; i++) {
        int32_t material = pose->parts.furs.items[i].material;
        hasher->furs[i] = digest_part(pose, PART_FUR, (int32_t)i);
        if (material != NONE) {
            HASH_ADD(&hasher->furs[i], hasher->materials[material]);
        }
    }
    for (size_t i = 0; pose->parts.furs.count > 0 && i < pose->surface_count; i++) {
        const Surface *surface = &pose->surfaces[i];
        int32_t fur = fur_of_node(&pose->parts, surface->node);
        if (fur != NONE) {
            const double scale = fur_area_scale(pose->scene, surface->node);
            HASH_ADD(&hasher->furs[fur], mesh_of(hasher, surface)->hash);
            HASH_ADD(&hasher->furs[fur], scale);
        }
    }
}

static Hash look_of_fur(const SceneHasher *hasher, const Pose *pose, int32_t node)
{
    int32_t fur = fur_of_node(&pose->parts, node);
    return fur == NONE ? (Hash){0} : hasher->furs[fur];
}

static SurfaceDigest digest_surface(const SceneHasher *hasher, const Surface *surface)
{
    const MeshDigest *mesh = mesh_of(hasher, surface);
    SurfaceDigest digest = {.shape = mesh->hash, .look = look_of_fur(hasher, hasher->pose, surface->node)};
    if (surface->positions != surface->mesh->positions) {
        add_array(&digest.shape, surface->positions, surface->mesh->vertex_count, sizeof(Vec3));
    }
    if (surface->normals != surface->mesh->normals) {
        add_array(&digest.shape, surface->normals, surface->mesh->vertex_count, sizeof(Vec3));
    }
    digest.drawn = is_at_rest(surface) ? mesh->hash : digest.shape;
    int32_t replacement = hasher->pose->parts.nodes.items[surface->node].material;
    if (replacement != NONE) {
        HASH_ADD(&digest.look, hasher->materials[replacement]);
        return digest;
    }
    for (size_t i = 0; i < mesh->materials.count; i++) {
        HASH_ADD(&digest.look, hasher->materials[mesh->materials.items[i]]);
    }
    return digest;
}

SurfaceDigest digest_cached_surface(const SceneHasher *hasher, const Pose *pose, const CachedSurface *surface)
{
    SurfaceDigest digest = {.shape = surface->mesh->hash, .look = look_of_fur(hasher, pose, surface->node)};
    if (surface->rest) {
        HASH_ADD(&digest.look, surface->rest->hash);
    }
    if (surface->instances) {
        HASH_ADD(&digest.shape, surface->instances->hash);
    }
    int32_t replacement = pose->parts.nodes.items[surface->node].material;
    for (size_t i = 0; i < surface->mesh->materials.count; i++) {
        HASH_ADD(&digest.look,
                 hasher->materials[replacement != NONE ? replacement : surface->mesh->materials.items[i]]);
    }
    return digest;
}

static void hash_surfaces(void *context, size_t task, int worker)
{
    (void)worker;
    SceneHasher *hasher = context;
    const Pose *pose = hasher->pose;
    for (size_t i = task * SURFACES_PER_TASK; i < (task + 1) * SURFACES_PER_TASK && i < pose->surface_count;
         i++) {
        hasher->surfaces[i] = digest_surface(hasher, &pose->surfaces[i]);
    }
}

const SurfaceDigest *digest_surfaces(SceneHasher *hasher, const Pose *pose, Pool *pool, tw_error *error)
{
    hasher->pose = pose;
    if (!hasher->surfaces && !read_meshes(hasher, pool)) {
        (void)fail_memory(error);
        return NULL;
    }
    for (size_t i = 0; i < pose->parts.materials.count; i++) {
        hasher->materials[i] = digest_part(pose, PART_MATERIAL, (int32_t)i);
    }
    hash_furs(hasher);
    pool_for(pool, (pose->surface_count + SURFACES_PER_TASK - 1) / SURFACES_PER_TASK, hash_surfaces, hasher);
    return hasher->surfaces;
}
