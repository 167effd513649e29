/* The JSON of a whole scene: one tree made of its file, the files that it includes, and the overrides. */
#ifndef LOAD_SCENE_DOCUMENT_H
#define LOAD_SCENE_DOCUMENT_H

#include "load/files/files.h"
#include "load/scene/json_shape.h"

#define DOCUMENT_MOST_BYTES ((size_t)1 << 29)

/* Decodes, parses and tidies a scene file. NULL once it has reported why not. */
Json *document_parse(SceneReader *reader, const LoadedFile *file);

/* Gives the format's words their own spelling, drops "extras" and "$schema", and reports duplicate keys. */
void document_tidy(SceneReader *reader, Json *json, JsonShape shape);

/* Lays the document over the files that it includes, and checks the version of each. */
bool document_include(SceneReader *reader, Json *document);

/* Applies one "PATH=VALUE". */
void document_override(SceneReader *reader, Json *document, const char *assignment);

/* The component that "y", "g" or "1" is, if that is all the rest of a path; otherwise NONE. */
int document_component_of(const char *rest);

/* In a scene that Blender exported, takes the value that an override is about to set out of the tracks. */
void document_yield_exported_tracks(SceneReader *reader, Json *document, const char *assignment);

/* Drops the members that are null, but for those that a custom reader gives a meaning, and links the tree. */
void document_finish(Json *document);

#endif
