/* Runs Assimp on one file. The library is opened on first use, since linking it would cost every run its
 * start-up time. */
#include "load/assimp/library.h"

#include <assimp/cimport.h>
#include <assimp/config.h>
#include <pthread.h>
#include <string.h>

#include "base/shared_library.h"
#include "load/assimp/files.h"

typedef struct {
    __typeof__(aiImportFileExWithProperties) *import;
    __typeof__(aiReleaseImport) *release;
    __typeof__(aiGetErrorString) *last_error;
    __typeof__(aiCreatePropertyStore) *create_settings;
    __typeof__(aiSetImportPropertyInteger) *set;
    __typeof__(aiReleasePropertyStore) *release_settings;
} AssimpFunctions;

/* Assimp keeps its last error in one unguarded string, so imports take turns. */
static pthread_mutex_t assimp_turn = PTHREAD_MUTEX_INITIALIZER;

static bool open_library(Import *import, AssimpFunctions *functions)
{
    void *library = shared_library_open(TWEENRAY_ASSIMP_SONAME);
    if (library && shared_library_find(library, "aiImportFileExWithProperties", &functions->import) &&
        shared_library_find(library, "aiReleaseImport", &functions->release) &&
        shared_library_find(library, "aiGetErrorString", &functions->last_error) &&
        shared_library_find(library, "aiCreatePropertyStore", &functions->create_settings) &&
        shared_library_find(library, "aiSetImportPropertyInteger", &functions->set) &&
        shared_library_find(library, "aiReleasePropertyStore", &functions->release_settings)) {
        return true;
    }
    error_set(import_first_error(import), TW_SYSTEM, (Location){.file = import->file->path},
              "this format needs the Assimp library, which cannot be loaded: %s", dlerror());
    return false;
}

static void refuse(Import *import, const char *cause)
{
    if (strstr(cause, "bad_alloc")) {
        (void)import_fail_memory(import);
        return;
    }
    size_t length = strcspn(cause, "\r\n");
    while (length > 0 && (cause[length - 1] == '.' || cause[length - 1] == ' ')) {
        length--;
    }
    (void)import_fail(import, "Assimp cannot read it: %.*s", (int)length, cause);
}

bool assimp_library_import(Import *import, bool by_ids, AssimpResult *result)
{
    AssimpFunctions functions;
    AssimpFiles files;
    if (!open_library(import, &functions) || !assimp_files_begin(&files, import)) {
        return false;
    }
    struct aiPropertyStore *settings = functions.create_settings();
    functions.set(settings, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    functions.set(settings, AI_CONFIG_IMPORT_REMOVE_EMPTY_BONES, 0);
    functions.set(settings, AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, !by_ids);
    pthread_mutex_lock(&assimp_turn);
    *result = (AssimpResult){functions.import(files.name, 0, &files.system, settings), functions.release,
                             files.morphs};
    if (!result->scene) {
        refuse(import, functions.last_error());
    }
    pthread_mutex_unlock(&assimp_turn);
    functions.release_settings(settings);
    assimp_files_end(&files);
    return result->scene != NULL;
}
