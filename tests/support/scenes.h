/* Scenes for tests, from JSON in which ' stands for ", so that it needs no escapes. */
#ifndef SUPPORT_SCENES_H
#define SUPPORT_SCENES_H

#include "scene/scene.h"

/* Formats as printf does, and loads as tw_scene_load_memory() does. An error ends the test. Release with
 * scene_destroy(). */
Scene *scene_from(const char *format, ...) PRINTF_LIKE(1, 2);

/* Ends the test unless the scene is refused as bad input, with `words` in the first message. */
void assert_refused(const char *json, const char *words);

/* Ends the test unless the scene loads with a warning that holds `words`. */
void assert_warned(const char *json, const char *words);

/* The node with this name, which must exist. */
int32_t node_named(const Scene *scene, const char *name);
const Node *node_of(const Scene *scene, const char *name);

#endif
