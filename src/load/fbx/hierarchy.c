/* FBX's models as nodes, in our units and axes. */
#include "load/fbx/hierarchy.h"

#include <string.h>

#include "load/fbx/targets.h"

#define METRES_PER_CENTIMETRE 0.01f

typedef struct {
    const FbxObject *object;
    const FbxModel *parent;
    bool is_spare_level;
} PendingModel;

typedef ARRAY(PendingModel) PendingModels;

/* All that places a model in one take. */
typedef struct {
    FbxTransform transform;
    FbxTargeting targeting;
} FbxMotion;

/* One of our axes, as the file's settings place it among its own. */
static Vec3 file_axis(const FbxObject *settings, const char *key, const char *sign_key, int usual)
{
    Vec3 axis = import_axis((int)fbx_index(fbx_property_number(settings, key, usual), 3));
    return vec3_scale(axis, fbx_property_number(settings, sign_key, 1) < 0 ? -1 : 1);
}

static void add_axes(FbxScene *scene)
{
    const FbxObject *settings = &scene->document.settings;
    Affine file_from_ours = {.y = file_axis(settings, "UpAxis", "UpAxisSign", 1),
                             .z = file_axis(settings, "FrontAxis", "FrontAxisSign", 2)};
    file_from_ours.x = vec3_cross(file_from_ours.y, file_from_ours.z);
    float centimetres = (float)fbx_property_number(settings, "UnitScaleFactor", 1);
    scene->unit = METRES_PER_CENTIMETRE * (centimetres > 0 ? centimetres : 1);
    scene->axes =
        import_add_axes(scene->import, quat_conjugate(affine_to_trs(&file_from_ours).rotation), scene->unit);
    scene->unit = scene->import->options.scale > 0 ? scene->import->options.scale : scene->unit;
}

static bool is_uneven(Vec3 scale)
{
    const float TOLERANCE = 1e-4f;
    return fabsf(scale.y - scale.x) + fabsf(scale.z - scale.x) > TOLERANCE * fabsf(scale.x);
}

static bool is_uneven_at_a_key(Import *import, const FbxAnimated *scale, const FbxCurve *curve)
{
    for (uint32_t key = 0; curve && key < curve->curve.key_count && import_charge(import, 1, sizeof(float));
         key++) {
        if (is_uneven(fbx_scale_at(scale, curve->curve.times[key]))) {
            return true;
        }
    }
    return false;
}

static bool is_ever_uneven(const FbxScene *scene, const FbxObject *object)
{
    bool is_found = is_uneven(fbx_property_vector(object, "Lcl Scaling", vec3(1, 1, 1)));
    for (size_t i = 0;
         !is_found && i < scene->takes.list.count && import_charge(scene->import, 1, sizeof(Vec3)); i++) {
        FbxAnimated scale = fbx_animated(&scene->takes.list.items[i], object, "Lcl Scaling", vec3(1, 1, 1));
        is_found = is_uneven(fbx_scale_at(&scale, 0));
        for (const FbxBinding *binding = scale.first; binding; binding = binding->next) {
            for (int axis = 0; axis < 3; axis++) {
                is_found = is_found || is_uneven_at_a_key(scene->import, &scale, binding->curves[axis]);
            }
        }
    }
    return is_found;
}

/* An even scale is the same along any axes, so most models need nothing special. */
static void choose_inheritance(const FbxScene *scene, FbxModel *model)
{
    double type = fbx_property_number(model->object, "InheritType", INHERIT_AS_MATRIX);
    model->inheritance = INHERIT_AS_MATRIX;
    if (model->parent && type == INHERIT_ALONG_OWN_AXES && model->parent->has_uneven_scale) {
        model->inheritance = INHERIT_ALONG_OWN_AXES;
        model->scale_source = model->parent;
    } else if (model->parent && type == INHERIT_NO_SCALE) {
        model->inheritance = INHERIT_NO_SCALE;
        model->scale_source = model->parent->scale_source;
    }
    model->has_uneven_scale = model->scale_source || is_ever_uneven(scene, model->object);
}

static bool is_bone(const FbxObject *object)
{
    return fbx_is(object, "Model", "LimbNode") || fbx_is(object, "Model", "Limb") ||
           fbx_is(object, "Model", "Root");
}

static bool add_nodes(const FbxScene *scene, FbxModel *model)
{
    Import *import = scene->import;
    const char *name = model->object->name;
    int32_t above = model->parent ? model->parent->node : scene->axes;
    if (model->parent && model->inheritance != INHERIT_AS_MATRIX && model->parent->has_uneven_scale) {
        const char *own = arena_format(&import->scratch, "%.200s_unscaled", name);
        above = model->unscaling_node =
            own || import_fail_memory(import) ? import_add_node(import, own, 0, above) : NONE;
    }
    model->node = import_add_node(import, name, import->asset->nodes.count, above);
    FbxTransform transform;
    if (model->node == NONE || !fbx_transform_read(import, NULL, model, &transform)) {
        return false;
    }
    FbxPlacement rest = fbx_transform_at(&transform, 0);
    AssetNode *nodes = import->asset->nodes.items;
    nodes[model->node].rest = rest.own;
    nodes[model->node].is_bone = is_bone(model->object);
    nodes[model->node].is_hidden =
        model->is_spare_level || !(fbx_property_number(model->object, "Visibility", 1) > 0);
    if (model->unscaling_node != NONE) {
        nodes[model->unscaling_node].rest = rest.unscaling;
    }
    return true;
}

