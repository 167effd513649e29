/* export_frames SCENE FIRST LAST [PATH=VALUE]...: prints all that each frame shows, as one line of JSON for
 * each, so that another renderer can draw the very same triangles. */
#include <stdio.h>

#include <tweenray/scene.h>

#include "base/text.h"
#include "render/camera/view.h"
#include "scene/tables.h"
#include "simulate/snapshot.h"

/* Every object starts with a key of its own, so that each of these can start with a comma. */
static void add_floats(Text *json, const char *key, const void *floats, size_t count)
{
    text_format(json, ", \"%s\": [", key);
    for (size_t i = 0; floats && i < count; i++) {
        text_add(json, i > 0 ? "," : "");
        text_add_float(json, ((const float *)floats)[i]);
    }
    text_add(json, "]");
}

static void add_integers(Text *json, const char *key, const void *integers, size_t count)
{
    text_format(json, ", \"%s\": [", key);
    for (size_t i = 0; integers && i < count; i++) {
        text_format(json, "%s%d", i > 0 ? "," : "", ((const int32_t *)integers)[i]);
    }
    text_add(json, "]");
}

static void open_item(Text *json, size_t index, const char *name)
{
    text_add(json, index > 0 ? ", {\"name\": " : "{\"name\": ");
    text_add_json(json, name ? name : "");
}

/* The record's numbers, words, switches and groups, under their keys in the scene format. */
static void add_rows(Text *json, const Table *table, const void *record)
{
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        const Property *row = walk.row;
        const void *value = (const char *)record + walk.offset;
        if (!row->name || row->size == 0) {
            continue;
        }
        if (row->type == PROPERTY_BOOL) {
            text_format(json, ", \"%s\": %s", row->name, *(const bool *)value ? "true" : "false");
        } else if (row->type == PROPERTY_ENUM) {
            text_format(json, ", \"%s\": \"%s\"", row->name, row->words[*(const int32_t *)value]);
        } else if (row->type == PROPERTY_INT || row->type == PROPERTY_IMAGE) {
            text_format(json, ", \"%s\": %d", row->name, *(const int32_t *)value);
        } else if (row->type == PROPERTY_FLOAT) {
            text_format(json, ", \"%s\": ", row->name);
            text_add_float(json, *(const float *)value);
        } else if (row->type == PROPERTY_VEC2 || row->type == PROPERTY_COLOR) {
            add_floats(json, row->name, value, (size_t)property_width(row->type));
        } else if (row->type == PROPERTY_GROUP) {
            text_format(json, ", \"%s\": ", row->name);
            open_item(json, 0, row->name);
            add_rows(json, row->table, value);
            text_add(json, "}");
        }
    }
}

static void add_matrix(Text *json, Affine world_from_object)
{
    add_floats(json, "columns", &world_from_object, sizeof(Affine) / sizeof(float));
}

static void add_camera_and_lights(Text *json, const Pose *pose)
{
    CameraView view = view_of(pose, pose->parts.settings.render.camera);
    text_add(json, ", \"camera\": {\"name\": \"camera\"");
    add_matrix(json, view.world_from_camera);
    add_floats(json, "half_size", &view.half_size, 2);
    add_floats(json, "center", &view.center, 2);
    text_format(json, ", \"lens_radius\": %g, \"focus_distance\": %g}, \"lights\": [", view.lens_radius,
                view.focus_distance);
    for (size_t i = 0; i < pose->parts.lights.count; i++) {
        const Light *light = &pose->parts.lights.items[i];
        open_item(json, i, pose->parts.nodes.items[light->node].name);
        add_matrix(json, rigid_frame(&pose->world_from_node[light->node]));
        add_rows(json, &LIGHT_TABLE, light);
        text_format(json, ", \"visible\": %s}", pose->visible[light->node] ? "true" : "false");
    }
    text_add(json, "]");
}

static void add_materials(Text *json, const Pose *pose)
{
    text_add(json, ", \"materials\": [");
    for (size_t i = 0; i < pose->parts.materials.count; i++) {
        open_item(json, i, pose->parts.materials.items[i].name);
        add_rows(json, &MATERIAL_TABLE, &pose->parts.materials.items[i]);
        text_add(json, "}");
    }
    text_add(json, "]");
}

