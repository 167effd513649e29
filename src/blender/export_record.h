/* What the cache knows of one exported scene. Its file NAME.record holds the fields of Blender's answer (see
 * blender/session.h), and these:
 *
 *   frames LIST          the frames that the scene is right for; empty for one with only settings
 *   source HASH PATH     each file that Blender read
 *   stored SIZE NAME     each file of the export
 *   program HASH PATH    the identity of Blender's executable, which may be behind a wrapper
 *   end                  so that a record that was cut short is not taken */
#ifndef BLENDER_EXPORT_RECORD_H
#define BLENDER_EXPORT_RECORD_H

#include <tweenray/frames.h>

#include "blender/fields.h"
#include "blender/source_hashes.h"

typedef enum {
    EXPORT_UNCHECKED,
    EXPORT_CURRENT,
    EXPORT_OUTDATED
} ExportState;

typedef struct {
    Text fields;
    tw_frames frames; /* rising, each once */
    ExportState state;
    int users;       /* the scenes that were loaded from it, and are not yet freed */
    bool is_awaited; /* it was asked for, and is not yet loaded */
} ExportRecord;

typedef ARRAY(ExportRecord) ExportRecords;

/* A run of Blender, as its first answer tells. */
typedef struct {
    const char *executable;
    int64_t started;     /* nanoseconds since 1970 */
    bool is_kept;        /* whether later runs may use what it exports */
    bool has_lost_files; /* some that it wrote were removed, and it does not know */
} ExportRun;

/* Reads the folder's records, and passes over what it cannot read. */
void export_records_read(ExportRecords *records, const char *folder);
void export_records_free(ExportRecords *records);

/* Completes a record that has its frames and Blender's answer. It is written to the folder, unless a file has
 * changed since Blender started. */
bool export_record_finish(ExportRecord *record, const ExportRun *run, const char *folder,
                          SourceHashes *hashes, tw_error *error);

/* Whether all that it was made from is unchanged, and all that it is made of is there. */
bool export_record_is_current(ExportRecord *record, const char *folder, SourceHashes *hashes);

/* The bytes of the files that Blender's answer names; negative if one is missing. */
long long export_record_size(const ExportRecord *record, const char *folder);

bool export_record_has_frame(const ExportRecord *record, double frame);
void export_record_free(ExportRecord *record);

/* What follows the first word of a field's value. */
const char *export_record_path(const char *value);

#endif
