/* A hash of all that decides a frame's file. */
#include "sequence/fingerprint.h"

#include "base/edition.h"
#include "develop/burn_in.h"
#include "develop/develop.h"
#include "develop/manifests.h"
#include "develop/overlay.h"
#include "develop/passes.h"
#include "load/volume/grid_set.h"
#include "render/camera/view.h"
#include "render/film/cryptomatte.h"
#include "render/geometry/prototypes.h"
#include "scene/property_hash.h"
#include "scene/shader/graph_values.h"

typedef struct {
    const Property *row;
    size_t offset;
} NodeRow;

typedef struct {
    Hash hash;
    const Snapshot *snapshot;
    bool numbers_objects; /* the object pass stores their indices */
    bool mattes_objects;  /* a Cryptomatte stores their names */
    bool names_objects;   /* an object's random number follows from its name */
    ARRAY(NodeRow) node_rows;
} Fingerprint;

/* Clears what does not reach this format's file. A setting that is added later counts unless it is listed. */
static RenderSettings settings_that_count(RenderSettings settings, ImageFormat format)
{
    OutputSettings *output = &settings.output;
    settings.camera = NONE;
    settings.percentage = 0;
    settings.steady = render_is_steady(&settings);
    settings.animated_seed |= settings.steady;
    settings.quality = QUALITY_CUSTOM;
    output->video_quality = 0;
    if (!burn_in_is_on(&output->burn_in) || output->burn_in.video_only) {
        output->burn_in = (BurnInSettings){.size = (float)USUAL_BURN_IN_SIZE};
    }
    output->sound = (SoundSettings){.start = INFINITY};
    if (format != FORMAT_PNG) {
        output->png_depth = PNG_DEPTH_8;
    }
    if (format != FORMAT_TIFF) {
        output->tiff_depth = PNG_DEPTH_8;
    }
    if (format != FORMAT_JPEG) {
        output->jpeg_quality = 0;
    }
    if (format != FORMAT_EXR) {
        output->exr_precision = EXR_PRECISION_HALF;
        output->passes = (OutputPasses){0};
    }
    if (!(passes_wanted(&output->passes) & PASS_MATTES)) {
        output->passes.crypto_levels = USUAL_MATTE_LEVELS;
    }
    return settings;
}

static void add_settings(Hash *hash, const Pose *pose, ImageFormat format)
{
    RenderSettings settings = settings_that_count(pose->parts.settings.render, format);
    const Table *table = property_table(table_find(part_table(PART_SETTINGS), "render", NULL));
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        if (settings.denoise || walk.offset != offsetof(RenderSettings, guide_rays)) {
            property_hash(hash, pose->scene, &pose->parts, walk.row, (const char *)&settings + walk.offset);
        }
    }
    if (settings.denoise) {
        hash_add_text(hash, DENOISER_EDITION);
    }
    const Hash world = digest_world(pose);
    HASH_ADD(hash, world);
    HASH_ADD(hash, format);
}

/* Is the row's effect on the picture all in the transforms, digests and particles of a snapshot? A row that
 * is added later counts as it stands unless it is listed. */
static bool is_evaluated(const Property *row, size_t offset)
{
    static const size_t EVALUATED[] = {
        offsetof(Node, parent),   offsetof(Node, offset),         offsetof(Node, translation),
        offsetof(Node, rotation), offsetof(Node, rotation_order), offsetof(Node, scale),
        offsetof(Node, look_at),  offsetof(Node, material),       offsetof(Node, visible),
        offsetof(Node, collide),
    };
    for (size_t i = 0; i < COUNT_OF(EVALUATED); i++) {
        if (offset == EVALUATED[i]) {
            return true;
        }
    }
    bool is_section = row->type == PROPERTY_GROUP && row->table->record_size == sizeof(Node);
    return row->size == 0 || is_section || row->type == PROPERTY_PART || row->type == PROPERTY_LIST ||
           row->type == PROPERTY_MAP;
}

static bool list_node_rows(Fingerprint *print)
{
    bool ok = true;
    for (RowWalk walk = table_walk(part_table(PART_NODE)); ok && table_next(&walk);) {
        ok = is_evaluated(walk.row, walk.offset) ||
             ARRAY_PUSH(&print->node_rows, (NodeRow){walk.row, walk.offset});
    }
    return ok;
}

static void add_node_rows(Fingerprint *print, const Node *node)
{
    const Pose *pose = print->snapshot->pose;
    for (size_t i = 0; i < print->node_rows.count; i++) {
        NodeRow listed = print->node_rows.items[i];
        property_hash(&print->hash, pose->scene, &pose->parts, listed.row,
                      (const char *)node + listed.offset);
    }
}

