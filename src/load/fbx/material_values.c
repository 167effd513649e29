/* The values of FBX's materials, with the physical ones of Maya and 3ds Max, at any time. */
#include "load/fbx/material_values.h"

#include <string.h>

typedef enum {
    FBX_BASE_COLOR,
    FBX_BASE_FACTOR,
    FBX_EMISSION_COLOR,
    FBX_EMISSION_FACTOR,
    FBX_SHININESS,
    FBX_ROUGHNESS,
    FBX_METALNESS,
    FBX_REFLECTION,
    FBX_CLEAR_COLOR,
    FBX_CLEAR_FACTOR,
    FBX_OPACITY,
    FBX_INPUT_COUNT
} FbxSurfaceInput;

/* A material's properties in one take. */
typedef struct {
    FbxAnimated inputs[FBX_INPUT_COUNT];
    double numbers[FBX_INPUT_COUNT]; /* the first of each at rest, unrounded; NaN where there is none */
    bool fades;
    size_t offset; /* of the value that is being baked, in a Material */
    uint32_t width;
} FbxSurface;

/* Each of our values, the inputs that it follows from, and the slot whose map replaces it. */
static const struct {
    size_t offset;
    uint32_t width;
    FbxSurfaceInput first;
    FbxSurfaceInput last;
    TextureSlot slot;
} KEYED_VALUES[] = {
    {offsetof(Material, base_color), 3, FBX_BASE_COLOR, FBX_BASE_FACTOR, SLOT_BASE_COLOR},
    {offsetof(Material, emission), 3, FBX_EMISSION_COLOR, FBX_EMISSION_FACTOR, SLOT_EMISSION},
    {offsetof(Material, roughness), 1, FBX_SHININESS, FBX_ROUGHNESS, SLOT_ROUGHNESS},
    {offsetof(Material, metallic), 1, FBX_METALNESS, FBX_REFLECTION, SLOT_METALLIC},
    {offsetof(Material, alpha), 1, FBX_CLEAR_COLOR, FBX_OPACITY, SLOT_ALPHA},
};

/* The first of the keys that it has, which end with NULL; else the last. */
static const char *first_key(const FbxObject *source, const char *const *keys)
{
    while (keys[1] && !fbx_has_own_property(source, keys[0])) {
        keys++;
    }
    return keys[0];
}

#define FIRST_KEY(source, ...) first_key(source, (const char *const[]){__VA_ARGS__, NULL})

/* `take` may be NULL. */
static FbxSurface read_surface(const FbxScene *scene, const FbxTake *take, const FbxObject *source)
{
    const float GREY = 0.8f;
    const char *base = FIRST_KEY(source, "Maya|baseColor", "Maya|base_color", "3dsMax|Parameters|base_color",
                                 "3dsMax|main|basecolor", "DiffuseColor");
    const struct {
        const char *key;
        float usual;
    } rows[FBX_INPUT_COUNT] = {
        [FBX_BASE_COLOR] = {base, GREY},
        [FBX_BASE_FACTOR] = {strcmp(base, "DiffuseColor") == 0 ? "DiffuseFactor" : "", 1},
        [FBX_EMISSION_COLOR] = {"EmissiveColor", 0},
        [FBX_EMISSION_FACTOR] = {"EmissiveFactor", 1},
        [FBX_SHININESS] = {"ShininessExponent", 0},
        [FBX_ROUGHNESS] = {FIRST_KEY(source, "Maya|specularRoughness", "Maya|roughness",
                                     "3dsMax|Parameters|roughness", "3dsMax|main|roughness"),
                           NAN},
        [FBX_METALNESS] = {FIRST_KEY(source, "Maya|metalness", "Maya|metallic", "3dsMax|Parameters|metalness",
                                     "3dsMax|main|metalness"),
                           NAN},
        [FBX_REFLECTION] = {scene->document.is_from_blender ? "ReflectionFactor" : "", 0},
        [FBX_CLEAR_COLOR] = {"TransparentColor", 1},
        [FBX_CLEAR_FACTOR] = {"TransparencyFactor", 0},
        [FBX_OPACITY] = {"Opacity", NAN}};
    FbxSurface surface = {0};
    for (int i = 0; i < FBX_INPUT_COUNT; i++) {
        float usual = rows[i].usual;
        surface.inputs[i] = fbx_animated(take, source, rows[i].key, vec3(usual, usual, usual));
        surface.inputs[i].first = fbx_has_keys(&surface.inputs[i]) ? surface.inputs[i].first : NULL;
        surface.numbers[i] = fbx_property_number(source, rows[i].key, usual);
    }
    /* Exporters work out "Opacity" from the other two, for one moment only. */
    if (surface.inputs[FBX_CLEAR_COLOR].first || surface.inputs[FBX_CLEAR_FACTOR].first) {
        surface.numbers[FBX_OPACITY] = NAN;
        surface.fades = true;
    }
    surface.fades = surface.fades || surface.inputs[FBX_OPACITY].first;
    return surface;
}

