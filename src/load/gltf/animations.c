/* glTF animations, as actions. */
#include <float.h>
#include <string.h>

#include "load/gltf/accessor.h"
#include "load/gltf/pointer.h"

/* A time such as 1/24 may have been rounded up to a float, which would make a step come a whole frame late.
 * So steps come earlier by more than that rounding. */
#define STEP_EARLINESS (4.0 * FLT_EPSILON)

typedef struct {
    Gltf *gltf;
    const double **times[2]; /* for each accessor, as they are and for steps, since samplers share them */
    PointerTargets found;
    ChannelList channels;
} GltfAnimationReader;

typedef struct {
    Interpolation interpolation;
    size_t key_count;
    const double *times;
    const float *output; /* a cubic key is its in tangent, its value and its out tangent */
} GltfSampler;

static const double *read_times(GltfAnimationReader *reader, const Accessor *input, bool is_step)
{
    Import *import = reader->gltf->import;
    const double **known = &reader->times[is_step][input->item.index];
    if (*known) {
        return *known;
    }
    const float *given = accessor_finite_floats(input, &import->scratch);
    double *times = IMPORT_KEPT(import, double, input->count);
    for (size_t i = 0; given && times && i < input->count; i++) {
        if (i > 0 && given[i] < given[i - 1]) {
            item_set_error(input->item, "the time of key %zu is before that of the key before it", i);
            return NULL;
        }
        times[i] = (double)given[i] - (is_step ? fabs((double)given[i]) * STEP_EARLINESS : 0);
    }
    *known = times;
    return times;
}

static bool read_sampler(GltfAnimationReader *reader, GltfItem entry, GltfSampler *sampler)
{
    static const char *const words[] = {[INTERPOLATION_STEP] = "STEP",
                                        [INTERPOLATION_LINEAR] = "LINEAR",
                                        [INTERPOLATION_HERMITE] = "CUBICSPLINE",
                                        NULL};
    Gltf *gltf = reader->gltf;
    Accessor input;
    Accessor output;
    if (!accessor_open(gltf, entry, "input", 1, 1, &input) ||
        !accessor_open(gltf, entry, "output", 1, 4, &output) || input.count == 0) {
        return item_fail(entry, "a sampler needs an \"input\" and an \"output\" with at least one key");
    }
    sampler->interpolation = (Interpolation)item_word(entry, "interpolation", words, INTERPOLATION_LINEAR);
    size_t needed =
        input.count * reader->found.width * (sampler->interpolation == INTERPOLATION_HERMITE ? 3 : 1);
    if (output.count * output.width != needed) {
        return item_fail(entry, "accessors[%d] has %zu numbers, but the %zu keys of its sampler need %zu",
                         output.item.index, output.count * output.width, input.count, needed);
    }
    sampler->key_count = input.count;
    sampler->times = read_times(reader, &input, sampler->interpolation == INTERPOLATION_STEP);
    sampler->output = accessor_finite_floats(&output, &gltf->import->scratch);
    return sampler->times && sampler->output;
}

/* One of the three parts of each cubic key, or else the whole of each key. */
static float *extract(GltfAnimationReader *reader, const GltfSampler *sampler,
                      const PointerTarget *pointer_target, size_t part)
{
    size_t width = reader->found.width;
    size_t parts = sampler->interpolation == INTERPOLATION_HERMITE ? 3 : 1;
    float *values = IMPORT_KEPT(reader->gltf->import, float, sampler->key_count * pointer_target->count);
    for (size_t key = 0; values && key < sampler->key_count; key++) {
        const float *given = sampler->output + (key * parts + part) * width + pointer_target->first;
        for (size_t i = 0; i < pointer_target->count; i++) {
            values[key * pointer_target->count + i] = pointer_target->gain * given[i];
        }
    }
    return values;
}

static bool add_channel(GltfAnimationReader *reader, const GltfSampler *sampler,
                        const PointerTarget *pointer_target)
{
    bool is_cubic = sampler->interpolation == INTERPOLATION_HERMITE;
    float *values = extract(reader, sampler, pointer_target, is_cubic ? 1 : 0);
    Curve curve = {.key_count = (uint32_t)sampler->key_count,
                   .width = pointer_target->count,
                   .interpolation = sampler->interpolation,
                   .times = sampler->times,
                   .values = values,
                   .in_tangents = is_cubic ? extract(reader, sampler, pointer_target, 0) : NULL,
                   .out_tangents = is_cubic ? extract(reader, sampler, pointer_target, 2) : NULL};
    /* Quantised rotations are a little off the sphere. */
    for (size_t i = 0;
         values && pointer_target->target.type == TARGET_QUATERNION && !is_cubic && i < curve.key_count;
         i++) {
        Quat key;
        memcpy(&key, values + 4 * i, sizeof key);
        key = quat_normalize(key);
        memcpy(values + 4 * i, &key, sizeof key);
    }
    Import *import = reader->gltf->import;
    return !import->failed && import_charge(import, 1, sizeof(Channel)) &&
           (ARRAY_PUSH(&reader->channels, (Channel){.target = pointer_target->target, .curve = curve}) ||
            import_fail_memory(import));
}

static void find_pointer_targets(GltfAnimationReader *reader, GltfItem channel)
{
    Gltf *gltf = reader->gltf;
    const char *pointer = item_text(channel, "target/extensions/KHR_animation_pointer/pointer", NULL);
    const char *path = item_text(channel, "target/path", "");
    int32_t node = item_index(channel, "target/node", &gltf->lists[GLTF_NODES]);
    reader->found.pointer_targets.count = 0;
    bool is_known = pointer ? pointer_find(gltf, pointer, &reader->found)
                            : node == NONE || pointer_find_on_node(gltf, node, path, &reader->found);
    if (!is_known) {
        import_warn(gltf->import, "animations[%d]: \"%s\" has no counterpart here, so its keys are skipped",
                    channel.index, pointer ? pointer : path);
    }
}

static bool read_animation(GltfAnimationReader *reader, GltfItem entry)
{
    Import *import = reader->gltf->import;
    GltfItemList samplers = item_list(entry, "samplers", "samplers");
    reader->channels.count = 0;
    for (GltfItem channel = item_first(entry, "channels"); channel.json; channel = item_next(channel)) {
        find_pointer_targets(reader, channel);
        int32_t index = item_required_index(channel, "sampler", &samplers);
        if (index == NONE || reader->found.pointer_targets.count == 0) {
            continue;
        }
        GltfItem sampler_entry = entry;
        sampler_entry.json = samplers.entries[index];
        GltfSampler sampler;
        bool ok = read_sampler(reader, sampler_entry, &sampler);
        for (size_t i = 0; ok && i < reader->found.pointer_targets.count; i++) {
            ok = add_channel(reader, &sampler, &reader->found.pointer_targets.items[i]);
        }
    }
    return import_add_action(import, item_text(entry, "name", NULL), (size_t)entry.index, &reader->channels);
}

bool gltf_read_animations(Gltf *gltf)
{
    GltfAnimationReader reader = {.gltf = gltf};
    for (size_t i = 0; i < COUNT_OF(reader.times); i++) {
        reader.times[i] =
            IMPORT_SCRATCH(gltf->import, const double *, (size_t)gltf->lists[GLTF_ACCESSORS].count);
    }
    bool ok = reader.times[0] && reader.times[1];
    for (int32_t i = 0; ok && i < gltf->lists[GLTF_ANIMATIONS].count; i++) {
        ok = read_animation(&reader, gltf_item(gltf, GLTF_ANIMATIONS, i));
    }
    free(reader.found.pointer_targets.items);
    free(reader.channels.items);
    return ok;
}
