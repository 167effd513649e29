/* A .zae file: a ZIP archive of a Collada document and its images. It is unpacked here, so that the document
 * gets the same corrections as any other. */
#ifndef LOAD_ASSIMP_ARCHIVE_H
#define LOAD_ASSIMP_ARCHIVE_H

#include "load/asset/import.h"

typedef struct {
    const char *name;
    const uint8_t *record; /* in the archive's directory */
    int32_t image;         /* the scene's that was made of it, or NONE */
} ArchiveEntry;

/* It lives in the import's scratch memory. Empty when zeroed. */
typedef struct {
    ArchiveEntry *entries;
    size_t count;
    const ArchiveEntry *document;
} ColladaArchive;

/* Lists the import's file, and finds its document: the one that "manifest.xml" names, or else the first. */
bool archive_open(Import *import, ColladaArchive *archive);

/* The entry that the document means by a name: one that it leads to, or else one with the same last part.
 * NULL if there is none. */
ArchiveEntry *archive_find(Import *import, const ColladaArchive *archive, const char *name);

/* Its bytes, and a zero after them, in scratch memory. NULL on failure. */
const uint8_t *archive_unpack(Import *import, const ArchiveEntry *entry, size_t *size);

#endif
