/* The cameras and lights of FBX and Collada files. */
#include "load/assimp/library.h"
#include "load/assimp/model.h"
#include "math/elementary.h"
#include "scene/tables.h"

#define USUAL_ASPECT (16.0f / 9)
#define SPOT_BLEND 0.15f

/* The turn that takes −Z to `forward`, and +Y towards `up`. */
static Quat aim_of(struct aiVector3D forward, struct aiVector3D up)
{
    Affine frame = {.z = vec3_normalize(vec3_scale(vec3_from_assimp(forward), -1))};
    if (!(vec3_length(frame.z) > 0)) {
        return QUAT_IDENTITY;
    }
    frame.x = vec3_normalize(vec3_cross(vec3_from_assimp(up), frame.z));
    if (!(vec3_length(frame.x) > 0)) {
        return quat_between(vec3(0, 0, 1), frame.z);
    }
    frame.y = vec3_cross(frame.z, frame.x);
    return affine_to_trs(&frame).rotation;
}

/* The node that looks along `aim`: the named one itself, unless turning it would turn something else too. */
static int32_t add_holder(AssimpModel *model, int32_t node, Quat aim)
{
    Import *import = model->import;
    const struct aiNode *source = model->sources.items[node];
    AssetNode *named = &import->asset->nodes.items[node];
    bool is_free = named->light == NONE && named->camera == NONE;
    if (is_free &&
        (aim.w == 1 || (source->mNumChildren == 0 && source->mNumMeshes == 0 && !named->is_bone))) {
        named->rest.rotation = quat_multiply(named->rest.rotation, aim);
        model->aims[node] = aim;
        return node;
    }
    int32_t holder = import_add_node(import, named->name, 0, node);
    if (holder != NONE) {
        import->asset->nodes.items[holder].rest.rotation =
            quat_multiply(quat_conjugate(model->aims[node]), aim);
    }
    return holder;
}

static void read_camera(AssimpModel *model, const struct aiCamera *source)
{
    int32_t node = name_map_get(&model->nodes_by_name, source->mName.data);
    if (node == NONE || !model->import->options.cameras) {
        return;
    }
    Camera camera;
    table_set_defaults(&CAMERA_TABLE, &camera);
    float aspect = source->mAspect > 0 ? source->mAspect : USUAL_ASPECT;
    bool is_halved = model->is_fbx && model->version >= ASSIMP_HALVES_CAMERA_ANGLE;
    double half_angle = (double)source->mHorizontalFOV / (is_halved ? 1 : 2);
    float fov = degrees((float)(2 * portable_atan2(portable_tan(half_angle), (double)aspect)));
    camera.fov = fov > 0 && fov < 180 ? fov : camera.fov;
    int32_t holder = add_holder(model, node, aim_of(source->mLookAt, source->mUp));
    if (holder != NONE) {
        import_add_camera(model->import, holder, &camera);
    }
}

static float distance_from_origin(const Asset *asset, int32_t node)
{
    Vec3 place = {0, 0, 0};
    for (; node != NONE; node = asset->nodes.items[node].parent) {
        Affine parent_from_node = affine_from_trs(asset->nodes.items[node].rest);
        place = affine_point(&parent_from_node, place);
    }
    return vec3_length(place);
}

/* Blender writes its own watts. Elsewhere a light of 1 turns a white surface white at any distance, so it
 * gets the power that does so at the file's origin. */
static void set_brightness(const AssimpModel *model, int32_t node, Vec3 given, Light *light)
{
    const float brightest = 1e9f;
    Vec3 color = vec3(clamp_float(given.x, 0, brightest), clamp_float(given.y, 0, brightest),
                      clamp_float(given.z, 0, brightest));
    float value = vec3_largest(color);
    float reach = clamp_float(distance_from_origin(model->import->asset, node), 1, brightest);
    light->color = value > 0 ? vec3_scale(color, 1 / value) : vec3(1, 1, 1);
    light->strength = model->is_from_blender ? value : PI_F * value;
    light->power = model->is_from_blender ? value : 4 * PI_F * reach * reach * light->strength;
}

static void read_light(AssimpModel *model, const struct aiLight *source)
{
    int32_t node = name_map_get(&model->nodes_by_name, source->mName.data);
    if (node == NONE || !model->import->options.lights) {
        return;
    }
    if (source->mType != aiLightSource_DIRECTIONAL && source->mType != aiLightSource_POINT &&
        source->mType != aiLightSource_SPOT) {
        import_warn(model->import,
                    "the light \"%s\" is skipped: only sun, point and spot lights are imported",
                    source->mName.data);
        return;
    }
    Light light;
    table_set_defaults(&LIGHT_TABLE, &light);
    light.type = source->mType == aiLightSource_POINT  ? LIGHT_POINT
                 : source->mType == aiLightSource_SPOT ? LIGHT_SPOT
                                                       : LIGHT_SUN;
    set_brightness(model, node,
                   vec3(source->mColorDiffuse.r, source->mColorDiffuse.g, source->mColorDiffuse.b), &light);
    /* Collada has one angle, which Assimp calls the inner one; its outer one is a guess. */
    light.cone =
        clamp_float(degrees(model->is_fbx ? source->mAngleOuterCone : source->mAngleInnerCone), 1, 180);
    light.blend =
        model->is_fbx ? clamp_float(1 - degrees(source->mAngleInnerCone) / light.cone, 0, 1) : SPOT_BLEND;
    /* Blender writes its blend as that ratio. Other programs mean an angle. */
    if (model->is_fbx && !model->is_from_blender && light.type == LIGHT_SPOT) {
        light.inner_cone = clamp_float(degrees(source->mAngleInnerCone), 0, light.cone);
    }
    int32_t holder = add_holder(model, node, aim_of(source->mDirection, source->mUp));
    if (holder != NONE) {
        import_add_light(model->import, holder, &light);
    }
}

bool assimp_read_cameras_and_lights(AssimpModel *model)
{
    model->aims = IMPORT_SCRATCH(model->import, Quat, model->sources.count);
    if (!model->aims) {
        return false;
    }
    for (size_t i = 0; i < model->sources.count; i++) {
        model->aims[i] = QUAT_IDENTITY;
    }
    for (unsigned i = 0; i < model->scene->mNumCameras; i++) {
        read_camera(model, model->scene->mCameras[i]);
    }
    for (unsigned i = 0; i < model->scene->mNumLights; i++) {
        read_light(model, model->scene->mLights[i]);
    }
    return !model->import->failed;
}