/* The first child comes last, so that it is taken first. */
static bool push_children(PendingModels *pending, const FbxObject *object, const FbxModel *model)
{
    size_t first = pending->count;
    FBX_FOR_LINKS(link, object->sources, "Model", NULL)
    {
        bool is_spare = pending->count > first && fbx_is(object, "Model", "LodGroup");
        if (!link->property[0] && !ARRAY_PUSH(pending, (PendingModel){link->object, model, is_spare})) {
            return false;
        }
    }
    for (size_t last = pending->count; first + 1 < last; first++) {
        PendingModel swapped = pending->items[--last];
        pending->items[last] = pending->items[first];
        pending->items[first] = swapped;
    }
    return true;
}

/* A model with several parents gets the first that reaches it. */
static bool add_pending(FbxScene *scene, PendingModels *pending)
{
    while (pending->count > 0) {
        PendingModel next = pending->items[--pending->count];
        if (next.object->index == 0 || scene->model_of[next.object->index] != NONE) {
            continue;
        }
        scene->model_of[next.object->index] = (int32_t)scene->model_count;
        FbxModel *model = &scene->models[scene->model_count++];
        *model = (FbxModel){.object = next.object,
                            .parent = next.parent,
                            .is_spare_level = next.is_spare_level,
                            .unscaling_node = NONE,
                            .aim = QUAT_IDENTITY,
                            .light = NONE,
                            .camera = NONE};
        choose_inheritance(scene, model);
        if (!add_nodes(scene, model) ||
            !(push_children(pending, next.object, model) || import_fail_memory(scene->import))) {
            return false;
        }
    }
    return true;
}

/* Cameras with no parent are the views of the program that wrote the file. */
static bool is_loose_model(const FbxObject *object)
{
    return fbx_is(object, "Model", NULL) && !fbx_find_link(object->destinations, "Model", NULL) &&
           strncmp(object->subtype, "Camera", strlen("Camera")) != 0;
}

bool fbx_read_hierarchy(FbxScene *scene)
{
    const FbxDocument *document = &scene->document;
    add_axes(scene);
    scene->models = IMPORT_SCRATCH(scene->import, FbxModel, document->object_count);
    scene->model_of = import_new_indices(scene->import, document->object_count);
    PendingModels pending = {0};
    bool ok = scene->models && scene->model_of &&
              (push_children(&pending, &document->objects[0], NULL) || import_fail_memory(scene->import)) &&
              add_pending(scene, &pending);
    for (size_t i = 1; ok && i < document->object_count; i++) {
        const FbxObject *object = &document->objects[i];
        if (is_loose_model(object)) {
            ok = (ARRAY_PUSH(&pending, (PendingModel){.object = object}) ||
                  import_fail_memory(scene->import)) &&
                 add_pending(scene, &pending);
        }
    }
    free(pending.items);
    return ok;
}

Trs fbx_geometric_transform(const FbxObject *model)
{
    return (Trs){fbx_property_vector(model, "GeometricTranslation", vec3(0, 0, 0)),
                 quat_from_euler(fbx_property_vector(model, "GeometricRotation", vec3(0, 0, 0)), EULER_XYZ),
                 fbx_property_vector(model, "GeometricScaling", vec3(1, 1, 1))};
}

static void evaluate_placement(const void *context, double seconds, float *numbers)
{
    const FbxMotion *motion = context;
    FbxPlacement placement = fbx_transform_at(&motion->transform, seconds);
    fbx_targeting_turn(&motion->targeting, seconds, &placement);
    _Static_assert(sizeof(Trs) == 10 * sizeof(float), "its parts lie as the channels of a node do");
    memcpy(numbers, &placement.own, sizeof(Trs));
    if (motion->transform.model->unscaling_node != NONE) {
        memcpy(numbers + sizeof(Trs) / sizeof(float), &placement.unscaling, sizeof(Trs));
    }
}

static void evaluate_visibility(const void *context, double seconds, float *numbers)
{
    numbers[0] = fbx_vector_at(context, seconds).x > 0 ? 1 : 0;
}

bool fbx_bake_node(FbxBaker *baker, const FbxModel *model)
{
    FbxMotion motion;
    if (!fbx_transform_read(baker->import, baker->take, model, &motion.transform) ||
        !fbx_targeting_read(baker->import, baker->take, model, &motion.targeting)) {
        return false;
    }
    fbx_transform_add_inputs(baker, &motion.transform);
    fbx_targeting_add_inputs(baker, &motion.targeting);
    Channel channels[2 * NODE_TRANSFORM_PARTS];
    for (int part = 0; part < NODE_TRANSFORM_PARTS; part++) {
        channels[part] = import_node_channel(model->node, (TransformPart)part);
        channels[NODE_TRANSFORM_PARTS + part] =
            import_node_channel(model->unscaling_node, (TransformPart)part);
    }
    size_t count = model->unscaling_node == NONE ? NODE_TRANSFORM_PARTS : COUNT_OF(channels);
    if (!fbx_bake(baker, channels, count, evaluate_placement, &motion)) {
        return false;
    }
    FbxAnimated visibility =
        fbx_animated(model->is_spare_level ? NULL : baker->take, model->object, "Visibility", vec3(1, 0, 0));
    fbx_bake_input(baker, &visibility);
    Channel shown = {.target = {.kind = PART_NODE,
                                .index = model->node,
                                .offset = offsetof(Node, visible),
                                .type = TARGET_BOOL},
                     .curve = {.width = 1, .interpolation = INTERPOLATION_STEP}};
    return fbx_bake(baker, &shown, 1, evaluate_visibility, &visibility);
}
