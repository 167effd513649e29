/* The maps between ids and names that an EXR picture carries in its header. */
#include "develop/manifests.h"

#include <stdio.h>

#include "base/name_map.h"
#include "base/text.h"
#include "develop/passes.h"
#include "image/notes.h"
#include "render/film/cryptomatte.h"

#define OBJECT_NAMES_KEY "object.names"

static bool may_show(const Node *node)
{
    return node->mesh != NONE || node->cache.count > 0 || node->emitter != NONE ||
           node->grid.frames.count > 0;
}

/* {"ball":"1a2b3c4d"}, with each name once. */
static void add_matte_manifest(Text *text, const Parts *parts, MatteKind kind)
{
    NameMap listed = {0};
    const char *comma = "";
    for (size_t i = 0; i < cryptomatte_name_count(parts, kind); i++) {
        const char *name = cryptomatte_name(parts, kind, i);
        if ((kind == MATTE_MATERIAL || may_show(&parts->nodes.items[i])) &&
            name_map_get(&listed, name) == NONE) {
            text->failed |= !name_map_put(&listed, name, 0);
            text_add(text, comma);
            text_add_json(text, name);
            text_format(text, ":\"%08x\"", cryptomatte_id(name));
            comma = ",";
        }
    }
    name_map_free(&listed);
}

/* {"2":"ball"}. */
static void add_object_names(Text *text, const Parts *parts)
{
    const char *comma = "";
    for (size_t i = 0; i < parts->nodes.count; i++) {
        if ((size_t)parts->nodes.items[i].object == i) {
            text_format(text, "%s\"%zu\":", comma, i + 1);
            text_add_json(text, parts->nodes.items[i].name);
            comma = ",";
        }
    }
}

bool manifests_make(Manifests *manifests, const Parts *parts, unsigned passes, Arena *arena, tw_error *error)
{
    *manifests = (Manifests){0};
    for (int i = 0; i < MANIFEST_COUNT; i++) {
        if (!(passes & (i == MANIFEST_OF_OBJECT_PASS ? PASS_OBJECT : matte_pass((MatteKind)i)))) {
            continue;
        }
        Text text = {0};
        text_add(&text, "{");
        if (i == MANIFEST_OF_OBJECT_PASS) {
            add_object_names(&text, parts);
        } else {
            add_matte_manifest(&text, parts, (MatteKind)i);
        }
        text_add(&text, "}");
        manifests->texts[i] = text.failed ? NULL : arena_text(arena, text.data);
        free(text.data);
        if (!manifests->texts[i]) {
            return fail_memory(error);
        }
    }
    return true;
}

/* A matte's notes share a key of seven digits, the first of its name's id. */
static void write_matte_key(char key[NOTE_MOST_KEY + 1], MatteKind kind, const char *field)
{
    snprintf(key, NOTE_MOST_KEY + 1, "cryptomatte/%07x/%s", cryptomatte_id(passes_matte_name(kind)) >> 4,
             field);
}

bool manifests_read(Manifests *manifests, Bytes file, Arena *arena, tw_error *error)
{
    for (int i = 0; i < MANIFEST_COUNT; i++) {
        char key[NOTE_MOST_KEY + 1] = OBJECT_NAMES_KEY;
        if (i != MANIFEST_OF_OBJECT_PASS) {
            write_matte_key(key, (MatteKind)i, "manifest");
        }
        char *text;
        if (!image_find_note(file.data, file.size, key, &text, error)) {
            return false;
        }
        manifests->texts[i] = text ? arena_text(arena, text) : NULL;
        bool ok = !text || manifests->texts[i];
        free(text);
        if (!ok) {
            return fail_memory(error);
        }
    }
    return true;
}

static void add_matte_note(ManifestNotes *notes, MatteKind kind, const char *field, const char *text)
{
    write_matte_key(notes->keys[notes->count], kind, field);
    notes->items[notes->count] = (Note){notes->keys[notes->count], text};
    notes->count++;
}

void manifests_list_notes(const Manifests *manifests, ManifestNotes *notes)
{
    notes->count = 0;
    for (MatteKind kind = 0; kind < MATTE_KINDS; kind++) {
        if (manifests->texts[kind]) {
            add_matte_note(notes, kind, "name", passes_matte_name(kind));
            add_matte_note(notes, kind, "hash", "MurmurHash3_32");
            add_matte_note(notes, kind, "conversion", "uint32_to_float32");
            add_matte_note(notes, kind, "manifest", manifests->texts[kind]);
        }
    }
    if (manifests->texts[MANIFEST_OF_OBJECT_PASS]) {
        notes->items[notes->count++] = (Note){OBJECT_NAMES_KEY, manifests->texts[MANIFEST_OF_OBJECT_PASS]};
    }
}
