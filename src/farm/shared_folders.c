/* Makes this machine see the files that other nodes have written. */
#include "farm/shared_folders.h"

#include <dirent.h>
#include <string.h>

#include "base/path.h"

/* A folder that seems not to be there may itself be remembered as absent, by the folder above. */
static void refresh(Arena *arena, const char *folder)
{
    DIR *listing = folder ? opendir(folder) : NULL;
    const char *above = folder && !listing ? path_folder(arena, folder) : NULL;
    if (above && strlen(above) < strlen(folder)) {
        refresh(arena, above);
        listing = opendir(folder);
    }
    if (listing) {
        closedir(listing);
    }
}

void shared_folders_refresh(const FarmJob *job)
{
    Arena arena = {0};
    refresh(&arena, path_join(&arena, job->folder, JOB_RECORDS));
    refresh(&arena, path_join(&arena, job->folder, JOB_LOGS));
    refresh(&arena, path_folder(&arena, job->output));
    refresh(&arena, job->video ? path_folder(&arena, job->video) : NULL);
    arena_free(&arena);
}
