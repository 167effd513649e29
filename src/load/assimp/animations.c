/* Assimp's animations, as actions. */
#include <string.h>

#include "load/assimp/model.h"

#define USUAL_TICKS_PER_SECOND 25.0

enum {
    MOST_PIVOT_SAMPLES = 1 << 20
};

typedef struct {
    Curve curves[NODE_TRANSFORM_PARTS]; /* each may have no keys */
} NodeKeys;

typedef struct {
    AssimpModel *model;
    double ticks_per_second;
    NodeKeys *keys;       /* for each of Assimp's channels */
    NameMap keys_by_name; /* by the name of its node or helper */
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

/* In keys on a node itself, Assimp applies the post-rotation where FBX asks for its inverse. The helper has
 * the inverse, so two turns by that put it right. */
static Quat post_rotation_remedy(const struct aiNode *node)
{
    Quat inverse = assimp_pivot_chain(node).post_rotation;
    return quat_multiply(inverse, inverse);
}

static bool read_keys(const AssimpAnimationReader *reader, const struct aiNodeAnim *source, int32_t node,
                      NodeKeys *keys)
{
    Import *import = reader->model->import;
    const unsigned counts[NODE_TRANSFORM_PARTS] = {source->mNumPositionKeys, source->mNumRotationKeys,
                                                   source->mNumScalingKeys};
    const struct aiNode *owner = reader->model->sources.items[node];
    bool is_helper = strcmp(source->mNodeName.data, owner->mName.data) != 0;
    Quat amendment =
        is_helper ? QUAT_IDENTITY : quat_multiply(post_rotation_remedy(owner), reader->model->aims[node]);
    for (int part = 0; part < NODE_TRANSFORM_PARTS; part++) {
        CurveDraft draft;
        keys->curves[part] = import_node_channel(node, (TransformPart)part).curve;
        bool ok = begin_curve(import, counts[part], &keys->curves[part], &draft);
        for (unsigned i = 0; ok && i < counts[part]; i++) {
            if (part == NODE_ROTATION) {
                struct aiQuaternion given = source->mRotationKeys[i].mValue;
                Quat value =
                    quat_multiply(quat_normalize((Quat){given.x, given.y, given.z, given.w}), amendment);
                ok = add_key(import, &draft, source->mRotationKeys[i].mTime / reader->ticks_per_second,
                             &value);
            } else {
                const struct aiVectorKey *key =
                    part == NODE_SCALE ? &source->mScalingKeys[i] : &source->mPositionKeys[i];
                ok = add_key(import, &draft, key->mTime / reader->ticks_per_second, &key->mValue);
            }
        }
    }
    return !import->failed;
}

static const NodeKeys *keys_of(const AssimpAnimationReader *reader, const struct aiNode *node)
{
    int32_t index = name_map_get(&reader->keys_by_name, node->mName.data);
    return index == NONE ? NULL : &reader->keys[index];
}

static Affine link_at(const struct aiNode *link, const NodeKeys *keys, double time)
{
    if (!keys) {
        return affine_from_assimp(&link->mTransformation);
    }
    const Curve *curves = keys->curves;
    return affine_from_trs((Trs){
        curves[NODE_TRANSLATION].key_count ? curve_vector(&curves[NODE_TRANSLATION], time) : vec3(0, 0, 0),
        curves[NODE_ROTATION].key_count ? curve_rotation(&curves[NODE_ROTATION], time) : QUAT_IDENTITY,
        curves[NODE_SCALE].key_count ? curve_vector(&curves[NODE_SCALE], time) : vec3(1, 1, 1)});
}

/* Turning about a pivot moves a node along an arc, so its helpers' product is sampled at every frame. */
static bool sample_chain(AssimpAnimationReader *reader, int32_t node, const PivotChain *chain)
{
    Import *import = reader->model->import;
    const NodeKeys *keys[COUNT_OF(chain->links)];
    double start = INFINITY;
    double end = -INFINITY;
    double spans = 1;
    for (int i = 0; i < chain->count; i++) {
        keys[i] = keys_of(reader, chain->links[i]);
        for (int part = 0; keys[i] && part < NODE_TRANSFORM_PARTS; part++) {
            const Curve *curve = &keys[i]->curves[part];
            start = curve->key_count ? fmin(start, curve->times[0]) : start;
            end = curve->key_count ? fmax(end, curve->times[curve->key_count - 1]) : end;
            spans = fmax(spans, (double)curve->key_count - 1);
        }
    }
    spans = fmax(spans, fmin(rint((end - start) * reader->ticks_per_second), MOST_PIVOT_SAMPLES));
    size_t count = start <= end ? (size_t)spans + 1 : 0;
    Channel channels[NODE_TRANSFORM_PARTS];
    CurveDraft drafts[NODE_TRANSFORM_PARTS];
    for (int part = 0; part < NODE_TRANSFORM_PARTS; part++) {
        channels[part] = import_node_channel(node, (TransformPart)part);
        if (!begin_curve(import, count, &channels[part].curve, &drafts[part])) {
            return false;
        }
    }
    for (size_t sample = 0; sample < count && !import->failed; sample++) {
        double time = start + (end - start) * (double)sample / spans;
        Affine parent_from_node = AFFINE_IDENTITY;
        for (int i = 0; i < chain->count; i++) {
            Affine factor = link_at(chain->links[i], keys[i], time);
            parent_from_node = affine_multiply(&factor, &parent_from_node);
        }
        Trs pose = affine_to_trs(&parent_from_node);
        pose.rotation = quat_multiply(pose.rotation, reader->model->aims[node]);
        add_key(import, &drafts[NODE_TRANSLATION], time, &pose.translation);
        add_key(import, &drafts[NODE_ROTATION], time, &pose.rotation);
        add_key(import, &drafts[NODE_SCALE], time, &pose.scale);
    }
    return add_channel(reader, channels[0]) && add_channel(reader, channels[1]) &&
           add_channel(reader, channels[2]);
}

/* Keys on the node itself are its whole transform, even where Assimp gave it helpers as well, as it does for
 * the pre-rotations of a Mixamo rig. */
static bool add_node_channels(AssimpAnimationReader *reader, int32_t node)
{
    const struct aiNode *source = reader->model->sources.items[node];
    const NodeKeys *keys = keys_of(reader, source);
    if (!keys) {
        PivotChain chain = assimp_pivot_chain(source);
        return sample_chain(reader, node, &chain);
    }
    bool ok = true;
    for (int part = 0; ok && part < NODE_TRANSFORM_PARTS; part++) {
        ok = add_channel(reader, (Channel){.target = import_node_channel(node, (TransformPart)part).target,
                                           .curve = keys->curves[part]});
    }
    return ok;
}

/* A key lists only the shapes that are keyed at its time. An FBX channel is called "node*number". */
static bool add_shape_channels(AssimpAnimationReader *reader, const struct aiMeshMorphAnim *source)
{
    AssimpModel *model = reader->model;
    struct aiString name = source->mName;
    char *star = model->is_fbx ? strrchr(name.data, '*') : NULL;
    if (star) {
        *star = '\0';
    }
    int32_t node = name_map_get(&model->nodes_by_name, name.data);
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
    reader->keys = IMPORT_SCRATCH(model->import, NodeKeys, source->mNumChannels);
    bool ok = reader->keys != NULL;
    for (unsigned i = 0; ok && i < source->mNumChannels; i++) {
        const char *name = source->mChannels[i]->mNodeName.data;
        int32_t node = name_map_get(&model->nodes_by_name, name);
        ok = node == NONE ||
             (read_keys(reader, source->mChannels[i], node, &reader->keys[i]) &&
              (name_map_put(&reader->keys_by_name, name, (int32_t)i) || import_fail_memory(model->import)));
    }
    for (unsigned i = 0; ok && i < source->mNumChannels; i++) {
        int32_t node = name_map_get(&model->nodes_by_name, source->mChannels[i]->mNodeName.data);
        if (node != NONE && last_user[node] != (int32_t)index) {
            last_user[node] = (int32_t)index;
            ok = add_node_channels(reader, node);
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
        name_map_free(&reader.keys_by_name);
        free(reader.channels.items);
    }
    return ok;
}
