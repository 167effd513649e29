/* Keeps one long run within the cache's bound, by removing the exports of frames that are behind it. */
#include "base/path.h"
#include "blender/blend_file.h"

static bool is_needed(const ExportRecord *record)
{
    return record->state == EXPORT_CURRENT &&
           (record->frames.count == 0 || record->users > 0 || record->is_awaited);
}

static bool list_files(Arena *arena, const ExportRecord *record, NameMap *names)
{
    const char *own = arena_format(arena, "%s.record", fields_get(&record->fields, "done"));
    bool ok = own && name_map_put(names, own, 0);
    for (const char *name = NULL; ok && (name = fields_next(&record->fields, "data", name));) {
        ok = name_map_put(names, path_name(name), 0);
    }
    return ok;
}

void blend_file_prune(BlendFile *file)
{
    Arena arena = {0};
    NameMap kept = {0};
    bool is_listed = true;
    for (size_t i = 0; is_listed && i < file->records.count; i++) {
        is_listed = !is_needed(&file->records.items[i]) || list_files(&arena, &file->records.items[i], &kept);
    }
    if (is_listed && cache_entry_prune(&file->entry, &kept)) {
        file->run.has_lost_files = true;
        for (size_t i = 0; i < file->records.count; i++) {
            ExportRecord *record = &file->records.items[i];
            record->state = is_needed(record) ? EXPORT_CURRENT : EXPORT_OUTDATED;
        }
    }
    name_map_free(&kept);
    arena_free(&arena);
}
