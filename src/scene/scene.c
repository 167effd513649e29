/* Making and freeing a scene. */
#include "scene/scene.h"

#include "scene/tables.h"

Scene *scene_create(tw_error *error)
{
    Scene *scene = NEW(Scene, 1);
    if (!scene || parts_add(&scene->parts, PART_MATERIAL) != DEFAULT_MATERIAL) {
        scene_destroy(scene);
        (void)fail_memory(error);
        return NULL;
    }
    scene->path = "";
    scene->parts.materials.items[DEFAULT_MATERIAL].name = "(default)";
    table_set_defaults(&SETTINGS_TABLE, &scene->parts.settings);
    return scene;
}

void scene_destroy(Scene *scene)
{
    if (!scene) {
        return;
    }
    parts_free(&scene->parts);
    free(scene->animation.tracks.items);
    free(scene->animation.drivers.items);
    free(scene->meshes.items);
    free(scene->skins.items);
    free(scene->actions.items);
    free(scene->images.items);
    free(scene->files.items);
    name_map_free(&scene->node_names);
    name_map_free(&scene->material_names);
    arena_free(&scene->arena);
    free(scene);
}
