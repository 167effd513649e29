/* Plays a clip of one skeleton on another, by making a new action for it at load. */
#ifndef LOAD_RETARGET_RETARGET_H
#define LOAD_RETARGET_RETARGET_H

#include "load/asset/asset.h"

/* The actions made so far, which copies of one character share. Empty when zeroed. */
typedef struct {
    NameMap actions;
} Retargeter;

/* Sets the action and bindings with which clip->node plays `action` of `asset`. `json` is the clip. */
bool retarget_clip(SceneReader *reader, Retargeter *retargeter, const Json *json, const Asset *asset,
                   int32_t action, Clip *clip);

static inline void retargeter_free(Retargeter *retargeter)
{
    name_map_free(&retargeter->actions);
}

#endif
