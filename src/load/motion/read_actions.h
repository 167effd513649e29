/* The actions that a scene file defines. What a track's property is depends on the object that has it, so an
 * action's keys are read when it is first played. */
#ifndef LOAD_MOTION_READ_ACTIONS_H
#define LOAD_MOTION_READ_ACTIONS_H

#include "load/reader.h"

typedef struct {
    const Json *json; /* the top level's "actions"; may be NULL */
    NameMap names;    /* the index among its items */
    int32_t
        *actions; /* for each item: the scene's action, NONE before it is played, or less if it is wrong */
} WrittenActions;

/* Release it with name_map_free(&written->names). */
void written_actions_declare(SceneReader *reader, WrittenActions *written);

/* Sets the action and bindings of a clip that plays item `index`. */
bool written_action_play(SceneReader *reader, WrittenActions *written, int32_t index, Clip *clip);

#endif
