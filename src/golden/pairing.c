/* Pairs up the pictures and the subfolders of two folders. */
#include "golden/pairing.h"

#include "base/name_map.h"
#include "base/path.h"
#include "base/word.h"

static bool is_compared(const FolderEntry *entry)
{
    static const char *const EXTENSIONS[] = {"png", "jpg", "jpeg", "exr", "webp", "hdr", "tif", "tiff"};
    for (size_t i = 0; i < COUNT_OF(EXTENSIONS); i++) {
        if (word_equal(path_extension(entry->name), EXTENSIONS[i])) {
            return true;
        }
    }
    return entry->is_folder;
}

const char *pairing_name(const Pairing *pairing)
{
    return pairing->names[SIDE_EXPECTED] ? pairing->names[SIDE_EXPECTED] : pairing->names[SIDE_ACTUAL];
}

static const char *key_of(Arena *arena, const Pairing *pairing, bool by_stem)
{
    return by_stem && !pairing->is_folder ? path_stem(arena, pairing_name(pairing)) : pairing_name(pairing);
}

/* Moves each lone actual name to the lone expected one with the same key, which leaves its pairing empty. */
static bool join(Arena *arena, const Pairings *pairings, bool by_stem)
{
    NameMap waiting = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < pairings->count; i++) {
        Pairing *pairing = &pairings->items[i];
        if (!pairing->names[SIDE_EXPECTED] == !pairing->names[SIDE_ACTUAL]) {
            continue;
        }
        const char *key = key_of(arena, pairing, by_stem);
        if (!key || pairing->names[SIDE_EXPECTED]) {
            ok = key && name_map_put(&waiting, key, (int32_t)i);
            continue;
        }
        int32_t found = name_map_get(&waiting, key);
        Pairing *partner = found == NONE ? NULL : &pairings->items[found];
        if (partner && !partner->names[SIDE_ACTUAL] && partner->is_folder == pairing->is_folder) {
            partner->names[SIDE_ACTUAL] = pairing->names[SIDE_ACTUAL];
            pairing->names[SIDE_ACTUAL] = NULL;
        }
    }
    name_map_free(&waiting);
    return ok;
}

bool pairing_match(Arena *arena, const FolderListing listings[SIDE_COUNT], Pairings *pairings)
{
    size_t most = listings[SIDE_EXPECTED].count + listings[SIDE_ACTUAL].count;
    Pairings all = {ARENA_NEW(arena, Pairing, most), 0};
    if (!all.items) {
        return false;
    }
    for (PairSide side = 0; side < SIDE_COUNT; side++) {
        for (size_t i = 0; i < listings[side].count; i++) {
            const FolderEntry *entry = &listings[side].entries[i];
            if (is_compared(entry)) {
                all.items[all.count].names[side] = entry->name;
                all.items[all.count++].is_folder = entry->is_folder;
            }
        }
    }
    if (!join(arena, &all, false) || !join(arena, &all, true)) {
        return false;
    }
    *pairings = (Pairings){all.items, 0};
    for (size_t i = 0; i < all.count; i++) {
        if (pairing_name(&all.items[i])) {
            pairings->items[pairings->count++] = all.items[i];
        }
    }
    return true;
}
