/* Lets an override win over the tracks of a scene that Blender exported. A value has a track there only if it
 * differs between the exported frames, so an override that lost would act or not by which frames were asked
 * for. */
#include "base/word.h"
#include "load/scene/document.h"

/* What follows `start` in `path` and the dot after it, if `start` is a whole number of its parts; else NULL.
 */
static const char *path_after(const char *path, const char *start)
{
    size_t length = strlen(start);
    if (strncmp(path, start, length) != 0 || (path[length] && path[length] != '.')) {
        return NULL;
    }
    return path + length + (path[length] == '.');
}

static const char *text_of(const Json *track, const char *key)
{
    const Json *json = json_get(track, key);
    return json && json->type == JSON_STRING ? json->string : NULL;
}

/* As an override would spell it. NULL if it has none, or when memory runs out. */
static const char *path_of_track(Arena *arena, const Json *track)
{
    const char *object = text_of(track, "object");
    const char *owner = object ? object : text_of(track, "material");
    const char *property = text_of(track, "property");
    return owner && property
               ? arena_format(arena, "%s.%s.%s", object ? "objects" : "materials", owner, property)
               : property;
}

/* False if the keys are not lists of numbers with such a component. */
static bool set_component(const Json *track, const char *component, const char *text)
{
    const Json *keys = json_get(track, "keys");
    int index = document_component_of(component);
    double number = 0;
    if (!keys || index == NONE || !json_scan_number(text + strspn(text, " "), &number)) {
        return false;
    }
    for (uint32_t i = 0; i < keys->count; i++) {
        const Json *key = &keys->items[i];
        const Json *value =
            key->type == JSON_ARRAY && key->count > 1 ? &key->items[1] : json_get(key, "value");
        if (!value || value->type != JSON_ARRAY || (uint32_t)index >= value->count ||
            value->items[index].type != JSON_NUMBER) {
            return false;
        }
        value->items[index].number = number;
    }
    return true;
}

void document_yield_exported_tracks(SceneReader *reader, Json *document, const char *assignment)
{
    Json *tracks = (Json *)json_get(document, "tracks");
    const char *equals = strchr(assignment, '=');
    if (!json_get(json_get(document, "frames"), "exported") || !tracks || tracks->type != JSON_ARRAY ||
        !equals) {
        return;
    }
    int length = (int)(equals - assignment);
    while (length > 0 && assignment[length - 1] == ' ') {
        length--;
    }
    const char *path = arena_format(&reader->scratch, "%.*s", length, assignment);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < tracks->count; i++) {
        const Json *track = &tracks->items[i];
        bool is_exported = strcmp(track->where.file, OVERRIDE_FILE) != 0;
        const char *keyed = path && is_exported ? path_of_track(&reader->scratch, track) : NULL;
        const char *part = keyed ? path_after(path, keyed) : NULL;
        if (!keyed || (part ? set_component(track, part, equals + 1) : !path_after(keyed, path))) {
            tracks->items[kept++] = *track;
        }
    }
    tracks->count = kept;
    json_link(document);
}
