/* A hash of all that decides a frame's file. */
#include "sequence/fingerprint.h"

#include "base/edition.h"
#include "develop/develop.h"
#include "develop/overlay.h"
#include "render/camera/view.h"
#include "scene/property_hash.h"

typedef struct {
    Hash hash;
    const Snapshot *snapshot;
    bool numbers_nodes; /* the object pass stores their indices */
} Fingerprint;

/* Clears what does not reach this format's file. A setting that is added later counts unless it is listed. */
static RenderSettings settings_that_count(RenderSettings settings, ImageFormat format)
{
    OutputSettings *output = &settings.output;
    settings.camera = NONE;
    settings.percentage = 0;
    settings.quality = QUALITY_CUSTOM;
    output->video_quality = 0;
    if (format != FORMAT_PNG) {
        output->png_depth = PNG_DEPTH_8;
    }
    if (format != FORMAT_JPEG) {
        output->jpeg_quality = 0;
    }
    if (format != FORMAT_EXR) {
        output->exr_precision = EXR_PRECISION_HALF;
        output->passes = (OutputPasses){0};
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

static void add_node(Fingerprint *print, const Pose *pose, int32_t index)
{
    const Node *node = &pose->parts.nodes.items[index];
    const int32_t facts[] = {node->visible_to.camera, node->visible_to.shadow, node->visible_to.bounce,
                             node->shadow_catcher, print->numbers_nodes ? index : NONE};
    HASH_ADD(&print->hash, facts);
}

static void add_lights(Fingerprint *print, const Pose *pose)
{
    for (size_t i = 0; i < pose->parts.lights.count; i++) {
        int32_t node = pose->parts.lights.items[i].node;
        if (pose->visible[node]) {
            const Hash light = digest_part(pose, PART_LIGHT, (int32_t)i);
            HASH_ADD(&print->hash, light);
            HASH_ADD(&print->hash, pose->world_from_node[node]);
            add_node(print, pose, node);
        }
    }
}

static void add_surfaces(Fingerprint *print, const Pose *pose, const SurfaceDigest *digests)
{
    for (size_t i = 0; i < pose->surface_count; i++) {
        const Surface *surface = &pose->surfaces[i];
        if (pose->visible[surface->node] || print->snapshot->pose->visible[surface->node]) {
            HASH_ADD(&print->hash, digests[i]);
            HASH_ADD(&print->hash, surface->world_from_object);
            HASH_ADD(&print->hash, pose->visible[surface->node]);
            add_node(print, pose, surface->node);
        }
    }
}

/* Whether a surface is traced in world space or as an instance, which round differently, follows from how all
 * of them move and share meshes, hidden ones too. */
static void add_layout(Hash *hash, const Pose *pose)
{
    for (size_t i = 0; i < pose->surface_count; i++) {
        const Surface *surface = &pose->surfaces[i];
        const int64_t facts[] = {surface->motion, surface->mesh->triangle_count,
                                 pose->parts.nodes.items[surface->node].mesh};
        HASH_ADD(hash, facts);
    }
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
        add_node(print, pose, point_cloud->node);
        if (point_cloud->instance_surface != NONE) {
            const bool has_own_material = material != NONE;
            HASH_ADD(&print->hash, digests[point_cloud->instance_surface]);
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
    if (pose == print->snapshot->pose) {
        add_point_clouds(print, digests);
    }
    return true;
}

bool fingerprint_frame(SceneHasher *hasher, const Snapshot *snapshot, ImageFormat format, Pool *pool,
                       Hash *fingerprint, tw_error *error)
{
    Fingerprint print = {
        .snapshot = snapshot,
        .numbers_nodes = develop_passes(&snapshot->pose->parts.settings.render, format) & PASS_OBJECT,
    };
    hash_add_text(&print.hash, PICTURES_EDITION);
    HASH_ADD(&print.hash, snapshot->frame);
    add_settings(&print.hash, snapshot->pose, format);
    add_layout(&print.hash, snapshot->pose);
    bool ok = overlay_hash(snapshot->pose, pool, &print.hash, error);
    for (int i = 0; ok && i < snapshot->motion_step_count; i++) {
        ok = add_pose(&print, hasher, snapshot->motion_steps[i], pool, error);
    }
    ok = ok && (!snapshot->next || add_pose(&print, hasher, snapshot->next, pool, error));
    *fingerprint = print.hash;
    return ok;
}
