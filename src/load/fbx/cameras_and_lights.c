/* The cameras and lights of an FBX file. Its cameras look along +X, and its lights shine down −Y. */
#include "load/fbx/cameras_and_lights.h"

#include <string.h>

#include "load/asset/conversions.h"
#include "load/fbx/targets.h"
#include "math/elementary.h"
#include "scene/tables.h"

#define HALF_ROOT_2 0.70710678f
#define MILLIMETRES_PER_INCH 25.4

/* The format's own numbers. */
enum {
    APERTURE_BOTH = 0,
    APERTURE_HORIZONTAL = 1,
    APERTURE_VERTICAL = 2,
    APERTURE_FOCAL_LENGTH = 3,
    TYPE_SPOT = 2
};

typedef struct {
    FbxAnimated value; /* degrees, or else millimetres */
    bool is_focal_length;
    double film_width; /* millimetres */
    double aspect;     /* 1 if the angle is vertical */
} FbxLens;

typedef struct {
    FbxAnimated color;
    FbxAnimated intensity;
    FbxAnimated inner_angle;
    FbxAnimated outer_angle;
    LightUnit unit;      /* for an intensity of 1 */
    bool has_inner_cone; /* Blender writes its blend as the ratio of the angles, and other programs mean an
                            angle */
} FbxLamp;

static double aspect_of(const FbxObject *camera)
{
    const double USUAL = 16.0 / 9;
    double aspect =
        fbx_property_number(camera, "AspectWidth", 0) / fbx_property_number(camera, "AspectHeight", 0);
    double of_film =
        fbx_property_number(camera, "FilmWidth", 0) / fbx_property_number(camera, "FilmHeight", 0);
    return aspect > 0 && isfinite(aspect) ? aspect : of_film > 0 && isfinite(of_film) ? of_film : USUAL;
}

static FbxLens read_lens(const FbxTake *take, const FbxObject *camera)
{
    const double USUAL_FILM_WIDTH = 0.816;
    double mode = fbx_property_number(camera, "ApertureMode", APERTURE_HORIZONTAL);
    FbxAnimated focal_length = fbx_animated(take, camera, "FocalLength", vec3(0, 0, 0));
    FbxAnimated angle =
        fbx_animated(take, camera, mode == APERTURE_BOTH ? "FieldOfViewY" : "FieldOfView", vec3(0, 0, 0));
    bool has_only_length =
        !fbx_has_own_property(camera, "FieldOfView") && fbx_has_own_property(camera, "FocalLength");
    bool prefers_length = mode == APERTURE_FOCAL_LENGTH || has_only_length;
    bool by_length =
        !angle.first != !focal_length.first ? !angle.first : prefers_length && focal_length.rest.x > 0;
    bool is_vertical = !by_length && (mode == APERTURE_BOTH || mode == APERTURE_VERTICAL);
    return (FbxLens){by_length ? focal_length : angle, by_length,
                     MILLIMETRES_PER_INCH * fbx_property_number(camera, "FilmWidth", USUAL_FILM_WIDTH),
                     is_vertical ? 1 : aspect_of(camera)};
}

/* The vertical field of view. */
static void evaluate_lens(const void *context, double seconds, float *numbers)
{
    const float USUAL = 40;
    const FbxLens *lens = context;
    float value = fbx_vector_at(&lens->value, seconds).x;
    double tangent = lens->is_focal_length ? lens->film_width / 2 / value : portable_tan(radians(value) / 2);
    float fov = degrees((float)(2 * portable_atan2(tangent, lens->aspect)));
    numbers[0] = fov > 0 && fov < 180 ? fov : USUAL;
}

/* The node that looks down −Z: the model's own, unless turning it would turn something else too. */
static int32_t add_holder(const FbxScene *scene, FbxModel *model, const FbxObject *source, Quat aim)
{
    bool is_leaf = true;
    FBX_FOR_LINKS(link, model->object->sources, "Model", NULL)
    {
        is_leaf = is_leaf && link->property[0];
    }
    int32_t holder = import_add_aimed_node(scene->import, model->node, is_leaf, model->aim, aim);
    model->aim = holder == model->node ? aim : model->aim;
    return holder != NONE && fbx_find_target(scene, model, source, aim) ? holder : NONE;
}

static void read_camera(const FbxScene *scene, FbxModel *model, const FbxObject *source)
{
    const float WIDTH_AT_ZOOM_1 = 30;
    Camera camera;
    table_set_defaults(&CAMERA_TABLE, &camera);
    FbxLens lens = read_lens(NULL, source);
    evaluate_lens(&lens, 0, &camera.fov);
    float width = (float)fbx_property_number(source, "OrthoZoom", 1) *
                  (scene->document.is_from_blender ? 1 : WIDTH_AT_ZOOM_1 * scene->unit);
    float height = width / (float)aspect_of(source);
    if (fbx_property_number(source, "CameraProjectionType", 0) == 1 && height > 0 && isfinite(height)) {
        camera.type = CAMERA_ORTHOGRAPHIC;
        camera.size = height;
    }
    int32_t holder = add_holder(scene, model, source, (Quat){0, -HALF_ROOT_2, 0, HALF_ROOT_2});
    if (holder != NONE && import_add_camera(scene->import, holder, &camera)) {
        model->camera = scene->import->asset->nodes.items[holder].camera;
    }
}

