/* The phases of a load that read the top level, the materials and the objects; see load/phases.h. */
#ifndef LOAD_READ_SCENE_H
#define LOAD_READ_SCENE_H

#include "load/reader.h"

void load_frames(Reader *reader);
void load_settings(Reader *reader);

/* Sets the default end, once every key and clip is known. */
void load_finish_frames(Reader *reader);

/* An entry whose name holds a slash may add to an asset's material, so those wait for the assets. */
void load_own_materials(Reader *reader);
void load_asset_materials(Reader *reader);

/* Gives every object, bone and node of an asset its name. */
void load_declare_objects(Reader *reader);
void load_objects(Reader *reader);

/* Reports and cuts every cycle of parents. */
void load_check_hierarchy(Reader *reader);

/* Sets render.camera, if it is not given, to the first camera. It stays NONE if there is none. */
void load_choose_camera(Reader *reader);

#endif
