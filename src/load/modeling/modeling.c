/* What the readers of letters, tubes, deformers and copies share, and their last phase. */
#include "load/modeling/modeling.h"

#include "load/values/read_value.h"
#include "math/random.h"
#include "scene/limits.h"

const int32_t *modeling_link_nodes(SceneReader *reader)
{
    int32_t count = (int32_t)reader->scene->parts.nodes.count;
    int32_t *next = ARENA_NEW(&reader->scratch, int32_t, (size_t)count);
    for (int32_t node = 0; next && node < count; node++) {
        next[node] = NONE;
    }
    for (int32_t node = count - 1; next && node >= 0; node--) {
        int32_t object = modeling_node(reader, node)->object;
        if (object != node) {
            next[node] = next[object];
            next[object] = node;
        }
    }
    if (!next) {
        reader_set_out_of_memory(reader);
    }
    return next;
}

Affine modeling_rest_transform(const SceneReader *reader, int32_t node, int32_t ancestor)
{
    Affine product = AFFINE_IDENTITY;
    for (; node != NONE && node != ancestor; node = modeling_node(reader, node)->parent) {
        const Node *at = modeling_node(reader, node);
        const Affine parent_from_node =
            affine_from_trs((Trs){vec3_add(at->offset, at->translation),
                                  rotation_quaternion(&at->rotation, at->rotation_order), at->scale});
        product = affine_multiply(&parent_from_node, &product);
    }
    return product;
}

bool read_counts(SceneReader *reader, const Json *json, int32_t least, int32_t most, int32_t counts[3])
{
    bool is_list = json && json->type == JSON_ARRAY;
    bool ok = json &&
              (!is_list || json->count == 3 || reader_fail(reader, json, "must be one number or [x, y, z]"));
    for (int axis = 0; ok && axis < 3; axis++) {
        ok = read_int(reader, is_list ? &json->items[axis] : json, least, most, &counts[axis]);
    }
    return ok;
}

bool repeat_take_members(SceneReader *reader, Repeat *repeat, RepeatMember *members, size_t count)
{
    uint64_t key = random_key((uint64_t)repeat->seed, RANDOM_ORDER);
    for (size_t i = 0; i < count; i++) {
        size_t back = count - 1 - i;
        size_t from_center = (i > back ? i - back : back - i) / 2;
        size_t other = repeat->order == STAGGER_RANDOM ? random_key(key, i) % (i + 1) : i;
        members[i].rank = members[other].rank;
        members[other].rank = (float)(repeat->order == STAGGER_BACKWARD ? back
                                      : repeat->order == STAGGER_CENTER ? from_center
                                                                        : i);
    }
    repeat->members.items = arena_copy(&reader->scene->arena, members, count, sizeof *members);
    repeat->members.count = repeat->members.items ? count : 0;
    return repeat->members.items || reader_fail_memory(reader);
}

static void mark(const KeyedParts *keyed, PartKind kind, int32_t index)
{
    if (keyed->of_kind[kind] && index != NONE) {
        keyed->of_kind[kind][index] = true;
    }
}

static bool find_keyed_parts(SceneReader *reader, KeyedParts *keyed)
{
    static const PartKind KINDS[] = {PART_DEFORMER, PART_LATTICE_OFFSET, PART_PATH_TUBE, PART_RIGID_BODY};
    const Scene *scene = reader->scene;
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        keyed->of_kind[KINDS[i]] = ARENA_NEW(&reader->scratch, bool, parts_count(&scene->parts, KINDS[i]));
        if (!keyed->of_kind[KINDS[i]]) {
            return reader_fail_memory(reader);
        }
    }
    const Animation *animation = &scene->animation;
    for (size_t i = 0; i < animation->tracks.count + animation->drivers.count; i++) {
        const Track *track = i < animation->tracks.count
                                 ? &animation->tracks.items[i]
                                 : &animation->drivers.items[i - animation->tracks.count].track;
        mark(keyed, track->channel.target.kind, track->channel.target.index);
    }
    for (size_t i = 0; i < scene->parts.clips.count; i++) {
        const Clip *clip = &scene->parts.clips.items[i];
        for (uint32_t k = 0; k < scene->actions.items[clip->action].channel_count; k++) {
            mark(keyed, scene->actions.items[clip->action].channels[k].target.kind, clip->bindings[k]);
        }
    }
    return true;
}

/* The scene lasts until the last member has played its last key. */
static void note_staggered_keys(SceneReader *reader)
{
    const Scene *scene = reader->scene;
    for (size_t i = 0; i < scene->animation.tracks.count; i++) {
        const Channel *channel = &scene->animation.tracks.items[i].channel;
        const Repeat *repeat =
            channel->target.kind == PART_LETTERS  ? &scene->parts.letters.items[channel->target.index].each
            : channel->target.kind == PART_COPIES ? &scene->parts.copies.items[channel->target.index].each
                                                  : NULL;
        if (repeat && repeat->members.count > 0 && channel->curve.key_count > 0) {
            size_t last_rank = (repeat->members.count - 1) / (repeat->order == STAGGER_CENTER ? 2 : 1);
            double end =
                channel->curve.times[channel->curve.key_count - 1] + repeat->stagger * (double)last_rank;
            reader_note_frame(reader, fmin(end, SCENE_FARTHEST_FRAME));
        }
    }
}

void load_finish_modeling(SceneReader *reader)
{
    const Parts *parts = &reader->scene->parts;
    KeyedParts keyed = {0};
    if (parts->deformers.count + parts->path_tubes.count + parts->letters.count + parts->copies.count > 0 &&
        reader->error_count == 0 && find_keyed_parts(reader, &keyed)) {
        finish_tubes(reader, &keyed);
        finish_deformers(reader, &keyed);
        make_copies(reader, &keyed);
        note_staggered_keys(reader);
    }
}
