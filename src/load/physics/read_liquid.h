/* Emitters whose particles are a liquid. */
#ifndef LOAD_PHYSICS_READ_LIQUID_H
#define LOAD_PHYSICS_READ_LIQUID_H

#include "load/reader.h"

/* Checks them, and chooses their time steps. Their births have been read. */
void read_liquids(SceneReader *reader);

#endif
