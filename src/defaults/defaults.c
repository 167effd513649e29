/* Gives a scene a camera if it has none, and a bare asset a light and a floor that fit it too. */
#include "defaults/defaults.h"

#include "animate/evaluate.h"
#include "defaults/framing.h"

/* A three-quarter view of the front, which is +Z in glTF. The lens is long enough to keep out the horizon. */
static const Vec3 CAMERA_ROTATION = {-17, 40, 0};
static const float CAMERA_FOV = 28;

/* In sizes of the subject: from the action to the floor's edge, and the gap that keeps a flat model clear. */
#define FLOOR_REACH 100.0f
#define FLOOR_GAP 0.001f
#define TILES_PER_HEIGHT 2.0f

const char *default_surroundings(void)
{
    return "{\"world\": {\"gradient\": {\"zenith\": [0.42, 0.5, 0.66], \"horizon\": 0.62}},"
           " \"materials\": {\"floor\": {\"base_color\": 0.3, \"specular\": 0}},"
           " \"objects\": {"
           "  \"camera\": {\"camera\": {\"fov\": 28}, \"rotation\": [-17, 40, 0]},"
           "  \"sun\": {\"rotation\": [-48, 78, 0], \"light\":"
           "   {\"type\": \"sun\", \"strength\": 2.4, \"angle\": 12, \"color\": [1, 0.93, 0.82]}},"
           "  \"floor\": {\"mesh\": {\"shape\": \"plane\", \"size\": 2}, \"material\": \"floor\"}}}";
}

static int32_t add_camera(SceneReader *reader)
{
    const Json source = {.key = "camera", .where = {.file = reader->scene->path}};
    int32_t index = reader_add_object(reader, &source);
    int32_t camera = index == NONE ? NONE : reader_add_part(reader, PART_CAMERA, NULL);
    if (camera == NONE || !reader_set_source(reader, PART_NODE, index, NULL)) {
        return NONE;
    }
    Parts *parts = &reader->scene->parts;
    parts->cameras.items[camera].node = index;
    parts->cameras.items[camera].fov = CAMERA_FOV;
    parts->nodes.items[index].camera = camera;
    parts->nodes.items[index].rotation.euler = CAMERA_ROTATION;
    parts->settings.render.camera = index;
    return index;
}

/* An object of the surroundings, unless an override has removed it or put it somewhere. */
static int32_t unplaced_object(const SceneReader *reader, const char *name)
{
    int32_t node = name_map_get(&reader->scene->node_names, name);
    const Json *json = node == NONE ? NULL : reader_source(reader, PART_NODE, node);
    return json_get(json, "translation") || json_get(json, "parent") ? NONE : node;
}

/* Tiles show that a subject travels, when the camera goes with it. */
static void tile_floor(SceneReader *reader, const Node *floor, float tile)
{
    Parts *parts = &reader->scene->parts;
    if (floor->material == NONE ||
        parts->materials.items[floor->material].textures[SLOT_BASE_COLOR] != NONE) {
        return;
    }
    int32_t index = reader_add_part(reader, PART_TEXTURE, NULL);
    if (index != NONE) {
        Texture *texture = &parts->textures.items[index];
        texture->type = TEXTURE_CHECKER;
        texture->scale = vec3(2 * floor->scale.x / tile, 2 * floor->scale.z / tile, 1);
        texture->color_a = vec3(1, 1, 1);
        texture->color_b = vec3(0.8f, 0.8f, 0.8f);
        parts->materials.items[floor->material].textures[SLOT_BASE_COLOR] = index;
    }
}

static void place_floor(SceneReader *reader, const ActionBounds *action_bounds, bool is_followed)
{
    int32_t index = unplaced_object(reader, "floor");
    Bounds all = bounds_join(action_bounds->action.bounds, action_bounds->ground.bounds);
    if (index == NONE || bounds_is_empty(all) || vec3_largest(bounds_size(all)) == 0) {
        return;
    }
    Node *floor = &reader->scene->parts.nodes.items[index];
    float size = vec3_largest(bounds_size(all));
    float subject = is_followed ? vec3_largest(bounds_size(action_bounds->samples[0].bounds)) : size;
    floor->translation = bounds_center(all);
    floor->translation.y = all.low.y - FLOOR_GAP * subject;
    floor->scale = vec3_scale(floor->scale, size + FLOOR_REACH * subject);
    if (is_followed && subject > 0) {
        tile_floor(reader, floor, subject / TILES_PER_HEIGHT);
    }
}

/* `camera` is the node that is to be placed, or NONE. */
static void fit_surroundings(SceneReader *reader, Pose *pose, int32_t camera)
{
    Scene *scene = reader->scene;
    Framing framing = camera == NONE ? (Framing){0} : framing_of(scene, camera);
    ActionBounds action_bounds;
    tw_error error;
    if (!action_bounds_scene(pose, &framing.sides, &action_bounds, &error)) {
        reader_add_failure(reader, NULL, &error);
        free(action_bounds.samples);
        return;
    }
    bool follows = camera != NONE && scene->is_bare_asset && framing_should_follow(&action_bounds);
    if (follows && !framing_follow(scene, camera, &framing, &action_bounds)) {
        reader_set_out_of_memory(reader);
    } else if (!follows && camera != NONE) {
        Node *node = &scene->parts.nodes.items[camera];
        node->translation =
            framing_fit(&framing, &action_bounds.action, &scene->parts.cameras.items[node->camera]);
    }
    if (scene->is_bare_asset) {
        place_floor(reader, &action_bounds, follows);
    }
    free(action_bounds.samples);
}

/* The camera that a bare asset gets comes first, so the file's own is easily missed. */
static void mention_own_camera(SceneReader *reader)
{
    const Parts *parts = &reader->scene->parts;
    int32_t chosen = parts->settings.render.camera;
    if (chosen == NONE || parts->nodes.items[chosen].object == 0 ||
        json_get(json_get(reader->document, "render"), "camera")) {
        return;
    }
    for (size_t i = 0; i < parts->cameras.count; i++) {
        const Node *node = &parts->nodes.items[parts->cameras.items[i].node];
        if (node->object == 0) {
            reader_note_at(reader, (Location){.file = reader->scene->path},
                           "it has a camera of its own; --set 'render.camera=%s' looks through it, and "
                           "--set objects.floor=null --set objects.sun=null remove what was added",
                           node->name);
            return;
        }
    }
}

void defaults_apply(SceneReader *reader)
{
    Scene *scene = reader->scene;
    int32_t camera = scene->is_bare_asset ? unplaced_object(reader, "camera") : NONE;
    if (camera != NONE && scene->parts.nodes.items[camera].camera == NONE) {
        camera = NONE;
    }
    if (scene->is_bare_asset && reader->error_count == 0) {
        mention_own_camera(reader);
    }
    if (scene->parts.settings.render.camera == NONE) {
        camera = add_camera(reader);
    }
    tw_error error;
    Pose *pose = reader->error_count ? NULL : pose_create(scene, &error);
    if (!pose && !reader->error_count) {
        reader_add_failure(reader, NULL, &error);
    }
    if (pose && (camera != NONE || scene->is_bare_asset)) {
        fit_surroundings(reader, pose, camera);
    }
    pose_destroy(pose);
}
