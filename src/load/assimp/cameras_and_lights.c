/* The cameras and lights of Collada files. */
#include "load/asset/conversions.h"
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

static int32_t add_holder(AssimpModel *model, int32_t node, Quat aim)
{
    bool is_leaf = model->sources.items[node]->mNumChildren == 0;
    int32_t holder = import_add_aimed_node(model->import, node, is_leaf, model->aims[node], aim);
    model->aims[node] = holder == node ? aim : model->aims[node];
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
    double half_angle = (double)source->mHorizontalFOV / 2;
    float fov = degrees((float)(2 * portable_atan2(portable_tan(half_angle), (double)aspect)));
    camera.fov = fov > 0 && fov < 180 ? fov : camera.fov;
    int32_t holder = add_holder(model, node, aim_of(source->mLookAt, source->mUp));
    if (holder != NONE) {
        import_add_camera(model->import, holder, &camera);
    }
}

static void read_light(AssimpModel *model, const struct aiLight *source, float scene_radius)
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
    struct aiColor3D given = source->mColorDiffuse;
    float value = import_split_light_color(vec3(given.r, given.g, given.b), &light.color);
    LightUnit unit = import_light_unit(model->import, node, scene_radius, model->is_from_blender);
    light.strength = value * unit.strength;
    light.power = value * unit.power;
    /* Collada has one angle, which Assimp calls the inner one; its outer one is a guess. */
    light.cone = clamp_float(degrees(source->mAngleInnerCone), 1, 180);
    light.blend = SPOT_BLEND;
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
    float scene_radius = model->scene->mNumLights > 0 ? import_radius_of_meshes(model->import) : 0;
    for (unsigned i = 0; i < model->scene->mNumLights; i++) {
        read_light(model, model->scene->mLights[i], scene_radius);
    }
    return !model->import->failed;
}
