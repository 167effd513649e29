/* The assets of one load: each file is imported once for each set of options. */
#ifndef LOAD_ASSET_LIBRARY_H
#define LOAD_ASSET_LIBRARY_H

#include "load/asset/asset.h"

/* Imports the file that `file` names without placing it. `options` may be NULL. The asset lives until the
 * load ends. NULL once the cause has been reported. */
const Asset *asset_import(SceneReader *reader, const Json *file, const Json *options);

/* NULL unless `node` is an object that shows an asset. */
const PlacedAsset *asset_placed_at(const SceneReader *reader, int32_t node);

/* The scene gives a spot a "blend", which then replaces the inner cone that its asset gave it. */
void asset_prefer_blend(SceneReader *reader, int32_t light);

#endif
