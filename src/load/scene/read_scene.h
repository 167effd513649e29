/* The phases of a load that read the top level, the materials and the objects; see load/phases.h. */
#ifndef LOAD_SCENE_READ_SCENE_H
#define LOAD_SCENE_READ_SCENE_H

#include "load/reader.h"

void load_frames(SceneReader *reader);
void load_settings(SceneReader *reader);

/* Sets the default end, once every key and clip is known. */
void load_finish_frames(SceneReader *reader);

/* An entry whose name holds a slash may add to an asset's material, so those wait for the assets. */
void load_own_materials(SceneReader *reader);
void load_asset_materials(SceneReader *reader);

/* Gives every object, bone and node of an asset its name. */
void load_declare_objects(SceneReader *reader);
void load_objects(SceneReader *reader);

/* Reports and cuts every cycle of parents. */
void load_check_hierarchy(SceneReader *reader);

/* Sets render.camera, if it is not given, to the first camera. It stays NONE if there is none. */
void load_choose_camera(SceneReader *reader);

#endif
