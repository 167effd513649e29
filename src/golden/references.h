/* The files that hold a scene's references, and those that are left over. */
#ifndef GOLDEN_REFERENCES_H
#define GOLDEN_REFERENCES_H

#include "base/name_map.h"
#include "golden/folder_listing.h"
#include "golden/report/record.h"

/* "0012.png", or "-0003.png". NULL when memory runs out. */
const char *references_name(Arena *arena, long frame);

/* Whether a file is named as a frame is. No other file is ever reported or deleted. */
bool references_is_frame(const FolderEntry *entry);

/* Adds each frame in the listing of `folder` that `wanted` lacks to the case, and deletes it if asked to. */
bool references_sweep(tw_report *report, CaseRecord *owner, const char *folder, FolderListing listing,
                      const NameMap *wanted, bool prune, tw_error *error);

#endif
