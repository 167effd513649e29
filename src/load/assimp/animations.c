/* Assimp's animations, as actions. */
#include <string.h>

#include "load/assimp/model.h"

#define USUAL_TICKS_PER_SECOND 25.0

typedef struct {
    AssimpModel *model;
    double ticks_per_second;
    ChannelList channels;
} AssimpAnimationReader;

typedef struct {
    double *times;
    float *values;
    Curve *curve;
} CurveDraft;

static bool begin_curve(Import *import, size_t room, Curve *curve, CurveDraft *draft)
{
    *draft = (CurveDraft){IMPORT_KEPT(import, double, room), IMPORT_KEPT(import, float, room * curve->width),
                          curve};
    curve->key_count = 0;
    curve->times = draft->times;
    curve->values = draft->values;
    return draft->times && draft->values;
}

static bool add_key(Import *import, const CurveDraft *draft, double time, const void *value)
{
    uint32_t key = draft->curve->key_count++;
    float *values =
        memcpy(draft->values + (size_t)key * draft->curve->width, value, draft->curve->width * sizeof(float));
    draft->times[key] = time;
    bool is_sound = isfinite(time) && (key == 0 || time >= draft->times[key - 1]);
    for (uint32_t i = 0; i < draft->curve->width; i++) {
        is_sound = is_sound && isfinite(values[i]);
    }
    return is_sound || import_fail(import, "a clip has keys that are out of order or not finite");
}

static bool add_channel(AssimpAnimationReader *reader, Channel channel)
{
    return channel.curve.key_count == 0 || ARRAY_PUSH(&reader->channels, channel) ||
           import_fail_memory(reader->model->import);
}

static bool add_node_channels(AssimpAnimationReader *reader, const struct aiNodeAnim *source, int32_t node)
{
    Import *import = reader->model->import;
    const unsigned counts[NODE_TRANSFORM_PARTS] = {source->mNumPositionKeys, source->mNumRotationKeys,
                                                   source->mNumScalingKeys};
    bool ok = true;
    for (int part = 0; ok && part < NODE_TRANSFORM_PARTS; part++) {
        CurveDraft draft;
        Channel channel = import_node_channel(node, (TransformPart)part);
        ok = begin_curve(import, counts[part], &channel.curve, &draft);
        for (unsigned i = 0; ok && i < counts[part]; i++) {
            if (part == NODE_ROTATION) {
                struct aiQuaternion given = source->mRotationKeys[i].mValue;
                Quat value = quat_multiply(quat_normalize((Quat){given.x, given.y, given.z, given.w}),
                                           reader->model->aims[node]);
                ok = add_key(import, &draft, source->mRotationKeys[i].mTime / reader->ticks_per_second,
                             &value);
            } else {
                const struct aiVectorKey *key =
                    part == NODE_SCALE ? &source->mScalingKeys[i] : &source->mPositionKeys[i];
                ok = add_key(import, &draft, key->mTime / reader->ticks_per_second, &key->mValue);
            }
        }
        ok = ok && add_channel(reader, channel);
    }
    return ok;
}

/* A key lists only the shapes that are keyed at its time. */
static bool add_shape_channels(AssimpAnimationReader *reader, const struct aiMeshMorphAnim *source)
{
    AssimpModel *model = reader->model;
    int32_t node = name_map_get(&model->nodes_by_name, source->mName.data);
    Span weights = node == NONE ? (Span){0} : model->shape_weights[node];
    size_t count = (size_t)weights.count;
    Channel *channels = IMPORT_SCRATCH(model->import, Channel, count);
    CurveDraft *drafts = IMPORT_SCRATCH(model->import, CurveDraft, count);
    bool ok = channels && drafts;
    for (size_t i = 0; ok && i < count; i++) {
        channels[i] = (Channel){.target = {.kind = PART_SHAPE_WEIGHT, .index = weights.first + (int32_t)i},
                                .curve = {.width = 1, .interpolation = INTERPOLATION_LINEAR}};
        ok = begin_curve(model->import, source->mNumKeys, &channels[i].curve, &drafts[i]);
    }
    for (unsigned i = 0; ok && i < source->mNumKeys; i++) {
        const struct aiMeshMorphKey *key = &source->mKeys[i];
        for (unsigned j = 0; ok && j < key->mNumValuesAndWeights; j++) {
            float weight = (float)key->mWeights[j];
            size_t shape = key->mValues[j];
            ok = shape >= count || channels[shape].curve.key_count > i ||
                 add_key(model->import, &drafts[shape], key->mTime / reader->ticks_per_second, &weight);
        }
    }
    for (size_t i = 0; ok && i < count; i++) {
        ok = add_channel(reader, channels[i]);
    }
    return ok;
}

/* `last_user` holds, for each node, the last animation that gave it channels. */
static bool read_animation(AssimpAnimationReader *reader, unsigned index, int32_t *last_user)
{
    AssimpModel *model = reader->model;
    const struct aiAnimation *source = model->scene->mAnimations[index];
    reader->ticks_per_second = source->mTicksPerSecond > 0 ? source->mTicksPerSecond : USUAL_TICKS_PER_SECOND;
    bool ok = true;
    for (unsigned i = 0; ok && i < source->mNumChannels; i++) {
        int32_t node = name_map_get(&model->nodes_by_name, source->mChannels[i]->mNodeName.data);
        if (node != NONE && last_user[node] != (int32_t)index) {
            last_user[node] = (int32_t)index;
            ok = add_node_channels(reader, source->mChannels[i], node);
        }
    }
    for (unsigned i = 0; ok && i < source->mNumMorphMeshChannels; i++) {
        ok = add_shape_channels(reader, source->mMorphMeshChannels[i]);
    }
    return ok && import_add_action(model->import, source->mName.data, index, &reader->channels);
}

bool assimp_read_animations(AssimpModel *model)
{
    int32_t *last_user = import_new_indices(model->import, model->sources.count);
    bool ok = last_user != NULL;
    for (unsigned i = 0; ok && i < model->scene->mNumAnimations; i++) {
        AssimpAnimationReader reader = {.model = model};
        ok = read_animation(&reader, i, last_user);
        free(reader.channels.items);
    }
    return ok;
}
