/* Finds, with no rendering, what would make a render fail or come out empty. */
#include <tweenray/scene.h>

#include "animate/evaluate.h"
#include "defaults/action_bounds.h"
#include "image/decode.h"
#include "load/cache/cache_data.h"
#include "load/volume/grid_set.h"
#include "render/camera/view.h"
#include "scene/shader/node_types.h"

enum {
    CHECKED_FRAMES = 25
};

typedef struct {
    const Scene *scene;
    tw_problem_callback *on_problem;
    void *context;
    tw_error first_error;
} SceneCheck;

static void report(SceneCheck *check, const tw_error *problem)
{
    if (check->first_error.status == TW_OK) {
        check->first_error = *problem;
    }
    if (check->on_problem) {
        check->on_problem(check->context, problem);
    }
}

static void check_images(SceneCheck *check)
{
    for (size_t i = 0; i < check->scene->images.count; i++) {
        const ImageFile *file = &check->scene->images.items[i];
        Image image;
        tw_error error;
        if (image_decode(file->name, file->data, file->size, &image, &error)) {
            image_free(&image);
        } else {
            report(check, &error);
        }
    }
}

static void check_caches(SceneCheck *check)
{
    for (size_t i = 0; i < check->scene->parts.nodes.count; i++) {
        tw_error error;
        if (!cache_check(check->scene, check->scene->parts.nodes.items[i].cache, &error)) {
            report(check, &error);
        }
    }
}

/* A material with a graph may read any grid, so then none must be there. */
static void check_grids(SceneCheck *check)
{
    const Parts *parts = &check->scene->parts;
    for (const Node *node = parts->nodes.items; node < parts->nodes.items + parts->nodes.count; node++) {
        bool has_graph = node->material != NONE && parts->materials.items[node->material].graph.roots;
        GridRequest request = grid_source_request(&node->grid);
        request.may_lack_all = has_graph;
        bool is_sound = true;
        for (size_t i = 0; i < node->grid.frames.count && is_sound; i++) {
            tw_error error;
            GridSet *set =
                grid_set_read(&check->scene->files.items[node->grid.frames.items[i].file], &request, &error);
            is_sound = set != NULL;
            if (!is_sound) {
                report(check, &error);
            }
            grid_set_free(set);
        }
    }
}

static bool volume_may_emit(const Volume *volume, const ShaderGraph *graph)
{
    return volume->is_set && (vec3_largest(volume->emission) > 0 || volume->temperature > 0 ||
                              graph_gives(graph, ROOT_VOLUME) || graph_gives(graph, ROOT_VOLUME_EMISSION) ||
                              graph_gives(graph, ROOT_VOLUME_TEMPERATURE));
}

static bool world_emits(const World *world)
{
    const SkyGradient *sky = &world->gradient;
    Vec3 color = sky->is_set ? vec3_add(sky->zenith, vec3_add(sky->horizon, sky->ground)) : world->color;
    return volume_may_emit(&world->volume, &world->graph) ||
           (world->strength > 0 &&
            (world->image != NONE || world_has_color_graph(world) || vec3_largest(color) > 0));
}

static bool is_given(const Pose *pose, const ShaderNode *node, const char *key)
{
    int32_t row = shader_row_named(node->type, key);
    const ShaderValue *value =
        row == NONE ? NULL : &pose->parts.shader_values.items[node->values.first + row];
    return value && (value->link.node != NONE || vec3_largest(value->vector) > 0);
}

static bool graph_may_emit(const Pose *pose, const ShaderGraph *graph)
{
    bool may = graph_gives(graph, ROOT_EMISSION);
    for (int32_t i = 0; i < graph->node_count; i++) {
        const ShaderNode *node = &graph->nodes[i];
        may |= node->type == SHADER_EMISSION ||
               ((is_given(pose, node, "emission") || is_given(pose, node, "emission_color")) &&
                is_given(pose, node, "emission_strength"));
    }
    return may;
}

static bool material_emits(const Pose *pose, int32_t index)
{
    const Material *material = &pose->parts.materials.items[index == NONE ? DEFAULT_MATERIAL : index];
    return material->unlit || graph_may_emit(pose, &material->graph) ||
           volume_may_emit(&material->volume, &material->graph) ||
           vec3_largest(material->emission) * material->emission_strength > 0;
}

static bool cache_emits(const Pose *pose, const Node *node)
{
    MeshCacheEntries shown = cache_entries_at(node->cache, pose->frame);
    bool emits = material_emits(pose, node->material);
    for (size_t i = 0; node->material == NONE && i < shown.count; i++) {
        for (size_t slot = 0; slot < shown.items[i].materials.count; slot++) {
            emits = emits || material_emits(pose, shown.items[i].materials.items[slot]);
        }
    }
    return emits;
}

