/* The stick figure that shows a skeleton with no mesh. */
#ifndef LOAD_ASSET_STICK_FIGURE_H
#define LOAD_ASSET_STICK_FIGURE_H

#include "load/asset/import.h"

/* Adds the node "figure", with one mesh that is skinned to the bones, in the materials "limbs" and "joints".
 * Does nothing for an asset with no bones. */
bool figure_add(Import *import);

#endif
