/* The phases of a load, in their order. Names are declared before any is looked up, so a scene may use a name
 * above the place that defines it. Each phase reports to the reader, runs even after errors, and finds its
 * JSON with reader_source() or in reader->document.
 *
 * First "frames" and "materials" are read, and every object gets its node, with only its name set. */
#ifndef LOAD_PHASES_H
#define LOAD_PHASES_H

#include "load/reader.h"

/* Right after "frames": adds to the document what the presets of emitters stand for. */
void load_presets(SceneReader *reader);

/* For each object with "asset": reads the file, and adds its nodes, meshes, materials and actions. */
void load_asset(SceneReader *reader, int32_t object, const Json *json);

/* For each object with "armature": adds a node for each bone. */
void load_declare_bones(SceneReader *reader, int32_t object, const Json *json);

/* Here the tables are read: the top level, each object, and each entry of "objects" such as "fox/head", which
 * adds to a node that exists and becomes its source. That makes every part that a row calls for. */

/* Meshes, bones, skins, shape weights and IK. Cycles of parents are then reported and cut. */
void load_rigs(SceneReader *reader);

/* The phases of letters, tubes, deformers and copies are in modeling/modeling.h. */

/* The entries of mesh caches, and the keys of objects' attributes. Calls reader_note_frame(). */
void load_caches(SceneReader *reader);

/* The files of grids, which are read only when a frame shows them. Calls reader_note_frame(). */
void load_grids(SceneReader *reader);

/* What assets leave until the rest is there, such as replaced materials. */
void load_finish_assets(SceneReader *reader);

/* Actions, clips, tracks, drivers, constraints and paths. Calls reader_note_frame(). */
void load_animation(SceneReader *reader);

/* Physics: cloth and ropes, then the pieces of what shatters, then bodies, joints, ragdolls and sprung bones.
 */
void load_cloths(SceneReader *reader);
void load_shatters(SceneReader *reader);
void load_bodies(SceneReader *reader);

/* Emitters, forces and colliders, once the frame range is final. */
void load_particles(SceneReader *reader);

/* Which materials have a volume, and whether their meshes are closed. */
void load_volumes(SceneReader *reader);

/* Warns of keys, tracks and drivers that do nothing, by the rules in scene/idle_rules.c. */
void load_warn_of_idle_keys(SceneReader *reader);

/* Ends every load, a stopped one too. */
void load_free_assets(SceneReader *reader);

/* Does the file's name say that it is an asset, not a scene? */
bool load_is_asset(const char *path);

#endif
