/* Runs the phases of a load in their order. */
#include "load/load.h"

#include "load/files/files.h"
#include "load/modeling/modeling.h"
#include "load/phases.h"
#include "load/scene/read_scene.h"
#include "load/shader/read_graph.h"

static void (*const PHASES[])(SceneReader *) = {
    load_frames,          load_presets,
    load_own_materials,   load_declare_objects,
    load_asset_materials, load_settings,
    load_objects,         load_rigs,
    load_letters,         load_tubes,
    load_caches,          load_grids,
    load_check_hierarchy, load_finish_assets,
    load_deformers,       load_choose_camera,
    load_graphs,          load_animation,
    load_finish_modeling, load_finish_frames,
    load_cloths,          load_shatters,
    load_bodies,          load_particles,
    load_volumes,         load_warn_of_idle_keys,
};

bool load_scene(SceneReader *reader, const LoadRequest *request)
{
    tw_error error;
    if (request->prepare) {
        request->prepare(reader, request->context);
    }
    if (files_open(reader, &error)) {
        reader->document = load_document(reader, request);
    } else {
        reader_add_failure(reader, NULL, &error);
    }
    for (size_t i = 0; i < COUNT_OF(PHASES) && reader->document && !reader->stopped; i++) {
        PHASES[i](reader);
    }
    load_free_assets(reader);
    files_close(reader);
    return reader->error_count == 0;
}
