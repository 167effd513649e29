/* Compiling what a material or the world says of its volume, and choosing the fields that it reads. */
#ifndef RENDER_VOLUME_VOLUME_MATERIAL_H
#define RENDER_VOLUME_VOLUME_MATERIAL_H

#include "render/volume/volumes.h"

/* It lives in the compiler's arena. NULL after an error. `owner` is for messages. */
const VolumeMaterial *volume_material_compile(const ShaderCompiler *compiler, const Volume *values,
                                              const ShaderGraph *graph, const char *owner);

/* Adds to the first `count` names those of the grids that the material may read, and returns how many there
 * then are. It lists no more than VOLUME_MOST_FIELDS, but counts them all. */
int volume_material_grids(const VolumeMaterial *material, const char *const usual[FIELD_ROLES],
                          const char *names[VOLUME_MOST_FIELDS], int count);

/* Fills in the volume's `choices` from its fields. `usual` names the field of each role where the material
 * does not; it may hold NULL. False when memory runs out. */
bool volume_choose_fields(RenderVolume *volume, const char *const usual[FIELD_ROLES], Arena *arena);

#endif
