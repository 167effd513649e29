/* Reads an FBX file: its hierarchy, what its models show, and then each take as a clip. */
#include "load/fbx/fbx.h"

#include "load/fbx/cameras_and_lights.h"
#include "load/fbx/hierarchy.h"
#include "load/fbx/material_values.h"
#include "load/fbx/meshes.h"
#include "load/fbx/textures.h"

/* What would change the picture, and is not read. A NULL subtype stands for any. */
static const struct {
    const char *kind;
    const char *subtype;
    const char *words;
} SKIPPED[] = {
    {"Model", "Nurbs", "the NURBS surface"},
    {"Model", "Nurb", "the NURBS surface"},
    {"Model", "NurbsSurface", "the NURBS surface"},
    {"Model", "TrimNurbsSurface", "the NURBS surface"},
    {"Model", "Patch", "the patch"},
    {"Model", "NurbsCurve", "the NURBS curve"},
    {"Model", "Line", "the line"},
    {"Deformer", "VertexCacheDeformer", "the vertex cache"},
    {"Constraint", NULL, "the constraint"},
};

/* One warning for each kind. */
static void warn_of_skipped(const FbxDocument *document)
{
    for (size_t row = 0; row < COUNT_OF(SKIPPED); row++) {
        const FbxObject *first = NULL;
        size_t count = 0;
        for (size_t i = document->object_count; i-- > 0;) {
            if (fbx_is(&document->objects[i], SKIPPED[row].kind, SKIPPED[row].subtype)) {
                first = &document->objects[i];
                count++;
            }
        }
        if (first) {
            import_warn(document->import, "%s \"%s\"%s skipped; convert or bake it before you export",
                        SKIPPED[row].words, first->name, count > 1 ? " and others like it are" : " is");
        }
    }
}

/* A take that moves nothing is no clip. */
static bool add_clip(const FbxScene *scene, const FbxShapes *shapes, size_t number)
{
    FbxBaker baker = {.import = scene->import, .take = &scene->takes.list.items[number]};
    bool ok = true;
    for (size_t i = 0; ok && baker.take->bindings.count > 0 && i < scene->model_count; i++) {
        const FbxModel *model = &scene->models[i];
        ok = fbx_bake_node(&baker, model) && fbx_bake_shapes(&baker, &shapes[i], model->shape_weights) &&
             fbx_bake_camera_and_light(&baker, scene, model);
    }
    if (ok && baker.take->bindings.count > 0) {
        ok = fbx_bake_materials(&baker, scene) && fbx_bake_textures(&baker, scene);
    }
    ok = ok && (baker.channels.count == 0 ||
                import_add_action(scene->import, baker.take->name, number, &baker.channels));
    free(baker.channels.items);
    free(baker.inputs.items);
    free(baker.times.items);
    return ok;
}

static bool convert(FbxScene *scene)
{
    Import *import = scene->import;
    scene->materials = import_new_indices(import, 2 * scene->document.object_count);
    scene->images = import_new_indices(import, scene->document.object_count);
    if (import->failed || !fbx_takes_read(&scene->takes, &scene->document) || !fbx_read_hierarchy(scene)) {
        return false;
    }
    FbxShapes *shapes = IMPORT_SCRATCH(import, FbxShapes, scene->model_count);
    bool ok = shapes && fbx_read_meshes(scene, shapes) && fbx_read_cameras_and_lights(scene);
    for (size_t i = 0; ok && i < scene->takes.list.count; i++) {
        ok = add_clip(scene, shapes, i);
    }
    if (ok) {
        warn_of_skipped(&scene->document);
    }
    return ok;
}

bool fbx_read(Import *import)
{
    FbxScene scene = {.import = import};
    bool ok = fbx_document_read(&scene.document, import) && convert(&scene);
    free(scene.textures.items);
    fbx_takes_free(&scene.takes);
    fbx_document_free(&scene.document);
    return ok;
}
