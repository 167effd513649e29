/* Reads an FBX file's takes, and evaluates their layers. */
#include "load/fbx/takes.h"

#include <stdio.h>
#include <string.h>

#include "math/elementary.h"

#define FULL_WEIGHT 100.0f

enum {
    KEY_SIZE = 320 /* a longer name of a property is cut */
};

static const FbxLayer BASE_LAYER = {.mode = LAYER_REPLACES, .weight = FULL_WEIGHT};

static void format_key(char key[KEY_SIZE], const FbxObject *object, const char *property)
{
    snprintf(key, KEY_SIZE, "%d %.300s", object->index, property);
}

static bool bind(Import *import, FbxTake *take, const FbxObject *object, const char *property,
                 FbxBinding given)
{
    char key[KEY_SIZE];
    format_key(key, object, property);
    FbxBinding *binding = IMPORT_SCRATCH(import, FbxBinding, 1);
    if (!binding || !import_charge(import, 1, KEY_SIZE)) {
        return false;
    }
    *binding = given;
    int32_t first = name_map_get(&take->bindings_by_key, key);
    if (first != NONE) {
        FbxBinding **last = &take->bindings.items[first + 1];
        (*last)->next = binding;
        *last = binding;
        return true;
    }
    const char *kept = arena_text(&import->scratch, key);
    return (kept && name_map_put(&take->bindings_by_key, kept, (int32_t)take->bindings.count) &&
            ARRAY_PUSH(&take->bindings, binding) && ARRAY_PUSH(&take->bindings, binding)) ||
           import_fail_memory(import);
}

/* "d|Y" is the second, and a lone number has any other name. */
static int component_of(const char *name)
{
    const char *last = strrchr(name, '|') ? strrchr(name, '|') + 1 : name;
    return strcmp(last, "Y") == 0 ? 1 : strcmp(last, "Z") == 0 ? 2 : 0;
}

/* `curves` keeps those that were read, for each object. */
static FbxBinding read_curve_node(const FbxDocument *document, const FbxObject *node, const FbxCurve **curves)
{
    FbxBinding binding = {.defaults = {NAN, NAN, NAN}};
    for (const FbxRecord *row = node->properties ? node->properties->children : NULL; row; row = row->next) {
        const size_t VALUE_AT = 4;
        if (strncmp(fbx_text(row, 0), "d|", 2) == 0) {
            binding.defaults[component_of(fbx_text(row, 0))] = (float)fbx_number(row, VALUE_AT, NAN);
        }
    }
    FBX_FOR_LINKS(link, node->sources, "AnimationCurve", NULL)
    {
        const FbxCurve **curve = &curves[link->object->index];
        *curve = *curve ? *curve : fbx_read_curve(document->import, &document->tree, link->object->record);
        binding.curves[component_of(link->property)] = *curve;
    }
    return binding;
}

/* Its weight is keyed by a curve node that is connected to that property. */
static const FbxLayer *read_layer(const FbxDocument *document, const FbxObject *source,
                                  const FbxCurve **curves)
{
    FbxLayer *layer = IMPORT_SCRATCH(document->import, FbxLayer, 1);
    if (!layer) {
        return NULL;
    }
    double mode = fbx_property_number(source, "BlendMode", 0);
    *layer = (FbxLayer){.mode = mode == 0 ? LAYER_ADDS : LAYER_BLENDS,
                        .weight = (float)fbx_property_number(source, "Weight", FULL_WEIGHT),
                        .composes_rotations = fbx_property_number(source, "RotationAccumulationMode", 0) == 0,
                        .multiplies_scales = fbx_property_number(source, "ScaleAccumulationMode", 0) == 0};
    FBX_FOR_LINKS(link, source->sources, "AnimationCurveNode", NULL)
    {
        if (strcmp(link->property, "Weight") == 0) {
            layer->weight_curve = read_curve_node(document, link->object, curves).curves[0];
        }
    }
    return layer;
}

static void read_layer_bindings(const FbxDocument *document, FbxTake *take, const FbxObject *source,
                                const FbxLayer *layer, const FbxCurve **curves)
{
    FBX_FOR_LINKS(link, source->sources, "AnimationCurveNode", NULL)
    {
        FbxBinding binding = read_curve_node(document, link->object, curves);
        binding.layer = layer;
        for (const FbxLink *to = link->object->destinations; to; to = to->next) {
            if (!import_charge(document->import, 1, sizeof *to) ||
                (to->property[0] && !bind(document->import, take, to->object, to->property, binding))) {
                return;
            }
        }
    }
}

