/* The files that hold a scene's references, and those that are left over. */
#include "golden/references.h"

#include <string.h>
#include <unistd.h>

#include "base/path.h"

const char *references_name(Arena *arena, long frame)
{
    return arena_format(arena, "%.4ld.png", frame);
}

bool references_is_frame(const FolderEntry *entry)
{
    const char *number = entry->name + (entry->name[0] == '-');
    size_t digits = strspn(number, "0123456789");
    return !entry->is_folder && digits > 0 && strcmp(number + digits, ".png") == 0;
}

static bool sweep_file(tw_report *report, CaseRecord *owner, const char *folder, const char *name, bool prune,
                       tw_error *error)
{
    FrameRecord *frame = record_add_frame(report, owner, name);
    const char *path = path_join(&report->arena, folder, name);
    if (!frame || !path ||
        !record_verdict(report, frame, prune ? TW_VERDICT_PRUNED : TW_VERDICT_LEFTOVER,
                        "no scene asks for it")) {
        return fail_memory(error);
    }
    frame->result.number = strtol(name, NULL, 10);
    if (prune && unlink(path) != 0) {
        error_set_errno(error, TW_SYSTEM, path, "delete it");
        return record_failure(report, owner, frame, error);
    }
    return true;
}

bool references_sweep(tw_report *report, CaseRecord *owner, const char *folder, FolderListing listing,
                      const NameMap *wanted, bool prune, tw_error *error)
{
    for (size_t i = 0; i < listing.count; i++) {
        const FolderEntry *entry = &listing.entries[i];
        if (references_is_frame(entry) && name_map_get(wanted, entry->name) == NONE &&
            !sweep_file(report, owner, folder, entry->name, prune, error)) {
            return false;
        }
    }
    return true;
}
