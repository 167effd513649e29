/* Tells a sound file by its first bytes, and keeps it. */
#include "scene/data/sound_file.h"

#include <string.h>

static bool has_signature(DataText file)
{
    static const struct {
        size_t offset;
        const char *text;
    } SIGNATURES[] = {{8, "WAVE"}, {8, "AIF"},  {0, "fLaC"}, {0, "OggS"},
                      {0, "ID3"},  {4, "ftyp"}, {0, "caff"}, {0, "\x1a\x45\xdf\xa3"}};
    for (size_t i = 0; i < COUNT_OF(SIGNATURES); i++) {
        size_t length = strlen(SIGNATURES[i].text);
        if (file.size >= SIGNATURES[i].offset + length &&
            memcmp(file.text + SIGNATURES[i].offset, SIGNATURES[i].text, length) == 0) {
            return true;
        }
    }
    /* Bare MP3 and AAC frames start with eleven set bits. */
    return file.size >= 2 && (uint8_t)file.text[0] == 0xff && (uint8_t)file.text[1] >= 0xe0;
}

const void *sound_file_parse(DataText file, Arena *arena, tw_error *error)
{
    if (!has_signature(file)) {
        (void)fail_in(error, file.path,
                      "this is not a WAV, AIFF, CAF, FLAC, Ogg, MP3, AAC, MP4 or Matroska file");
        return NULL;
    }
    const SoundFile sound = {file.path, {arena_copy(arena, file.text, file.size, 1), file.size}};
    const SoundFile *kept = sound.bytes.data ? arena_copy(arena, &sound, 1, sizeof sound) : NULL;
    if (!kept) {
        (void)fail_memory(error);
    }
    return kept;
}
