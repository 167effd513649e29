/* What FBX and Assimp's formats share when their materials, lights and cameras become ours. */
#ifndef LOAD_ASSET_CONVERSIONS_H
#define LOAD_ASSET_CONVERSIONS_H

#include "load/asset/import.h"

/* In these formats a map replaces its value, where ours multiplies it. It also sets the alpha mode. */
void import_let_maps_replace_values(Material *material, bool has_alpha_map);

/* The node for a camera or a light that must be turned by `aim` to look down −Z. It is `node` itself if that
 * holds nothing else and `can_turn`, and otherwise a new child. `turned` is how `node` is turned already. */
int32_t import_add_aimed_node(Import *import, int32_t node, bool can_turn, Quat turned, Quat aim);

/* Splits a light's colour into one whose largest part is 1, and that part, which it returns. */
float import_split_light_color(Vec3 given, Vec3 *color);

/* What a light of 1 in a file is, as a sun and as a lamp. */
typedef struct {
    float strength;
    float power;
} LightUnit;

/* Blender writes its own units. Elsewhere a light of 1 turns a white surface white at any distance, so a lamp
 * gets the power that does so at the file's origin. */
LightUnit import_light_unit(const Import *import, int32_t node, float scene_radius, bool is_from_blender);

/* Half the diagonal of the box round the meshes so far, at rest, in metres; 0 without any. */
float import_radius_of_meshes(Import *import);

#endif