static FbxTake *add_take(FbxTakes *takes, Import *import, const char *name, double start, double end)
{
    bool has_range = start < end;
    FbxTake take = {.name = name,
                    .start = has_range ? start / FBX_TICKS_PER_SECOND : -INFINITY,
                    .end = has_range ? end / FBX_TICKS_PER_SECOND : INFINITY};
    return ARRAY_PUSH(&takes->list, take) || import_fail_memory(import)
               ? &takes->list.items[takes->list.count - 1]
               : NULL;
}

static void read_stack(FbxTakes *takes, const FbxDocument *document, const FbxObject *stack,
                       const FbxCurve **curves)
{
    FbxTake *take =
        add_take(takes, document->import, stack->name, fbx_property_number(stack, "LocalStart", 0),
                 fbx_property_number(stack, "LocalStop", 0));
    bool is_first = true;
    FBX_FOR_LINKS(link, stack->sources, "AnimationLayer", NULL)
    {
        const FbxLayer *layer = is_first ? &BASE_LAYER : read_layer(document, link->object, curves);
        if (take && layer && fbx_property_number(link->object, "Mute", 0) == 0) {
            read_layer_bindings(document, take, link->object, layer, curves);
        }
        is_first = false;
    }
}

/* An older file's channel holds keys, or the channels X, Y and Z. */
static void read_channel(const FbxDocument *document, FbxTake *take, const FbxObject *object,
                         const FbxRecord *channel, const char *property)
{
    FbxBinding binding = {.layer = &BASE_LAYER, .defaults = {NAN, NAN, NAN}};
    const FbxRecord *inner = fbx_child(channel, "Channel");
    for (const FbxRecord *part = inner ? inner : channel; part; part = inner ? fbx_next_alike(part) : NULL) {
        int component = inner ? component_of(fbx_text(part, 0)) : 0;
        binding.defaults[component] = (float)fbx_number(fbx_child(part, "Default"), 0, NAN);
        binding.curves[component] = fbx_read_curve(document->import, &document->tree, part);
    }
    (void)bind(document->import, take, object, property, binding);
}

static void read_channels(const FbxDocument *document, FbxTake *take, const FbxObject *object,
                          const FbxRecord *holder, bool is_transform)
{
    for (const FbxRecord *channel = fbx_child(holder, "Channel"); channel;
         channel = fbx_next_alike(channel)) {
        const char *name = fbx_text(channel, 0);
        if (is_transform) {
            name = name[0] == 'T' ? "Lcl Translation" : name[0] == 'R' ? "Lcl Rotation" : "Lcl Scaling";
        }
        if (strcmp(name, "Transform") == 0) {
            read_channels(document, take, object, channel, true);
        } else {
            read_channel(document, take, object, channel, name);
        }
    }
}

static void read_listed_takes(FbxTakes *takes, const FbxDocument *document)
{
    const FbxRecord *list = fbx_child(&document->tree.root, "Takes");
    for (const FbxRecord *record = fbx_child(list, "Take"); record; record = fbx_next_alike(record)) {
        const FbxRecord *range = fbx_child(record, "LocalTime");
        FbxTake *take = add_take(takes, document->import, fbx_text(record, 0), fbx_number(range, 0, 0),
                                 fbx_number(range, 1, 0));
        for (const FbxRecord *entry = record->children; take && entry; entry = entry->next) {
            int32_t object = name_map_get(&document->objects_by_id, fbx_text(entry, 0));
            if (object != NONE) {
                read_channels(document, take, &document->objects[object], entry, false);
            }
        }
    }
}

bool fbx_takes_read(FbxTakes *takes, const FbxDocument *document)
{
    Import *import = document->import;
    if (document->tree.version < FBX_FIRST_WITH_IDS) {
        read_listed_takes(takes, document);
        return !import->failed;
    }
    const FbxCurve **curves = IMPORT_SCRATCH(import, const FbxCurve *, document->object_count);
    for (size_t i = 0; curves && i < document->object_count && !import->failed; i++) {
        if (fbx_is(&document->objects[i], "AnimationStack", NULL)) {
            read_stack(takes, document, &document->objects[i], curves);
        }
    }
    return !import->failed;
}

