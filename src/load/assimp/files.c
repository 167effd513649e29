/* The file system that Assimp sees. */
#include "load/assimp/files.h"

#include <string.h>

#include "base/path.h"
#include "base/word.h"
#include "load/assimp/obj_colors.h"
#include "load/assimp/ply_header.h"
#include "load/files/encoding.h"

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

/* Assimp takes text only as plain UTF-8. `path` is for messages. */
static bool decode_text(const AssimpFiles *files, const char *path, AssimpFile *file)
{
    Import *import = files->import;
    Bytes text;
    tw_error error;
    if (!encoding_decode(file->data, file->size, path, &text, &error)) {
        return import_fail_from(import, &error);
    }
    if (files->is_collada) {
        trim_after_tags(&text);
    }
    uint8_t *kept = IMPORT_SCRATCH(import, uint8_t, text.size + 2);
    if (kept) {
        memcpy(kept, text.data, text.size);
        kept[text.size] = '\n';
        *file = (AssimpFile){kept, text.size + 1};
    }
    free(text.data);
    return kept != NULL;
}

AssimpFile assimp_files_find(AssimpFiles *files, const char *name)
{
    const LoadedFile *file = find_file(files, name);
    if (!file || file == files->import->file) {
        return file ? files->model : (AssimpFile){0};
    }
    AssimpFile found = {file->data, file->size};
    return decode_text(files, file->path, &found) ? found : (AssimpFile){0};
}

/* PLY and STL may be binary, so they count as text only after a byte-order mark. */
static bool is_text(const Import *import)
{
    static const char *const marks[] = {"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"};
    bool has_mark = false;
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        has_mark |= word_after((const char *)import->file->data, marks[i]) != NULL;
    }
    return has_mark || strcmp(import->extension, "obj") == 0;
}

bool assimp_files_begin(AssimpFiles *files, Import *import)
{
    bool is_archive = strcmp(import->extension, "zae") == 0;
    const char *extension = is_archive ? "dae" : import->extension;
    const char *stem = path_stem(&import->scratch, import->file->path);
    *files = (AssimpFiles){.import = import,
                           .name = stem ? arena_format(&import->scratch, "%s.%s", stem, extension) : NULL,
                           .model = {import->file->data, import->file->size},
                           .is_collada = strcmp(extension, "dae") == 0};
    AssimpFile *model = &files->model;
    if (!files->name) {
        return import_fail_memory(import);
    }
    if (is_archive && archive_open(import, &files->archive)) {
        model->data = archive_unpack(import, files->archive.document, &model->size);
    }
    if (import->failed ||
        ((files->is_collada || is_text(import)) && !decode_text(files, import->file->path, model))) {
        return false;
    }
    if (strcmp(extension, "ply") == 0) {
        return ply_check_header(import, (const char *)model->data, model->size);
    }
    if (strcmp(extension, "obj") == 0) {
        return obj_fill_colors(import, &model->data, &model->size);
    }
    return !files->is_collada || collada_morphs_take(import, &model->data, &model->size, &files->morphs);
}

void assimp_files_end(const AssimpFiles *files)
{
    if (files->first_missing.status != TW_OK && !files->has_side_file) {
        import_warn(files->import, "its materials are plain grey: %s", files->first_missing.message);
    }
}
