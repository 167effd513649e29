/* The file system that Assimp sees. */
#include "load/assimp/files.h"

#include <string.h>

#include "base/integer.h"
#include "base/path.h"
#include "base/word.h"
#include "load/assimp/ply_header.h"
#include "load/files/encoding.h"

typedef struct {
    struct aiFile file;
    const uint8_t *data;
    size_t size;
    size_t position;
} OpenFile;

static size_t read_file(struct aiFile *file, char *buffer, size_t size, size_t count)
{
    OpenFile *open = (OpenFile *)file;
    size_t available = size ? (open->size - open->position) / size : 0;
    count = min_size(count, available);
    if (count > 0) {
        memcpy(buffer, open->data + open->position, size * count);
    }
    open->position += size * count;
    return count;
}

static size_t tell_position(struct aiFile *file)
{
    return ((const OpenFile *)file)->position;
}

static size_t tell_size(struct aiFile *file)
{
    return ((const OpenFile *)file)->size;
}

/* An offset backwards has wrapped round, and the sum wraps back. */
static enum aiReturn seek(struct aiFile *file, size_t offset, enum aiOrigin origin)
{
    OpenFile *open = (OpenFile *)file;
    size_t position = offset + (origin == aiOrigin_CUR   ? open->position
                                : origin == aiOrigin_END ? open->size
                                                         : 0);
    if (position > open->size) {
        return aiReturn_FAILURE;
    }
    open->position = position;
    return aiReturn_SUCCESS;
}

static const LoadedFile *find_file(AssimpFiles *files, const char *name)
{
    if (strcmp(name, files->name) == 0) {
        return files->import->file;
    }
    tw_error error;
    const LoadedFile *file = import_read_file(files->import, name, &error);
    files->has_side_file |= file != NULL;
    if (!file && error.status == TW_SYSTEM) {
        import_fail_from(files->import, &error);
    } else if (!file && files->first_missing.status == TW_OK) {
        files->first_missing = error;
    }
    return file;
}

/* Assimp cannot read a Collada colour that starts with a space, so spaces after tags are dropped. */
static void trim_after_tags(Bytes *text)
{
    size_t kept = 0;
    for (size_t i = 0; i < text->size; i++) {
        uint8_t byte = text->data[i];
        if (kept == 0 || text->data[kept - 1] != '>' || !(byte == ' ' || byte == '\t' || byte == '\n')) {
            text->data[kept++] = byte;
        }
    }
    text->size = kept;
}

/* Assimp takes text only as plain UTF-8. */
static bool decode_text(Import *import, const LoadedFile *file, OpenFile *open)
{
    Bytes text;
    tw_error error;
    if (!encoding_decode(file->data, file->size, file->path, &text, &error)) {
        return import_fail_from(import, &error);
    }
    if (strcmp(import->extension, "dae") == 0) {
        trim_after_tags(&text);
    }
    uint8_t *kept = IMPORT_SCRATCH(import, uint8_t, text.size + 2);
    if (kept) {
        memcpy(kept, text.data, text.size);
        kept[text.size] = '\n';
        open->data = kept;
        open->size = text.size + 1;
    }
    free(text.data);
    return kept != NULL;
}

static struct aiFile *open_file(struct aiFileIO *system, const char *name, const char *mode)
{
    AssimpFiles *files = (AssimpFiles *)system;
    Import *import = files->import;
    const LoadedFile *file = mode[0] == 'r' ? find_file(files, name) : NULL;
    OpenFile *open = file ? IMPORT_SCRATCH(import, OpenFile, 1) : NULL;
    if (!open) {
        return NULL;
    }
    *open = (OpenFile){.file = {.ReadProc = read_file,
                                .TellProc = tell_position,
                                .FileSizeProc = tell_size,
                                .SeekProc = seek},
                       .data = file->data,
                       .size = file->size};
    if (file == import->file) {
        open->data = files->model;
        open->size = files->model_size;
    } else if (!decode_text(import, file, open)) {
        return NULL;
    }
    return &open->file;
}

/* Open files live in the import's scratch memory. */
static void close_file(struct aiFileIO *system, struct aiFile *file)
{
    (void)system;
    (void)file;
}

/* PLY and STL may be binary, so they count as text only after a byte-order mark. */
static bool is_text(const Import *import)
{
    static const char *const marks[] = {"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"};
    bool has_mark = false;
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        has_mark |= word_after((const char *)import->file->data, marks[i]) != NULL;
    }
    return has_mark || strcmp(import->extension, "obj") == 0 || strcmp(import->extension, "dae") == 0;
}

bool assimp_files_begin(AssimpFiles *files, Import *import)
{
    OpenFile model = {.data = import->file->data, .size = import->file->size};
    if ((is_text(import) && !decode_text(import, import->file, &model)) ||
        (strcmp(import->extension, "ply") == 0 &&
         !ply_check_header(import, (const char *)model.data, model.size))) {
        return false;
    }
    const char *stem = path_stem(&import->scratch, import->file->path);
    *files =
        (AssimpFiles){.system = {.OpenProc = open_file, .CloseProc = close_file},
                      .import = import,
                      .name = stem ? arena_format(&import->scratch, "%s.%s", stem, import->extension) : NULL,
                      .model = model.data,
                      .model_size = model.size};
    return (files->name || import_fail_memory(import)) &&
           (strcmp(import->extension, "dae") != 0 ||
            collada_morphs_take(import, &files->model, &files->model_size, &files->morphs));
}

void assimp_files_end(const AssimpFiles *files)
{
    if (files->first_missing.status != TW_OK && !files->has_side_file) {
        import_warn(files->import, "its materials are plain grey: %s", files->first_missing.message);
    }
}
