/* A folder of saved states, which every kind of simulation and any number of processes share. A file's name
 * is a hash of everything that the simulation read on its way there, so a state that is out of date is never
 * even looked at. The folder is a cache: what cannot be read is simulated, and what cannot be written is left
 * out. */
#ifndef SIMULATE_CHECKPOINT_STORE_H
#define SIMULATE_CHECKPOINT_STORE_H

#include "base/file.h"
#include "base/hash.h"
#include "base/memory.h"
#include "simulate/options.h"

/* Release with checkpoint_store_free(). */
typedef struct {
    const EvaluatorOptions *options;
    ARRAY(Hash) damaged; /* the keys of files that have to be written again */
    bool has_warned;
} CheckpointStore;

typedef struct {
    const char *kind; /* the file's extension */
    int64_t period;   /* the state is that at its start */
    Hash key;
} CheckpointName;

/* Takes on the state in a file's bytes. False, with nothing changed, if they are no such state. */
typedef bool CheckpointDecoder(void *context, Hash key, Bytes bytes);

/* Makes a file's bytes. False if memory runs out. */
typedef bool CheckpointEncoder(const void *context, Hash key, Bytes *bytes);

/* Was there a sound file, which `decode` took? */
bool checkpoint_store_load(CheckpointStore *store, CheckpointName name, CheckpointDecoder *decode,
                           void *context);

/* Does nothing if a sound file is there. The first write that fails gives a warning. It is an error only if
 * the folder is a file. */
bool checkpoint_store_save(CheckpointStore *store, CheckpointName name, CheckpointEncoder *encode,
                           const void *context, tw_error *error);

void checkpoint_store_free(CheckpointStore *store);

/* Every file is a header, a payload and a checksum of both. Numbers are in the machine's own byte order; in
 * another, the version differs. */
typedef struct {
    uint32_t version;
    uint32_t section_count;
    Hash key;
} CheckpointLabel;

/* Allocates `file` and writes its header. Returns where the payload goes, or NULL if memory runs out. */
uint8_t *checkpoint_begin(CheckpointLabel label, size_t payload_size, Bytes *file);

/* Writes the checksum, once the payload is there. */
void checkpoint_seal(Bytes file);

/* Points `payload` into the file. False unless the file is whole and has this label. */
bool checkpoint_open(Bytes file, CheckpointLabel label, Bytes *payload);

#endif
