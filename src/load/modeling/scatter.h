/* Where scattered copies stand. */
#ifndef LOAD_MODELING_SCATTER_H
#define LOAD_MODELING_SCATTER_H

#include "load/modeling/modeling.h"

/* Sets the ground, point and normal of each. `next` is from modeling_link_nodes(). */
bool scatter_members(SceneReader *reader, const Json *json, const Copies *copies, const int32_t *next,
                     RepeatMember *members, size_t count);

#endif
