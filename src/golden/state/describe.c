/* Summarises a snapshot. */
#include "golden/state/describe.h"

#include <tweenray/engine.h>

#include "golden/state/table_facts.h"
#include "load/volume/grid_set.h"
#include "scene/tables.h"

/* A transform is taken back out of its parent's, which leaves errors of a few last bits. */
#define RELATIVE_PRECISION 2e-6f
#define QUATERNION_STEPS 1e5f

static const char *const NOTHING[] = {NULL};

/* What the evaluated transform replaces. */
static const char *const TRANSFORM_KEYS[] = {"translation", "rotation", "rotation_order",
                                             "scale",       "look_at",  NULL};

/* Two are subjects of their own, and the others change no pixel of a given frame. */
static const char *const OTHER_SETTINGS[] = {"render",     "world",           "golden", "frames.start",
                                             "frames.end", "frames.exported", NULL};

/* What a node shows. */
typedef struct {
    const Surface *surface;
    const SurfaceDigest *digest;
    const PointCloud *point_cloud;
    Hash cached_shape;
    Hash cached_materials; /* their names */
} NodeContents;

float describe_unit(const Pose *pose, int32_t node)
{
    int32_t parent = pose->parts.nodes.items[node].parent;
    if (parent == NONE) {
        return 1;
    }
    const Affine *world_from_parent = &pose->world_from_node[parent];
    return (vec3_length(world_from_parent->x) + vec3_length(world_from_parent->y) +
            vec3_length(world_from_parent->z)) /
           3;
}

float describe_precision(const Pose *pose, int32_t node)
{
    int32_t parent = pose->parts.nodes.items[node].parent;
    return parent == NONE ? 0
                          : RELATIVE_PRECISION * (vec3_length(pose->world_from_node[parent].origin) +
                                                  vec3_length(pose->world_from_node[node].origin));
}

static float round_to(float value, float steps)
{
    return rintf(value * steps) / steps;
}

static void add_transform(Summary *summary, const Pose *pose, int32_t node)
{
    int32_t parent = pose->parts.nodes.items[node].parent;
    Affine parent_from_world =
        parent == NONE ? AFFINE_IDENTITY : affine_inverse(&pose->world_from_node[parent]);
    Affine parent_from_node = affine_multiply(&parent_from_world, &pose->world_from_node[node]);
    Trs local = affine_to_trs(&parent_from_node);

    float position[3];
    float scale[3];
    for (int axis = 0; axis < 3; axis++) {
        position[axis] = vec3_at(local.translation, axis);
        if (fabsf(position[axis]) * describe_unit(pose, node) < describe_precision(pose, node) / 4) {
            position[axis] = 0;
        }
        scale[axis] = vec3_at(local.scale, axis);
        if (fabsf(scale[axis] - 1) < RELATIVE_PRECISION) {
            scale[axis] = 1;
        }
    }
    Quat turn = local.rotation;
    float rotation[4] = {turn.x, turn.y, turn.z, turn.w};
    for (int i = 0; i < 4; i++) {
        rotation[i] = round_to(turn.w < 0 ? -rotation[i] : rotation[i], QUATERNION_STEPS);
    }
    summary_add_fact(summary, FACT_POSITION, table_facts_numbers(summary, position, 3), "0 0 0");
    summary_add_fact(summary, FACT_ROTATION, table_facts_numbers(summary, rotation, 4), "0 0 0 1");
    summary_add_fact(summary, FACT_SCALE, table_facts_numbers(summary, scale, 3), "1 1 1");
}

/* The names of a mesh's own materials, as their values are subjects of their own. */
static Hash digest_material_names(const Pose *pose, const Mesh *mesh)
{
    const int32_t *materials = mesh->triangle_materials ? mesh->triangle_materials : &mesh->material;
    uint32_t count = mesh->triangle_materials ? mesh->triangle_count : 1;
    Hash hash = {0};
    for (uint32_t i = 0; i < count; i++) {
        if (materials[i] != NONE && (i == 0 || materials[i] != materials[i - 1])) {
            const char *name = pose->parts.materials.items[materials[i]].name;
            hash_add_text(&hash, name ? name : "");
        }
    }
    return hash;
}

/* Where a node is as the shutter opens and closes; zero if that is where it is at the frame. */
static Hash digest_motion(const Snapshot *snapshot, int32_t node)
{
    const Affine *ends[] = {&snapshot->motion_steps[0]->world_from_node[node],
                            &snapshot->motion_steps[snapshot->motion_step_count - 1]->world_from_node[node]};
    Hash hash = {0};
    if (!hash_equal(hash_bytes(ends[0], sizeof(Affine)), hash_bytes(ends[1], sizeof(Affine)))) {
        hash_add(&hash, ends[0], sizeof(Affine));
        hash_add(&hash, ends[1], sizeof(Affine));
    }
    return hash;
}

static void add_digest(Summary *summary, const char *key, Hash hash)
{
    summary_add_fact(summary, key, table_facts_digest(summary, hash), "#00000000");
}