static FbxLamp read_lamp(const FbxScene *scene, const FbxTake *take, const FbxModel *model,
                         const FbxObject *light)
{
    const float FULL_INTENSITY = 100;
    bool has_old_names = fbx_has_own_property(light, "Cone angle");
    return (FbxLamp){fbx_animated(take, light, "Color", vec3(1, 1, 1)),
                     fbx_animated(take, light, "Intensity", vec3(FULL_INTENSITY, 0, 0)),
                     fbx_animated(take, light, has_old_names ? "HotSpot" : "InnerAngle", vec3(0, 0, 0)),
                     fbx_animated(take, light, has_old_names ? "Cone angle" : "OuterAngle", vec3(45, 0, 0)),
                     {model->light_unit.strength / FULL_INTENSITY, model->light_unit.power / FULL_INTENSITY},
                     !scene->document.is_from_blender &&
                         fbx_property_number(light, "LightType", 0) == TYPE_SPOT};
}

static void set_lamp(const FbxLamp *lamp, double seconds, Light *light)
{
    Vec3 given = vec3_scale(fbx_vector_at(&lamp->color, seconds), fbx_vector_at(&lamp->intensity, seconds).x);
    float value = import_split_light_color(given, &light->color);
    light->strength = value * lamp->unit.strength;
    light->power = value * lamp->unit.power;
    light->cone = clamp_float(fbx_vector_at(&lamp->outer_angle, seconds).x, 1, 180);
    float inner = clamp_float(fbx_vector_at(&lamp->inner_angle, seconds).x, 0, light->cone);
    light->blend = 1 - inner / light->cone;
    light->inner_cone = lamp->has_inner_cone ? inner : -1;
}

static void evaluate_lamp(const void *context, double seconds, float *numbers)
{
    Light light;
    set_lamp(context, seconds, &light);
    const float values[] = {light.color.x, light.color.y, light.color.z, light.strength,
                            light.power,   light.cone,    light.blend,   light.inner_cone};
    memcpy(numbers, values, sizeof values);
}

static void read_light(const FbxScene *scene, FbxModel *model, const FbxObject *source, float scene_radius)
{
    static const LightType TYPES[] = {LIGHT_POINT, LIGHT_SUN, LIGHT_SPOT};
    Import *import = scene->import;
    size_t type = fbx_index(fbx_property_number(source, "LightType", 0), COUNT_OF(TYPES));
    if (type == COUNT_OF(TYPES)) {
        import_warn(import, "the light \"%s\" is skipped: only sun, point and spot lights are imported",
                    model->object->name);
        return;
    }
    Light light;
    table_set_defaults(&LIGHT_TABLE, &light);
    light.type = TYPES[type];
    model->light_unit = import_light_unit(import, model->node, scene_radius, scene->document.is_from_blender);
    FbxLamp lamp = read_lamp(scene, NULL, model, source);
    set_lamp(&lamp, 0, &light);
    int32_t holder = add_holder(scene, model, source, (Quat){-HALF_ROOT_2, 0, 0, HALF_ROOT_2});
    if (holder != NONE && import_add_light(import, holder, &light)) {
        model->light = import->asset->nodes.items[holder].light;
    }
}

bool fbx_read_cameras_and_lights(const FbxScene *scene)
{
    Import *import = scene->import;
    float scene_radius = import_radius_of_meshes(import);
    for (size_t i = 0; i < scene->model_count && !import->failed; i++) {
        FbxModel *model = &scene->models[i];
        const FbxObject *camera = fbx_attribute(&scene->document, model->object, "NodeAttribute", "Camera");
        const FbxObject *light = fbx_attribute(&scene->document, model->object, "NodeAttribute", "Light");
        if (camera && import->options.cameras) {
            read_camera(scene, model, camera);
        }
        if (light && import->options.lights && fbx_property_number(light, "CastLight", 1) != 0) {
            read_light(scene, model, light, scene_radius);
        }
    }
    fbx_warn_of_unused_targets(scene);
    return !import->failed;
}

bool fbx_bake_camera_and_light(FbxBaker *baker, const FbxScene *scene, const FbxModel *model)
{
    if (model->camera != NONE) {
        FbxLens lens =
            read_lens(baker->take, fbx_attribute(&scene->document, model->object, "NodeAttribute", "Camera"));
        Channel fov = fbx_float_channel(PART_CAMERA, model->camera, offsetof(Camera, fov), 1);
        fbx_bake_input(baker, &lens.value);
        (void)fbx_bake(baker, &fov, 1, evaluate_lens, &lens);
    }
    if (model->light != NONE) {
        const FbxObject *source = fbx_attribute(&scene->document, model->object, "NodeAttribute", "Light");
        FbxLamp lamp = read_lamp(scene, baker->take, model, source);
        const Channel channels[] = {
            fbx_float_channel(PART_LIGHT, model->light, offsetof(Light, color), 3),
            fbx_float_channel(PART_LIGHT, model->light, offsetof(Light, strength), 1),
            fbx_float_channel(PART_LIGHT, model->light, offsetof(Light, power), 1),
            fbx_float_channel(PART_LIGHT, model->light, offsetof(Light, cone), 1),
            fbx_float_channel(PART_LIGHT, model->light, offsetof(Light, blend), 1),
            fbx_float_channel(PART_LIGHT, model->light, offsetof(Light, inner_cone), 1)};
        fbx_bake_input(baker, &lamp.color);
        fbx_bake_input(baker, &lamp.intensity);
        fbx_bake_input(baker, &lamp.inner_angle);
        fbx_bake_input(baker, &lamp.outer_angle);
        (void)fbx_bake(baker, channels, COUNT_OF(channels), evaluate_lamp, &lamp);
    }
    return !baker->import->failed;
}
