/* Reads as much of ZIP as a Collada archive needs: stored and deflated entries below 4 GB. */
#include "load/assimp/archive.h"

#include <libdeflate.h>
#include <string.h>

#include "base/byte_order.h"
#include "base/path.h"
#include "base/word.h"
#include "load/asset/uri.h"

/* Places in the record that ends the file, in a record of the directory, and in the header before an entry.
 */
enum {
    END_COUNT = 10,
    END_DIRECTORY = 16,
    END_SIZE = 22,

    RECORD_METHOD = 10,
    RECORD_CHECKSUM = 16,
    RECORD_PACKED_SIZE = 20,
    RECORD_PLAIN_SIZE = 24,
    RECORD_NAME_SIZE = 28, /* those of its extra field and its comment follow */
    RECORD_HEADER = 42,
    RECORD_SIZE = 46,

    HEADER_NAME_SIZE = 26, /* that of its extra field follows */
    HEADER_SIZE = 30
};

enum {
    METHOD_STORED = 0,
    METHOD_DEFLATED = 8
};

/* NULL unless the file has that many bytes there, which start with `signature`. */
static const uint8_t *bytes_at(const LoadedFile *file, size_t offset, size_t size, const char *signature)
{
    bool fits = offset <= file->size && size <= file->size - offset;
    return fits && memcmp(file->data + offset, signature, strlen(signature)) == 0 ? file->data + offset
                                                                                  : NULL;
}

static bool list_entries(Import *import, ColladaArchive *archive)
{
    const LoadedFile *file = import->file;
    const uint8_t *end = NULL;
    for (size_t back = END_SIZE; !end && back <= file->size && back <= END_SIZE + UINT16_MAX; back++) {
        end = bytes_at(file, file->size - back, END_SIZE, "PK\5\6");
    }
    if (!end) {
        return import_fail(import, "this is no ZIP archive, or it is cut short");
    }
    size_t count = little_endian(end + END_COUNT, 2);
    archive->entries = IMPORT_SCRATCH(import, ArchiveEntry, count);
    for (size_t at = little_endian(end + END_DIRECTORY, 4); archive->entries && archive->count < count;) {
        const uint8_t *record = bytes_at(file, at, RECORD_SIZE, "PK\1\2");
        size_t length = record ? little_endian(record + RECORD_NAME_SIZE, 2) : 0;
        if (!record || !bytes_at(file, at + RECORD_SIZE, length, "")) {
            return import_fail(import, "the archive's directory is damaged, or is ZIP64; unpack it yourself");
        }
        char *name = IMPORT_SCRATCH(import, char, length + 1);
        if (!name) {
            return false;
        }
        archive->entries[archive->count++] =
            (ArchiveEntry){memcpy(name, record + RECORD_SIZE, length), record, NONE};
        at += RECORD_SIZE + length + little_endian(record + RECORD_NAME_SIZE + 2, 2) +
              little_endian(record + RECORD_NAME_SIZE + 4, 2);
    }
    return archive->entries != NULL;
}

const uint8_t *archive_unpack(Import *import, const ArchiveEntry *entry, size_t *size)
{
    size_t at = little_endian(entry->record + RECORD_HEADER, 4);
    size_t packed_size = little_endian(entry->record + RECORD_PACKED_SIZE, 4);
    uint32_t method = little_endian(entry->record + RECORD_METHOD, 2);
    const uint8_t *header = bytes_at(import->file, at, HEADER_SIZE, "PK\3\4");
    at += header ? HEADER_SIZE + little_endian(header + HEADER_NAME_SIZE, 2) +
                       little_endian(header + HEADER_NAME_SIZE + 2, 2)
                 : 0;
    const uint8_t *packed = header ? bytes_at(import->file, at, packed_size, "") : NULL;
    *size = little_endian(entry->record + RECORD_PLAIN_SIZE, 4);
    uint8_t *plain = IMPORT_SCRATCH(import, uint8_t, *size + 1);
    struct libdeflate_decompressor *inflater = plain ? libdeflate_alloc_decompressor() : NULL;
    if (!inflater) {
        (void)import_fail_memory(import);
        return NULL;
    }
    bool ok = packed && (method == METHOD_STORED
                             ? packed_size == *size && memcpy(plain, packed, packed_size)
                             : method == METHOD_DEFLATED &&
                                   libdeflate_deflate_decompress(inflater, packed, packed_size, plain, *size,
                                                                 NULL) == LIBDEFLATE_SUCCESS);
    libdeflate_free_decompressor(inflater);
    if (!ok || libdeflate_crc32(0, plain, *size) != little_endian(entry->record + RECORD_CHECKSUM, 4)) {
        (void)import_fail(
            import,
            "\"%.200s\" in the archive is damaged, encrypted, or packed by another method than deflate",
            entry->name);
        return NULL;
    }
    return plain;
}

/* The name is taken from the first `folder_length` bytes of `folder`. */
static ArchiveEntry *find_from(const ColladaArchive *archive, const char *folder, size_t folder_length,
                               const char *name)
{
    for (; word_after(name, "./") || word_after(name, "../"); name = strchr(name, '/') + 1) {
        folder_length -= name[1] == '.' && folder_length > 0;
        while (folder_length > 0 && folder[folder_length - 1] != '/') {
            folder_length--;
        }
    }
    ArchiveEntry *alike = NULL;
    for (size_t i = 0; i < archive->count; i++) {
        ArchiveEntry *entry = &archive->entries[i];
        if (strncmp(entry->name, folder, folder_length) == 0 &&
            word_equal(entry->name + folder_length, name)) {
            return entry;
        }
        alike = !alike && word_equal(path_name(entry->name), path_name(name)) ? entry : alike;
    }
    return alike;
}

ArchiveEntry *archive_find(Import *import, const ColladaArchive *archive, const char *name)
{
    if (!archive->document || !import_charge(import, archive->count, 1)) {
        return NULL;
    }
    const char *document = archive->document->name;
    return find_from(archive, document, (size_t)(path_name(document) - document), name);
}

/* NULL if there is no manifest, or it names no entry. */
static const ArchiveEntry *named_by_manifest(Import *import, const ColladaArchive *archive)
{
    const ArchiveEntry *manifest = find_from(archive, "", 0, "manifest.xml");
    size_t size = 0;
    const char *text = manifest ? (const char *)archive_unpack(import, manifest, &size) : NULL;
    const char *tag = text ? strstr(text, "<dae_root") : NULL;
    const char *start = tag ? strchr(tag, '>') : NULL;
    char *name = start ? uri_unescape(import, start + 1 + strspn(start + 1, " \t\r\n"), &size) : NULL;
    if (name) {
        name[strcspn(name, "<#\r\n")] = '\0';
    }
    return name ? find_from(archive, "", 0, name) : NULL;
}

bool archive_open(Import *import, ColladaArchive *archive)
{
    if (!list_entries(import, archive)) {
        return false;
    }
    archive->document = named_by_manifest(import, archive);
    for (size_t i = 0; !archive->document && i < archive->count; i++) {
        const char *name = archive->entries[i].name;
        bool is_document = word_equal(path_extension(name), "dae") && !word_after(path_name(name), "._");
        archive->document = is_document ? &archive->entries[i] : NULL;
    }
    return !import->failed && (archive->document || import_fail(import, "the archive holds no .dae file"));
}
