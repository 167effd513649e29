/* The images of an asset's textures. */
#ifndef LOAD_ASSET_IMAGES_H
#define LOAD_ASSET_IMAGES_H

#include "load/asset/import.h"

/* Each gives an index into Scene.images; NONE on failure, or where a missing file is allowed. */
int32_t import_image_file(Import *import, const char *name);
int32_t import_embedded_image(Import *import, size_t number, const void *data, size_t size);

/* Makes a texture read its image's alpha, if that is below 1 anywhere. */
void import_prefer_alpha_channel(Import *import, int32_t texture);

/* Gives a texture a new image that holds 1 − glossiness · the channel that it read. */
bool import_glossiness_to_roughness(Import *import, int32_t texture, float glossiness);

#endif
