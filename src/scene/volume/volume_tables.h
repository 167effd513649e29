/* The tables of volumes. */
#ifndef SCENE_VOLUME_VOLUME_TABLES_H
#define SCENE_VOLUME_VOLUME_TABLES_H

#include "scene/property.h"

/* Two sets of rows of a Volume. */
extern const Table MATERIAL_VOLUME_TABLE;
extern const Table WORLD_VOLUME_TABLE;

extern const Table GRID_TABLE;

#endif