static void add_node(Summary *summary, const Snapshot *snapshot, int32_t node, const NodeContents *contents)
{
    const Pose *pose = snapshot->pose;
    const Node *record = &pose->parts.nodes.items[node];
    const Hash nothing = {0};
    summary_add_subject(summary, KIND_OBJECT, record->name, node);
    add_transform(summary, pose, node);
    table_facts_add(summary, pose, &NODE_TABLE, record, TRANSFORM_KEYS);
    add_digest(summary, FACT_SHAPE, contents->digest ? contents->digest->shape : contents->cached_shape);
    add_digest(summary, FACT_MATERIALS,
               contents->surface ? digest_material_names(pose, contents->surface->mesh)
                                 : contents->cached_materials);
    add_digest(summary, FACT_PARTICLES,
               contents->point_cloud ? digest_point_cloud(contents->point_cloud, snapshot->motion_step_count)
                                     : nothing);
    add_digest(summary, FACT_MOTION, digest_motion(snapshot, node));
}

/* Every place and shape to the last bit, so that a change too small to spell is still known to be one. */
static Hash digest_everything(const Snapshot *snapshot, const SurfaceDigest *digests)
{
    const Pose *pose = snapshot->pose;
    Hash hash = {0};
    for (int motion_step = 0; motion_step < snapshot->motion_step_count; motion_step++) {
        hash_add(&hash, snapshot->motion_steps[motion_step]->world_from_node,
                 pose->parts.nodes.count * sizeof(Affine));
    }
    hash_add(&hash, pose->visible, pose->parts.nodes.count * sizeof(bool));
    for (size_t i = 0; i < pose->surface_count; i++) {
        HASH_ADD(&hash, digests[i].shape);
    }
    for (size_t i = 0; i < snapshot->cached_surfaces.count; i++) {
        const CachedSurface *surface = &snapshot->cached_surfaces.items[i];
        HASH_ADD(&hash, surface->mesh->hash);
        if (surface->instances) {
            HASH_ADD(&hash, surface->instances->hash);
        }
    }
    for (size_t i = 0; i < snapshot->point_cloud_count; i++) {
        Hash point_cloud = digest_point_cloud(&snapshot->point_clouds[i], snapshot->motion_step_count);
        HASH_ADD(&hash, point_cloud);
    }
    return hash;
}

static void add_settings(Summary *summary, const Pose *pose)
{
    const Settings *settings = &pose->parts.settings;
    summary_add_subject(summary, KIND_SETTINGS, "render", NONE);
    table_facts_add(summary, pose, &RENDER_TABLE, &settings->render, NOTHING);
    summary_add_subject(summary, KIND_SETTINGS, "world", NONE);
    table_facts_add(summary, pose, &WORLD_TABLE, &settings->world, NOTHING);
    summary_add_subject(summary, KIND_SETTINGS, "scene", NONE);
    table_facts_add(summary, pose, &SETTINGS_TABLE, settings, OTHER_SETTINGS);
    for (size_t i = 0; i < pose->parts.materials.count; i++) {
        const Material *material = &pose->parts.materials.items[i];
        summary_add_subject(summary, KIND_MATERIAL, material->name ? material->name : "", (int32_t)i);
        table_facts_add(summary, pose, &MATERIAL_TABLE, material, NOTHING);
    }
}

static bool note_grids(NodeContents *contents, const Pose *pose, tw_error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < pose->parts.nodes.count; i++) {
        const Node *node = &pose->parts.nodes.items[i];
        ok = node->grid.frames.count == 0 || !pose->visible[i] ||
             grid_hash_shown(pose->scene, node, pose->frame, &contents[i].cached_shape, error);
    }
    return ok;
}

bool describe_snapshot(const Snapshot *snapshot, SceneHasher *hasher, Pool *pool, Summary *summary,
                       tw_error *error)
{
    *summary = (Summary){0};
    const Pose *pose = snapshot->pose;
    size_t node_count = pose->parts.nodes.count;
    const SurfaceDigest *digests = digest_surfaces(hasher, pose, pool, error);
    if (!digests) {
        return false;
    }
    NodeContents *contents = ARENA_NEW(&summary->arena, NodeContents, node_count);
    if (!contents) {
        return fail_memory(error);
    }
    for (size_t i = 0; i < pose->surface_count; i++) {
        contents[pose->surfaces[i].node] =
            (NodeContents){.surface = &pose->surfaces[i], .digest = &digests[i]};
    }
    for (size_t i = 0; i < snapshot->cached_surfaces.count; i++) {
        const CachedSurface *surface = &snapshot->cached_surfaces.items[i];
        const Hash shape = digest_cached_surface(hasher, pose, surface).shape;
        const Hash names = digest_material_names(pose, &surface->mesh->mesh);
        HASH_ADD(&contents[surface->node].cached_shape, shape);
        HASH_ADD(&contents[surface->node].cached_materials, names);
    }
    for (size_t i = 0; i < snapshot->point_cloud_count; i++) {
        contents[snapshot->point_clouds[i].node].point_cloud = &snapshot->point_clouds[i];
    }
    if (!note_grids(contents, pose, error)) {
        return false;
    }
    summary_add_subject(summary, KIND_RENDERER, RENDERER_NAME, NONE);
    summary_add_fact(summary, FACT_VERSION, tw_version(), NULL);
    summary_add_fact(summary, FACT_NODES, arena_format(&summary->arena, "%zu", node_count), NULL);
    add_digest(summary, FACT_EVERYTHING, digest_everything(snapshot, digests));
    add_settings(summary, pose);
    for (size_t node = 0; node < node_count && node < DESCRIBE_MOST_NODES; node++) {
        add_node(summary, snapshot, (int32_t)node, &contents[node]);
    }
    return !summary->failed || fail_memory(error);
}
