/* Loads scenes for tests. */
#include "support/scenes.h"

#include <stdio.h>
#include <string.h>

#include <tweenray/scene.h>

#include "base/text.h"
#include "support/check.h"

static void collect_warning(void *context, const tw_error *problem)
{
    if (problem->status == TW_OK) {
        text_format(context, "%s\n", problem->message);
    }
}

static Scene *load(const char *json, Text *warnings, tw_error *error)
{
    char *text = strdup(json);
    require(text);
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    tw_load_options options = {
        .size = sizeof options, .on_problem = warnings ? collect_warning : NULL, .user = warnings};
    Scene *scene = tw_scene_load_memory(text, strlen(text), NULL, &options, error);
    free(text);
    return scene;
}

Scene *scene_from(const char *format, ...)
{
    char *json = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&json, format, arguments);
    va_end(arguments);
    require(length >= 0);
    tw_error error;
    Scene *scene = load(json, NULL, &error);
    free(json);
    require_ok(scene, error);
    return scene;
}

void assert_refused(const char *json, const char *words)
{
    tw_error error;
    if (load(json, NULL, &error)) {
        check_failed(__FILE__, __LINE__, "not refused: %s", json);
    }
    if (error.status != TW_BAD_INPUT || !strstr(error.message, words)) {
        check_failed(__FILE__, __LINE__, "expected [%s] in [%s]", words, error.message);
    }
}

void assert_warned(const char *json, const char *words)
{
    tw_error error;
    Text warnings = {0};
    text_add(&warnings, "\n");
    Scene *scene = load(json, &warnings, &error);
    require_ok(scene, error);
    if (!strstr(warnings.data, words)) {
        check_failed(__FILE__, __LINE__, "expected [%s] in [%s]", words, warnings.data);
    }
    free(warnings.data);
    scene_destroy(scene);
}

int32_t node_named(const Scene *scene, const char *name)
{
    int32_t node = name_map_get(&scene->node_names, name);
    if (node == NONE) {
        check_failed(__FILE__, __LINE__, "no node is named %s", name);
    }
    return node;
}

const Node *node_of(const Scene *scene, const char *name)
{
    return &scene->parts.nodes.items[node_named(scene, name)];
}
