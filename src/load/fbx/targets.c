/* A target replaces a model's rotation, so it is baked into the same channel. */
#include "load/fbx/targets.h"

#include <string.h>

#include "math/aim_rotation.h"

typedef struct FbxTarget {
    const FbxModel *seen;
    const FbxModel *above; /* or NULL */
    const FbxObject *attribute;
    Quat axes;
    Vec3 up; /* in the file's axes */
} FbxTarget;

/* NULL too where it lies below the model, and so would turn with it. */
static const FbxModel *linked_model(const FbxScene *scene, const FbxModel *model, const char *property)
{
    const FbxModel *found = NULL;
    FBX_FOR_LINKS(link, model->object->sources, "Model", NULL)
    {
        int32_t index = strcmp(link->property, property) == 0 ? scene->model_of[link->object->index] : NONE;
        found = index == NONE ? found : &scene->models[index];
    }
    int depth = 0;
    for (const FbxModel *each = found; each; each = each->parent) {
        if (each == model || ++depth > FBX_MOST_TARGET_DEPTH) {
            return NULL;
        }
    }
    return found;
}

static size_t lineage_length(const FbxModel *model)
{
    size_t count = 0;
    for (; model && count <= FBX_MOST_TARGET_DEPTH; model = model->parent) {
        count++;
    }
    return count;
}

bool fbx_find_target(const FbxScene *scene, FbxModel *model, const FbxObject *attribute, Quat axes)
{
    Import *import = scene->import;
    const FbxModel *seen = linked_model(scene, model, "LookAtProperty");
    bool is_usable = seen && !model->target && lineage_length(model) <= FBX_MOST_TARGET_DEPTH;
    FbxTarget *target = is_usable ? IMPORT_SCRATCH(import, FbxTarget, 1) : NULL;
    if (!target) {
        return !import->failed;
    }
    AssetNode *nodes = import->asset->nodes.items;
    Quat ours_from_file = scene->axes == NONE ? QUAT_IDENTITY : nodes[scene->axes].rest.rotation;
    *target = (FbxTarget){seen, linked_model(scene, model, "UpVectorProperty"), attribute, axes,
                          quat_rotate(quat_conjugate(ours_from_file), vec3(0, 1, 0))};
    model->target = target;
    FbxTransform transform;
    FbxTargeting targeting;
    if (!fbx_transform_read(import, NULL, model, &transform) ||
        !fbx_targeting_read(import, NULL, model, &targeting)) {
        return false;
    }
    FbxPlacement rest = fbx_transform_at(&transform, 0);
    fbx_targeting_turn(&targeting, 0, &rest);
    nodes[model->node].rest.rotation = rest.own.rotation;
    return true;
}

void fbx_warn_of_unused_targets(const FbxScene *scene)
{
    const ImportOptions *options = &scene->import->options;
    for (size_t i = 0; i < scene->model_count; i++) {
        const FbxObject *object = scene->models[i].object;
        bool is_left_out = (!options->cameras && fbx_is(object, "Model", "Camera")) ||
                           (!options->lights && fbx_is(object, "Model", "Light"));
        for (const FbxLink *link = object->sources; link; link = link->next) {
            if (!scene->models[i].target && !is_left_out && strcmp(link->property, "LookAtProperty") == 0) {
                import_warn(scene->import,
                            "\"%s\" does not follow its target \"%s\"; give it a \"look_at\" in the scene",
                            object->name, link->object->name);
            }
        }
    }
}

static FbxLineage read_lineage(Import *import, const FbxTake *take, const FbxModel *model)
{
    FbxTransform *items = IMPORT_SCRATCH(import, FbxTransform, lineage_length(model));
    FbxLineage lineage = {items, 0};
    for (; items && model && fbx_transform_read(import, take, model, &items[lineage.count]);
         model = model->parent) {
        lineage.count++;
    }
    return lineage;
}

bool fbx_targeting_read(Import *import, const FbxTake *take, const FbxModel *model, FbxTargeting *targeting)
{
    const FbxTarget *target = model->target;
    *targeting = (FbxTargeting){.model = model};
    if (target) {
        targeting->parent = read_lineage(import, take, model->parent);
        targeting->seen = read_lineage(import, take, target->seen);
        targeting->above = read_lineage(import, take, target->above);
        targeting->roll = fbx_animated(take, target->attribute, "Roll", vec3(0, 0, 0));
    }
    return !import->failed;
}

void fbx_targeting_add_inputs(FbxBaker *baker, const FbxTargeting *targeting)
{
    const FbxLineage lineages[] = {targeting->parent, targeting->seen, targeting->above};
    for (size_t i = 0; i < COUNT_OF(lineages); i++) {
        for (size_t k = 0; k < lineages[i].count; k++) {
            fbx_transform_add_inputs(baker, &lineages[i].items[k]);
        }
        baker->further_cost += lineages[i].count * sizeof(FbxPlacement);
    }
    fbx_bake_input(baker, &targeting->roll);
}

static Affine times_trs(const Affine *matrix, Trs trs)
{
    Affine next = affine_from_trs(trs);
    return affine_multiply(matrix, &next);
}

static Affine file_from_model(FbxLineage lineage, double seconds)
{
    Affine matrix = AFFINE_IDENTITY;
    for (size_t i = lineage.count; i-- > 0;) {
        const FbxModel *model = lineage.items[i].model;
        FbxPlacement placement = fbx_transform_at(&lineage.items[i], seconds);
        matrix = model->unscaling_node == NONE ? matrix : times_trs(&matrix, placement.unscaling);
        matrix = times_trs(&matrix, placement.own);
    }
    return matrix;
}

void fbx_targeting_turn(const FbxTargeting *targeting, double seconds, FbxPlacement *placement)
{
    const FbxModel *model = targeting->model;
    if (!model->target) {
        return;
    }
    Affine file_from_parent = file_from_model(targeting->parent, seconds);
    if (model->unscaling_node != NONE) {
        file_from_parent = times_trs(&file_from_parent, placement->unscaling);
    }
    Affine parent_from_file = affine_inverse(&file_from_parent);
    Vec3 eye = affine_point(&file_from_parent, placement->own.translation);
    Vec3 forward = vec3_sub(file_from_model(targeting->seen, seconds).origin, eye);
    Vec3 up = targeting->above.count > 0 ? vec3_sub(file_from_model(targeting->above, seconds).origin, eye)
                                         : model->target->up;
    forward = affine_vector(&parent_from_file, forward);
    if (!vec3_is_finite(forward) || !(vec3_length(forward) > 0)) {
        return;
    }
    Quat roll = quat_from_axis_angle(vec3(0, 0, -1), radians(fbx_vector_at(&targeting->roll, seconds).x));
    Quat looking = quat_multiply(aim_rotation(forward, affine_vector(&parent_from_file, up)), roll);
    placement->own.rotation =
        quat_multiply(quat_multiply(looking, quat_conjugate(model->target->axes)), model->aim);
}
