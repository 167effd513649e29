/* The tables that graphs add to the scene's. */
#ifndef SCENE_SHADER_GROUP_PROPERTIES_H
#define SCENE_SHADER_GROUP_PROPERTIES_H

#include "scene/property.h"

extern const Table NODE_GROUP_TABLE;
extern const Table SHADER_VALUE_TABLE;

#endif
