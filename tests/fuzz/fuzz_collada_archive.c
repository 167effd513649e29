/* Fuzzes the reader of .zae archives, without Assimp. */
#include "load/assimp/archive.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    LoadedFile file = {.path = "fuzz.zae", .data = data, .size = size};
    Import import = {.file = &file, .allowance = size * IMPORT_MOST_BYTES_PER_BYTE};
    ColladaArchive archive = {0};
    bool is_open = archive_open(&import, &archive);
    for (size_t i = 0; is_open && i < archive.count; i++) {
        const ArchiveEntry *entry = archive_find(&import, &archive, archive.entries[i].name);
        size_t unpacked = 0;
        is_open = archive_unpack(&import, entry ? entry : archive.document, &unpacked) != NULL;
    }
    arena_free(&import.scratch);
    return 0;
}
