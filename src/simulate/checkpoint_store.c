/* Names, reads, checks and writes checkpoint files. */
#include "simulate/checkpoint_store.h"

#include <string.h>

#include "base/text.h"
#include "simulate/clock.h"

static const char MAGIC[8] = {'T', 'W', 'R', 'A', 'Y', 'C', 'K', 'P'};

#define HEADER_SIZE (sizeof MAGIC + sizeof(CheckpointLabel))

/* The caller frees it. NULL if memory runs out. */
static char *path_of(const CheckpointStore *store, CheckpointName name)
{
    char digits[HASH_TEXT_SIZE];
    hash_format(name.key, digits);
    Text path = {0};
    text_format(&path, "%s/%lld-%s.%s", store->options->checkpoint_folder,
                (long long)name.period * CHECKPOINT_FRAMES, digits, name.kind);
    if (path.failed) {
        free(path.data);
        return NULL;
    }
    return path.data;
}

bool checkpoint_store_load(CheckpointStore *store, CheckpointName name, CheckpointDecoder *decode,
                           void *context)
{
    char *path = path_of(store, name);
    Bytes bytes = {0};
    bool exists = path && file_exists(path);
    bool is_loaded = exists && file_read(path, &bytes, NULL) && decode(context, name.key, bytes);
    if (exists && !is_loaded) {
        /* Without memory for this note, the file only stays damaged. */
        (void)ARRAY_PUSH(&store->damaged, name.key);
    }
    free(bytes.data);
    free(path);
    return is_loaded;
}

/* Was the file noted as damaged? Afterwards it no longer is. */
static bool take_damaged(CheckpointStore *store, Hash key)
{
    for (size_t i = 0; i < store->damaged.count; i++) {
        if (hash_equal(store->damaged.items[i], key)) {
            store->damaged.items[i] = store->damaged.items[--store->damaged.count];
            return true;
        }
    }
    return false;
}

static bool write_or_warn(CheckpointStore *store, const char *path, Bytes bytes, tw_error *error)
{
    const EvaluatorOptions *options = store->options;
    tw_error cause;
    if (file_write(path, bytes.data, bytes.size, &cause)) {
        return true;
    }
    Location folder = {.file = options->checkpoint_folder};
    if (file_exists(folder.file) && !file_is_folder(folder.file)) {
        error_set(error, TW_SYSTEM, folder, "%s", cause.message);
        return false;
    }
    if (options->on_warning && !store->has_warned) {
        error_set(&cause, TW_OK, folder, "a checkpoint was not saved (%s); the work goes on without it",
                  cause.message);
        options->on_warning(options->user, &cause);
    }
    store->has_warned = true;
    return true;
}

bool checkpoint_store_save(CheckpointStore *store, CheckpointName name, CheckpointEncoder *encode,
                           const void *context, tw_error *error)
{
    char *path = path_of(store, name);
    if (!path) {
        return fail_memory(error);
    }
    Bytes bytes = {0};
    bool ok = (!take_damaged(store, name.key) && file_exists(path)) ||
              ((encode(context, name.key, &bytes) || fail_memory(error)) &&
               write_or_warn(store, path, bytes, error));
    free(bytes.data);
    free(path);
    return ok;
}

void checkpoint_store_free(CheckpointStore *store)
{
    free(store->damaged.items);
}

uint8_t *checkpoint_begin(CheckpointLabel label, size_t payload_size, Bytes *file)
{
    file->size = HEADER_SIZE + payload_size + sizeof(Hash);
    file->data = NEW(uint8_t, file->size);
    if (!file->data) {
        return NULL;
    }
    memcpy(file->data, MAGIC, sizeof MAGIC);
    memcpy(file->data + sizeof MAGIC, &label, sizeof label);
    return file->data + HEADER_SIZE;
}

void checkpoint_seal(Bytes file)
{
    Hash checksum = hash_bytes(file.data, file.size - sizeof checksum);
    memcpy(file.data + file.size - sizeof checksum, &checksum, sizeof checksum);
}

bool checkpoint_open(Bytes file, CheckpointLabel label, Bytes *payload)
{
    Hash checksum;
    if (file.size < HEADER_SIZE + sizeof checksum || memcmp(file.data, MAGIC, sizeof MAGIC) != 0 ||
        memcmp(file.data + sizeof MAGIC, &label, sizeof label) != 0) {
        return false;
    }
    memcpy(&checksum, file.data + file.size - sizeof checksum, sizeof checksum);
    *payload = (Bytes){file.data + HEADER_SIZE, file.size - HEADER_SIZE - sizeof checksum};
    return hash_equal(checksum, hash_bytes(file.data, file.size - sizeof checksum));
}
