/* The state of one reference's frame, and of some frames before it that have no picture. */
#include "golden/state/frame_state.h"

#include <stdio.h>

#include "golden/state/visible_changes.h"
#include "image/encode.h"
#include "image/notes.h"

static bool describe(const FrameState *state, StatePair *pair, tw_error *error)
{
    return pair->now.subjects.count > 0 ||
           describe_snapshot(pair->snapshot, state->hasher, state->pool, &pair->now, error);
}

static const char *note_key(const FrameState *state, const StatePair *pair, char key[NOTE_MOST_KEY + 1])
{
    snprintf(key, NOTE_MOST_KEY + 1, SUMMARY_NOTE_KEY ".%d", (int)pair->snapshot->frame);
    return pair == &state->own ? SUMMARY_NOTE_KEY : key;
}

/* A note that is missing or cannot be read leaves the pair without changes, and sets `remark`. */
static bool compare_pair(FrameState *state, StatePair *pair, const Bytes *reference, tw_error *remark,
                         tw_error *error)
{
    char key[NOTE_MOST_KEY + 1];
    char *note = NULL;
    if (!image_find_note(reference->data, reference->size, note_key(state, pair, key), &note, error)) {
        return false;
    }
    bool is_read =
        note ? summary_parse(note, &pair->before, remark)
             : fail_with(remark, TW_BAD_INPUT, "the reference holds no summary, so the cause is not known");
    free(note);
    if (!is_read) {
        return remark->status == TW_BAD_INPUT || fail_memory(error);
    }
    if (pair != &state->own) {
        summary_inherit(&pair->before, &state->own.before);
    }
    if (!describe(state, pair, error)) {
        return false;
    }
    changes_find(&pair->before, &pair->now, pair->snapshot->pose, &pair->changes);
    changes_mark_visible(&pair->changes, &pair->before, &pair->now, pair->snapshot->pose);
    return !(pair->before.failed || pair->changes.failed) || fail_memory(error);
}

bool frame_state_compare(FrameState *state, const Bytes *reference, tw_error *error)
{
    if (state->is_compared) {
        return true;
    }
    state->is_compared = true;
    bool ok = compare_pair(state, &state->own, reference, &state->remark, error);
    for (size_t i = 0; ok && state->own.changes.list.count > 0 && i < state->inbetween_count; i++) {
        tw_error unheard;
        ok = compare_pair(state, &state->inbetweens[i], reference, &unheard, error);
    }
    return ok;
}

bool frame_state_encode(FrameState *state, const Image *picture, Bytes *file, tw_error *error)
{
    char keys[1 + MOST_INBETWEENS][NOTE_MOST_KEY + 1];
    Text texts[1 + MOST_INBETWEENS] = {0};
    Note notes[1 + MOST_INBETWEENS];
    size_t count = 1 + state->inbetween_count;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        StatePair *pair = i == 0 ? &state->own : &state->inbetweens[i - 1];
        ok = describe(state, pair, error);
        if (ok) {
            summary_write(&pair->now, i == 0 ? NULL : &state->own.now, &texts[i]);
            notes[i] = (Note){note_key(state, pair, keys[i]), texts[i].data};
            ok = !texts[i].failed || fail_memory(error);
        }
    }
    ok = ok && image_encode_png(picture, (Notes){notes, count}, state->pool, file, error);
    for (size_t i = 0; i < count; i++) {
        free(texts[i].data);
    }
    return ok;
}

static void free_pair(StatePair *pair)
{
    summary_free(&pair->now);
    summary_free(&pair->before);
    changes_free(&pair->changes);
}

void frame_state_free(FrameState *state)
{
    free_pair(&state->own);
    for (size_t i = 0; i < state->inbetween_count; i++) {
        free_pair(&state->inbetweens[i]);
        snapshot_destroy(state->inbetweens[i].snapshot);
    }
}