/* An object's keys hold for all of its nodes. */
static void add_node(Fingerprint *print, int32_t index)
{
    const Node *nodes = print->snapshot->pose->parts.nodes.items;
    int32_t object = nodes[index].object;
    add_node_rows(print, &nodes[index]);
    if (object != index) {
        add_node_rows(print, &nodes[object]);
    }
    const Pose *pose = print->snapshot->pose;
    const Span attributes = nodes[nodes[index].attributes.count > 0 ? index : object].attributes;
    for (int32_t i = 0; i < attributes.count; i++) {
        part_hash(&print->hash, pose->scene, &pose->parts, PART_OBJECT_ATTRIBUTE, attributes.first + i);
    }
    if (print->names_objects || print->mattes_objects) {
        hash_add_text(&print->hash, nodes[index].name);
    }
    if (print->numbers_objects) {
        HASH_ADD(&print->hash, object);
    }
}

/* What holds for the whole shutter. Instances round differently from copies in world space. */
static bool add_visible_nodes(Fingerprint *print)
{
    const Pose *pose = print->snapshot->pose;
    Prototypes prototypes = {0};
    if (!list_node_rows(print) || !prototypes_plan(&prototypes, pose)) {
        return false;
    }
    for (size_t i = 0; i < pose->surface_count; i++) {
        if (pose->visible[pose->surfaces[i].node]) {
            HASH_ADD(&print->hash, prototypes.is_instance[i]);
            add_node(print, pose->surfaces[i].node);
        }
    }
    prototypes_free(&prototypes);
    for (size_t i = 0; i < pose->parts.lights.count; i++) {
        if (pose->visible[pose->parts.lights.items[i].node]) {
            add_node(print, pose->parts.lights.items[i].node);
        }
    }
    return true;
}

static void add_lights(Fingerprint *print, const Pose *pose)
{
    for (size_t i = 0; i < pose->parts.lights.count; i++) {
        int32_t node = pose->parts.lights.items[i].node;
        if (pose->visible[node]) {
            const Hash light = digest_part(pose, PART_LIGHT, (int32_t)i);
            HASH_ADD(&print->hash, light);
            HASH_ADD(&print->hash, pose->world_from_node[node]);
        }
    }
}

static void add_digest(Fingerprint *print, const SurfaceDigest *digest)
{
    HASH_ADD(&print->hash, digest->drawn);
    HASH_ADD(&print->hash, digest->look);
}

static void add_surfaces(Fingerprint *print, const Pose *pose, const SurfaceDigest *digests)
{
    for (size_t i = 0; i < pose->surface_count; i++) {
        const Surface *surface = &pose->surfaces[i];
        if (print->snapshot->pose->visible[surface->node]) {
            add_digest(print, &digests[i]);
            HASH_ADD(&print->hash, surface->world_from_object);
        }
    }
}

static void add_cached_surfaces(Fingerprint *print, const SceneHasher *hasher, const Pose *pose)
{
    const Snapshot *snapshot = print->snapshot;
    for (size_t i = 0; i < snapshot->cached_surfaces.count; i++) {
        const CachedSurface *surface = &snapshot->cached_surfaces.items[i];
        const Affine place = world_from_cache(pose, surface->node);
        HASH_ADD(&print->hash, place);
        if (pose == snapshot->pose) {
            const SurfaceDigest digest = digest_cached_surface(hasher, pose, surface);
            HASH_ADD(&print->hash, digest);
            add_node(print, surface->node);
        }
    }
}

static bool add_grids(Fingerprint *print, const Pose *pose, tw_error *error)
{
    const Pose *shown = print->snapshot->pose;
    for (int32_t i = 0; (size_t)i < pose->parts.nodes.count; i++) {
        const Node *node = &pose->parts.nodes.items[i];
        if (node->grid.frames.count == 0 || !shown->visible[i]) {
            continue;
        }
        const Affine place = world_from_cache(pose, i);
        HASH_ADD(&print->hash, place);
        if (pose == shown) {
            Hash parts[2] = {
                digest_part(pose, PART_MATERIAL, node->material == NONE ? DEFAULT_MATERIAL : node->material)};
            if (!grid_hash_shown(pose->scene, node, pose->frame, &parts[1], error)) {
                return false;
            }
            HASH_ADD(&print->hash, parts);
            add_node(print, i);
        }
    }
    return true;
}

