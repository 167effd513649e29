/* The phases of a load that make letters, tubes, deformers and copies; see load/phases.h. */
#ifndef LOAD_MODELING_MODELING_H
#define LOAD_MODELING_MODELING_H

#include "load/reader.h"
#include "scene/modeling/repeat.h"

/* These come before the tracks, which may name what they make. */
void load_letters(SceneReader *reader);
void load_tubes(SceneReader *reader);
void load_deformers(SceneReader *reader);

/* After the tracks: puts what never changes into the meshes, and then makes the copies. Calls
 * reader_note_frame(). */
void load_finish_modeling(SceneReader *reader);

/* The rest is shared by those phases. */

/* For each kind that matters to them and each of its parts: does a track, driver or clip set it? */
typedef struct {
    bool *of_kind[PART_KIND_COUNT];
} KeyedParts;

void finish_tubes(SceneReader *reader, const KeyedParts *keyed);
void finish_deformers(SceneReader *reader, const KeyedParts *keyed);
void make_copies(SceneReader *reader, const KeyedParts *keyed);

static inline Node *modeling_node(const SceneReader *reader, int32_t node)
{
    return &reader->scene->parts.nodes.items[node];
}

/* Is it one of the nodes that a key on `owner` applies to: any of an object's, or else only that node? */
static inline bool modeling_belongs_to(const SceneReader *reader, int32_t node, int32_t owner)
{
    return node == owner || modeling_node(reader, node)->object == owner;
}

/* `next` links the nodes of each object from that object on, and ends with NONE. It lasts as long as the
 * load. */
const int32_t *modeling_link_nodes(SceneReader *reader);

/* As the scene is written, up to `ancestor`, or to the world if that is none. */
Affine modeling_rest_transform(const SceneReader *reader, int32_t node, int32_t ancestor);

/* One whole number for all three, or [x, y, z]. */
bool read_counts(SceneReader *reader, const Json *json, int32_t least, int32_t most, int32_t counts[3]);

/* Gives the members their turns in the stagger, and the repeat its members. */
bool repeat_take_members(SceneReader *reader, Repeat *repeat, RepeatMember *members, size_t count);

#endif