static bool node_emits(const Pose *pose, const Node *node)
{
    if (node->light != NONE) {
        const Light *light = &pose->parts.lights.items[node->light];
        return vec3_largest(light->color) * (light->type == LIGHT_SUN ? light->strength : light->power) > 0;
    }
    if (node->cache.count > 0) {
        return cache_emits(pose, node);
    }
    if (node->mesh == NONE || node->material != NONE) {
        return (node->mesh != NONE || node->emitter != NONE || node->grid.frames.count > 0) &&
               material_emits(pose, node->material);
    }
    const Mesh *mesh = &pose->scene->meshes.items[node->mesh];
    for (uint32_t i = 0; mesh->triangle_materials && i < mesh->triangle_count; i++) {
        if (material_emits(pose, mesh->triangle_materials[i])) {
            return true;
        }
    }
    return material_emits(pose, mesh->material);
}

static bool has_light(const Pose *pose)
{
    bool is_lit =
        pose->parts.settings.render.shading == SHADING_FLAT || world_emits(&pose->parts.settings.world);
    for (size_t i = 0; i < pose->parts.nodes.count && !is_lit; i++) {
        is_lit = pose->visible[i] && node_emits(pose, &pose->parts.nodes.items[i]);
    }
    return is_lit;
}

/* False only if all of the surface lies beyond one side of the view, or behind it. */
static bool may_see(const CameraView *view, const Surface *surface)
{
    Affine camera_from_world = affine_inverse(&view->world_from_camera);
    Affine camera_from_object = affine_multiply(&camera_from_world, &surface->world_from_object);
    unsigned outside_for_all = view->type == CAMERA_EQUIRECTANGULAR ? 0 : ~0U;
    for (uint32_t i = 0; i < surface->mesh->vertex_count && outside_for_all; i++) {
        Vec3 point = affine_point(&camera_from_object, surface->positions[i]);
        float depth = view->type == CAMERA_PERSPECTIVE ? -point.z : 1;
        Vec2 from_center = {point.x - view->center.x * depth, point.y - view->center.y * depth};
        Vec2 half = {view->half_size.x * depth, view->half_size.y * depth};
        const bool is_outside[] = {point.z >= 0, from_center.x > half.x, -from_center.x > half.x,
                                   from_center.y > half.y, -from_center.y > half.y};
        for (unsigned side = 0; side < COUNT_OF(is_outside); side++) {
            outside_for_all &= is_outside[side] ? ~0U : ~(1U << side);
        }
        outside_for_all &= (1U << COUNT_OF(is_outside)) - 1;
    }
    return outside_for_all == 0;
}

/* Particles may fly anywhere, so an emitter counts as seen. So do a cache and a grid, which are not read
 * here. */
static bool sees_something(const Pose *pose)
{
    const Node *nodes = pose->parts.nodes.items;
    CameraView view = view_of(pose, pose->parts.settings.render.camera);
    bool sees = false;
    for (size_t i = 0; i < pose->parts.emitters.count && !sees; i++) {
        sees = pose->visible[pose->parts.emitters.items[i].node];
    }
    for (size_t i = 0; i < pose->parts.nodes.count && !sees; i++) {
        sees = pose->visible[i] && (nodes[i].cache.count > 0 || nodes[i].grid.frames.count > 0);
    }
    for (size_t i = 0; i < pose->surface_count && !sees; i++) {
        const Surface *surface = &pose->surfaces[i];
        sees = pose->visible[surface->node] && nodes[nodes[surface->node].object].visible_to.camera &&
               may_see(&view, surface);
    }
    return sees;
}

static void warn(SceneCheck *check, bool is_lit, bool sees)
{
    const Scene *scene = check->scene;
    const Node *camera = &scene->parts.nodes.items[scene->parts.settings.render.camera];
    tw_error warning;
    if (!is_lit) {
        error_set(&warning, TW_OK, (Location){.file = scene->path},
                  "the scene has no light, so it renders black; add a light, a world colour or an emissive "
                  "material");
        report(check, &warning);
    }
    if (!sees) {
        error_set(&warning, TW_OK, camera->where,
                  "nothing is in view of the camera \"%s\", which looks down its -Z", camera->name);
        report(check, &warning);
    }
}

static void check_frames(SceneCheck *check)
{
    FrameRange range = check->scene->parts.settings.frames;
    size_t count = (size_t)fmin(CHECKED_FRAMES, ceil(range.end - range.start) + 1);
    tw_error error;
    Pose *pose = pose_create(check->scene, &error);
    bool ok = pose != NULL;
    bool is_lit = false;
    bool sees = false;
    for (size_t i = 0; ok && i < count && !(is_lit && sees); i++) {
        ok = pose_evaluate(pose, action_bounds_frame(range, i, count), POSE_POSITIONS, NULL, &error);
        is_lit = is_lit || (ok && has_light(pose));
        sees = sees || (ok && sees_something(pose));
    }
    pose_destroy(pose);
    if (ok) {
        warn(check, is_lit, sees);
    } else {
        report(check, &error);
    }
}

bool tw_scene_check(const tw_scene *scene, tw_problem_callback *on_problem, void *user, tw_error *error)
{
    SceneCheck check = {.scene = scene, .on_problem = on_problem, .context = user};
    FloatMode mode = float_mode_enter();
    check_images(&check);
    check_caches(&check);
    check_grids(&check);
    check_frames(&check);
    float_mode_leave(mode);
    if (error && check.first_error.status != TW_OK) {
        *error = check.first_error;
    }
    return check.first_error.status == TW_OK;
}