static void add_point_clouds(Fingerprint *print, const SurfaceDigest *digests)
{
    const Snapshot *snapshot = print->snapshot;
    const Pose *pose = snapshot->pose;
    for (size_t i = 0; i < snapshot->point_cloud_count; i++) {
        const PointCloud *point_cloud = &snapshot->point_clouds[i];
        if (point_cloud->count == 0 || !pose->visible[point_cloud->node]) {
            continue;
        }
        int32_t material = pose->parts.nodes.items[point_cloud->node].material;
        const Hash parts[] = {
            digest_point_cloud(point_cloud, snapshot->motion_step_count),
            digest_part(pose, PART_MATERIAL, material == NONE ? DEFAULT_MATERIAL : material)};
        HASH_ADD(&print->hash, parts);
        add_node(print, point_cloud->node);
        bool is_puffs = material != NONE && pose->parts.materials.items[material].volume.is_set;
        if (point_cloud->lives || print->names_objects || is_puffs) {
            const Hash motion = point_cloud_hash(point_cloud);
            HASH_ADD(&print->hash, motion);
            hash_add(&print->hash, point_cloud->lives,
                     point_cloud->lives ? point_cloud->count * sizeof(ParticleLife) : 0);
        }
        if (point_cloud->instance_surface != NONE) {
            const bool has_own_material = material != NONE;
            add_digest(print, &digests[point_cloud->instance_surface]);
            HASH_ADD(&print->hash, has_own_material);
        }
        if (snapshot->next) {
            hash_add(&print->hash, point_cloud->velocities, point_cloud->count * sizeof(Vec3));
            HASH_ADD(&print->hash, pose->parts.settings.frames.fps);
        }
    }
}

static bool add_pose(Fingerprint *print, SceneHasher *hasher, const Pose *pose, Pool *pool, tw_error *error)
{
    const SurfaceDigest *digests = digest_surfaces(hasher, pose, pool, error);
    if (!digests) {
        return false;
    }
    const CameraView view = view_of(pose, print->snapshot->pose->parts.settings.render.camera);
    HASH_ADD(&print->hash, view);
    add_lights(print, pose);
    add_surfaces(print, pose, digests);
    add_cached_surfaces(print, hasher, pose);
    if (pose == print->snapshot->pose) {
        add_point_clouds(print, digests);
    }
    return add_grids(print, pose, error);
}

/* Digests leave out which material is which. */
static void add_material_uses(Hash *hash, const Snapshot *snapshot)
{
    const Pose *pose = snapshot->pose;
    for (size_t i = 0; i < pose->parts.materials.count; i++) {
        hash_add_text(hash, cryptomatte_name(&pose->parts, MATTE_MATERIAL, i));
    }
    for (size_t i = 0; i < pose->parts.nodes.count; i++) {
        HASH_ADD(hash, pose->parts.nodes.items[i].material);
    }
    for (size_t i = 0; i < pose->surface_count; i++) {
        const Mesh *mesh = pose->surfaces[i].mesh;
        HASH_ADD(hash, mesh->material);
        hash_add(hash, mesh->triangle_materials,
                 mesh->triangle_materials ? mesh->triangle_count * sizeof(int32_t) : 0);
    }
    for (size_t i = 0; i < snapshot->cached_surfaces.count; i++) {
        const CacheData *mesh = snapshot->cached_surfaces.items[i].mesh;
        hash_add(hash, mesh->materials.items, mesh->materials.count * sizeof(int32_t));
    }
}

static bool add_manifests(Hash *hash, const Snapshot *snapshot, unsigned passes, tw_error *error)
{
    Arena arena = {0};
    Manifests manifests;
    bool ok = manifests_make(&manifests, &snapshot->pose->parts, passes, &arena, error);
    for (int i = 0; ok && i < MANIFEST_COUNT; i++) {
        if (manifests.texts[i]) {
            hash_add_text(hash, manifests.texts[i]);
        }
    }
    arena_free(&arena);
    if (passes & matte_pass(MATTE_MATERIAL)) {
        add_material_uses(hash, snapshot);
    }
    return ok;
}

bool fingerprint_frame(SceneHasher *hasher, const Snapshot *snapshot, ImageFormat format, Pool *pool,
                       Hash *fingerprint, tw_error *error)
{
    unsigned passes = develop_passes(&snapshot->pose->parts.settings.render, format);
    Fingerprint print = {
        .snapshot = snapshot,
        .names_objects = materials_have_node(&snapshot->pose->parts, SHADER_OBJECT_INFO),
        .numbers_objects = passes & PASS_OBJECT,
        .mattes_objects = passes & (matte_pass(MATTE_OBJECT) | matte_pass(MATTE_ASSET)),
    };
    hash_add_text(&print.hash, PICTURES_EDITION);
    HASH_ADD(&print.hash, snapshot->frame);
    add_settings(&print.hash, snapshot->pose, format);
    bool ok = (add_visible_nodes(&print) || fail_memory(error)) &&
              add_manifests(&print.hash, snapshot, passes, error) &&
              overlay_hash(snapshot->pose, pool, &print.hash, error);
    for (int i = 0; ok && i < snapshot->motion_step_count; i++) {
        ok = add_pose(&print, hasher, snapshot->motion_steps[i], pool, error);
    }
    ok = ok && (!snapshot->next || add_pose(&print, hasher, snapshot->next, pool, error));
    free(print.node_rows.items);
    *fingerprint = print.hash;
    return ok;
}