void fbx_takes_free(FbxTakes *takes)
{
    for (size_t i = 0; i < takes->list.count; i++) {
        name_map_free(&takes->list.items[i].bindings_by_key);
        free(takes->list.items[i].bindings.items);
    }
    free(takes->list.items);
}

FbxAnimated fbx_animated(const FbxTake *take, const FbxObject *object, const char *name, Vec3 fallback)
{
    FbxAnimated property = {.rest = fbx_property_vector(object, name, fallback)};
    if (take) {
        char key[KEY_SIZE];
        format_key(key, object, name);
        int32_t first = name_map_get(&take->bindings_by_key, key);
        property.first = first == NONE ? NULL : take->bindings.items[first];
    }
    return property;
}

/* `unset` stands in for what the layer says nothing of. */
static Vec3 layer_value(const FbxBinding *binding, double seconds, Vec3 unset)
{
    float value[3];
    for (int i = 0; i < 3; i++) {
        value[i] = binding->curves[i]               ? fbx_curve_at(binding->curves[i], seconds)
                   : isfinite(binding->defaults[i]) ? binding->defaults[i]
                                                    : vec3_at(unset, i);
    }
    return vec3(value[0], value[1], value[2]);
}

static float layer_weight(const FbxLayer *layer, double seconds)
{
    float percent = layer->weight_curve ? fbx_curve_at(layer->weight_curve, seconds) : layer->weight;
    return clamp_float(percent / FULL_WEIGHT, 0, 1);
}

static Vec3 apply_by_component(const FbxBinding *binding, double seconds, Vec3 below)
{
    const FbxLayer *layer = binding->layer;
    Vec3 value = layer_value(binding, seconds, layer->mode == LAYER_ADDS ? vec3(0, 0, 0) : below);
    if (layer->mode == LAYER_REPLACES) {
        return value;
    }
    float weight = layer_weight(layer, seconds);
    return layer->mode == LAYER_ADDS ? vec3_add_scaled(below, value, weight)
                                     : vec3_lerp(below, value, weight);
}

Vec3 fbx_vector_at(const FbxAnimated *property, double seconds)
{
    Vec3 value = property->rest;
    for (const FbxBinding *binding = property->first; binding; binding = binding->next) {
        value = apply_by_component(binding, seconds, value);
    }
    return value;
}

/* Each size to the power, with its sign kept unless that is 0. */
static Vec3 scale_to_power(Vec3 scale, float power)
{
    float parts[3];
    for (int i = 0; i < 3; i++) {
        float part = vec3_at(scale, i);
        parts[i] = power == 0 ? 1 : copysignf((float)portable_pow(fabsf(part), power), part);
    }
    return vec3(parts[0], parts[1], parts[2]);
}

Vec3 fbx_scale_at(const FbxAnimated *property, double seconds)
{
    Vec3 value = property->rest;
    for (const FbxBinding *binding = property->first; binding; binding = binding->next) {
        if (!binding->layer->multiplies_scales) {
            value = apply_by_component(binding, seconds, value);
            continue;
        }
        bool adds = binding->layer->mode == LAYER_ADDS;
        float weight = layer_weight(binding->layer, seconds);
        Vec3 own = layer_value(binding, seconds, adds ? vec3(1, 1, 1) : value);
        value = vec3_mul(adds ? value : scale_to_power(value, 1 - weight), scale_to_power(own, weight));
    }
    return value;
}

/* As in Maya, layers compose their angles as if the order were XYZ. */
Quat fbx_rotation_at(const FbxAnimated *property, double seconds, EulerOrder order)
{
    Vec3 angles = property->rest;
    for (const FbxBinding *binding = property->first; binding; binding = binding->next) {
        if (!binding->layer->composes_rotations) {
            angles = apply_by_component(binding, seconds, angles);
            continue;
        }
        bool adds = binding->layer->mode == LAYER_ADDS;
        Quat below = quat_from_euler(angles, EULER_XYZ);
        Quat own = quat_from_euler(layer_value(binding, seconds, adds ? vec3(0, 0, 0) : angles), EULER_XYZ);
        Quat whole = adds ? quat_multiply(below, own) : own;
        angles = quat_to_euler(quat_slerp(below, whole, layer_weight(binding->layer, seconds)), EULER_XYZ);
    }
    return quat_from_euler(angles, order);
}
