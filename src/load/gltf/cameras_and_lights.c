/* glTF cameras and punctual lights. */
#include <string.h>

#include "base/c_locale.h"
#include "base/word.h"
#include "load/gltf/document.h"
#include "scene/tables.h"

#define LUMENS_PER_WATT 683.0f

/* Lights that are all dimmer than these would leave the picture black if they were really photometric. */
#define DIMMEST_LUX 50.0f
#define DIMMEST_CANDELA 500.0f

/* Blender's exporter wrote watts before version 3.4, and has converted them since. */
static LightUnits guess_light_units(const Gltf *gltf)
{
    static const char blender[] = "Khronos glTF Blender I/O v";
    const char *generator = item_text(gltf->root, "asset/generator", "");
    if (word_after(generator, blender)) {
        return c_locale_number(generator + strlen(blender), NULL) < 3.4 ? LIGHT_UNITS_WATTS
                                                                        : LIGHT_UNITS_PHOTOMETRIC;
    }
    for (int32_t i = 0; i < gltf->lists[GLTF_LIGHTS].count; i++) {
        GltfItem light = gltf_item(gltf, GLTF_LIGHTS, i);
        bool is_sun = strcmp(item_text(light, "type", ""), "directional") == 0;
        if (item_float(light, "intensity", 1) >= (is_sun ? DIMMEST_LUX : DIMMEST_CANDELA)) {
            return LIGHT_UNITS_PHOTOMETRIC;
        }
    }
    return LIGHT_UNITS_UNITLESS;
}

void gltf_choose_light_units(Gltf *gltf)
{
    LightUnits units = gltf->import->options.light_units;
    units = units == LIGHT_UNITS_AUTO ? guess_light_units(gltf) : units;
    gltf->sun_strength = units == LIGHT_UNITS_PHOTOMETRIC ? 1 / LUMENS_PER_WATT : 1;
    gltf->lamp_power = units == LIGHT_UNITS_WATTS ? 1 : 4 * PI_F * gltf->sun_strength;
}

static Light read_light(const Gltf *gltf, GltfItem entry)
{
    static const char *const types[] = {
        [LIGHT_POINT] = "point", [LIGHT_SUN] = "directional", [LIGHT_SPOT] = "spot", NULL};
    const float brightest = 1e20f;
    Light light;
    table_set_defaults(&LIGHT_TABLE, &light);
    float color[3] = {1, 1, 1};
    item_floats(entry, "color", 3, color);
    float intensity = clamp_float(item_float(entry, "intensity", 1), 0, brightest);
    float outer = clamp_float(item_float(entry, "spot/outerConeAngle", PI_F / 4), 1e-4f, PI_F / 2);
    light.type = (LightType)item_word(entry, "type", types, LIGHT_POINT);
    light.color = vec3(clamp_float(color[0], 0, 1), clamp_float(color[1], 0, 1), clamp_float(color[2], 0, 1));
    light.strength = intensity * gltf->sun_strength;
    light.power = intensity * gltf->lamp_power;
    light.cone = 2 * degrees(outer);
    if (light.type == LIGHT_SPOT) {
        light.inner_cone = 2 * degrees(clamp_float(item_float(entry, "spot/innerConeAngle", 0), 0, outer));
    }
    return light;
}

static Camera read_camera(GltfItem entry)
{
    static const char *const types[] = {
        [CAMERA_PERSPECTIVE] = "perspective", [CAMERA_ORTHOGRAPHIC] = "orthographic", NULL};
    Camera camera;
    table_set_defaults(&CAMERA_TABLE, &camera);
    camera.type = (CameraType)item_word(entry, "type", types, CAMERA_PERSPECTIVE);
    if (camera.type == CAMERA_PERSPECTIVE) {
        camera.fov = degrees(item_float(entry, "perspective/yfov", 0));
        camera.focal_length = 0;
    } else {
        camera.size = 2 * fabsf(item_float(entry, "orthographic/ymag", 0));
    }
    if (!(camera.fov > 0 && camera.fov < 180 && camera.size > 0 && isfinite(camera.size))) {
        item_set_error(entry, "it needs a \"yfov\" between 0 and π, or a \"ymag\" that is not 0");
    }
    return camera;
}

static void note_use(Gltf *gltf, GltfList list, GltfItem entry, int32_t part)
{
    if (part != NONE) {
        gltf->earlier_use[list][part] = gltf->made[list][entry.index];
        gltf->made[list][entry.index] = part;
    }
}

bool gltf_add_cameras_and_lights(Gltf *gltf, GltfItem entry, int32_t node)
{
    Import *import = gltf->import;
    GltfItem light_entry = gltf_follow(gltf, entry, "extensions/KHR_lights_punctual/light", GLTF_LIGHTS);
    if (light_entry.json) {
        Light light = read_light(gltf, light_entry);
        import_add_light(import, node, &light);
        note_use(gltf, GLTF_LIGHTS, light_entry, import->asset->nodes.items[node].light);
    }
    GltfItem camera_entry = gltf_follow(gltf, entry, "camera", GLTF_CAMERAS);
    if (camera_entry.json) {
        Camera camera = read_camera(camera_entry);
        import_add_camera(import, node, &camera);
        note_use(gltf, GLTF_CAMERAS, camera_entry, import->asset->nodes.items[node].camera);
    }
    return !import->failed;
}