static double number_at(const FbxSurface *surface, FbxSurfaceInput input, double seconds, double fallback)
{
    const FbxAnimated *keyed = &surface->inputs[input];
    double number = keyed->first ? fbx_vector_at(keyed, seconds).x : surface->numbers[input];
    return isnan(number) ? fallback : number;
}

/* A colour's factor is the next input. */
static Vec3 color_at(const FbxSurface *surface, FbxSurfaceInput input, double seconds, float most)
{
    Vec3 color = vec3_scale(fbx_vector_at(&surface->inputs[input], seconds),
                            (float)number_at(surface, (FbxSurfaceInput)(input + 1), seconds, 1));
    return vec3(clamp_float(color.x, 0, most), clamp_float(color.y, 0, most), clamp_float(color.z, 0, most));
}

/* Exporters disagree on which end is clear, and no one means a surface to be unseen for ever. */
static float alpha_at(const FbxSurface *surface, double seconds)
{
    Vec3 clear = fbx_vector_at(&surface->inputs[FBX_CLEAR_COLOR], seconds);
    double transparency =
        number_at(surface, FBX_CLEAR_FACTOR, seconds, 0) * (clear.x + clear.y + clear.z) / 3;
    float opacity = clamp_float((float)number_at(surface, FBX_OPACITY, seconds, 1 - transparency), 0, 1);
    return opacity > 0 || surface->fades ? opacity : 1;
}

static void set_values(const FbxSurface *surface, double seconds, Material *material)
{
    const float BRIGHTEST = 1e6f;
    const double HIGHEST_SHININESS = 100;
    double shininess = fmax(number_at(surface, FBX_SHININESS, seconds, 0), 0) / HIGHEST_SHININESS;
    double reflection = number_at(surface, FBX_REFLECTION, seconds, 0);
    material->base_color = color_at(surface, FBX_BASE_COLOR, seconds, 1);
    material->emission = color_at(surface, FBX_EMISSION_COLOR, seconds, BRIGHTEST);
    material->roughness =
        clamp_float((float)number_at(surface, FBX_ROUGHNESS, seconds, 1 - sqrt(shininess)), 0, 1);
    material->metallic = clamp_float((float)number_at(surface, FBX_METALNESS, seconds, reflection), 0, 1);
    material->alpha = alpha_at(surface, seconds);
}

void fbx_read_material_values(const FbxScene *scene, const FbxObject *source, Material *material)
{
    FbxSurface surface = read_surface(scene, NULL, source);
    set_values(&surface, 0, material);
    material->specular =
        vec3_largest(fbx_property_vector(source, "SpecularColor", vec3(1, 1, 1))) > 0 ? 1 : 0;
}

static void evaluate_value(const void *context, double seconds, float *numbers)
{
    const FbxSurface *surface = context;
    Material material;
    set_values(surface, seconds, &material);
    memcpy(numbers, (const char *)&material + surface->offset, surface->width * sizeof(float));
}

static void bake_material(FbxBaker *baker, FbxSurface *surface, int32_t index, bool shows_colors)
{
    Material *material = &baker->import->scene->parts.materials.items[index];
    for (size_t i = 0; i < COUNT_OF(KEYED_VALUES); i++) {
        TextureSlot slot = KEYED_VALUES[i].slot;
        if (material->textures[slot] != NONE || (slot == SLOT_BASE_COLOR && shows_colors)) {
            continue;
        }
        for (size_t input = KEYED_VALUES[i].first; input <= KEYED_VALUES[i].last; input++) {
            fbx_bake_input(baker, &surface->inputs[input]);
        }
        surface->offset = KEYED_VALUES[i].offset;
        surface->width = KEYED_VALUES[i].width;
        Channel channel = fbx_float_channel(PART_MATERIAL, index, surface->offset, surface->width);
        (void)fbx_bake(baker, &channel, 1, evaluate_value, surface);
    }
    material->alpha_mode = surface->fades ? ALPHA_BLEND : material->alpha_mode;
}

bool fbx_bake_materials(FbxBaker *baker, const FbxScene *scene)
{
    size_t count = 2 * scene->document.object_count;
    /* The first two are for faces that have no material. */
    for (size_t i = 2; i < count && import_charge(baker->import, 1, 1); i++) {
        if (scene->materials[i] != NONE && import_charge(baker->import, 1, sizeof(FbxSurface))) {
            FbxSurface surface = read_surface(scene, baker->take, &scene->document.objects[i / 2]);
            bake_material(baker, &surface, scene->materials[i], i % 2 == 1);
        }
    }
    return !baker->import->failed;
}