/* After the first frame, only what deforms has vertices. */
static void add_surfaces(Text *json, const Pose *pose, bool is_first)
{
    text_add(json, ", \"surfaces\": [");
    for (size_t i = 0; i < pose->surface_count; i++) {
        const Surface *surface = &pose->surfaces[i];
        const Mesh *mesh = surface->mesh;
        const Node *node = &pose->parts.nodes.items[surface->node];
        bool is_own = node->material == NONE;
        open_item(json, i, node->name);
        add_matrix(json, surface->world_from_object);
        if (is_first || surface->motion == SURFACE_DEFORMING) {
            add_floats(json, "positions", surface->positions, 3 * (size_t)mesh->vertex_count);
        }
        if (is_first) {
            add_floats(json, "normals", surface->normals, 3 * (size_t)mesh->vertex_count);
            add_integers(json, "triangles", mesh->triangles, 3 * (size_t)mesh->triangle_count);
            add_integers(json, "triangle_materials", is_own ? mesh->triangle_materials : NULL,
                         mesh->triangle_count);
        }
        text_format(json, ", \"material\": %d, \"visible\": %s}", is_own ? mesh->material : node->material,
                    pose->visible[surface->node] ? "true" : "false");
    }
    text_add(json, "]");
}

static void add_point_clouds(Text *json, const Snapshot *snapshot)
{
    text_add(json, ", \"swarms\": [");
    for (size_t i = 0; i < snapshot->point_cloud_count; i++) {
        const PointCloud *point_cloud = &snapshot->point_clouds[i];
        const Node *node = &snapshot->pose->parts.nodes.items[point_cloud->node];
        open_item(json, i, node->name);
        add_floats(json, "spheres", point_cloud->spheres, 4 * point_cloud->count);
        add_floats(json, "tints", point_cloud->tints, 4 * point_cloud->count);
        add_floats(json, "glows", point_cloud->glows, point_cloud->count);
        text_format(json, ", \"material\": %d}", node->material);
    }
    text_add(json, "]");
}

static bool print_frame(Evaluator *evaluator, long frame, bool is_first, tw_error *error)
{
    Snapshot *snapshot = snapshot_take(evaluator, (double)frame, SNAPSHOT_INSTANT, error);
    if (!snapshot) {
        return false;
    }
    Text json = {0};
    text_format(&json, "{\"frame\": %ld", frame);
    add_rows(&json, &SETTINGS_TABLE, &snapshot->pose->parts.settings);
    add_camera_and_lights(&json, snapshot->pose);
    add_materials(&json, snapshot->pose);
    add_surfaces(&json, snapshot->pose, is_first);
    add_point_clouds(&json, snapshot);
    text_add(&json, "}");
    bool ok =
        json.failed ? fail_memory(error) : puts(json.data) >= 0 || fail_errno(error, TW_SYSTEM, "", "print");
    free(json.data);
    snapshot_destroy(snapshot);
    return ok;
}

int main(int count, char **words)
{
    enum {
        FIRST_OVERRIDE = 4
    };
    if (count < FIRST_OVERRIDE) {
        fputs("usage: export_frames SCENE FIRST LAST [PATH=VALUE]...\n", stderr);
        return TW_BAD_INPUT;
    }
    const tw_load_options options = {.size = sizeof options,
                                     .overrides = (const char *const *)words + FIRST_OVERRIDE,
                                     .override_count = (size_t)(count - FIRST_OVERRIDE)};
    long first = strtol(words[2], NULL, 10);
    long last = strtol(words[3], NULL, 10);
    tw_error error;
    Scene *scene = tw_scene_load(words[1], &options, &error);
    FloatMode mode = float_mode_enter();
    Evaluator *evaluator = scene ? evaluator_create(scene, &(EvaluatorOptions){0}, NULL, &error) : NULL;
    bool ok = evaluator != NULL;
    for (long frame = first; ok && frame <= last; frame++) {
        ok = print_frame(evaluator, frame, frame == first, &error);
    }
    float_mode_leave(mode);
    if (!ok) {
        fprintf(stderr, "%s: %s\n", error.file, error.message);
    }
    evaluator_destroy(evaluator);
    tw_scene_free(scene);
    return !ok;
}
