/* What a reference keeps of its frame's evaluated state, and the text in which it is stored. */
#include "golden/state/summary.h"

#include <string.h>

#define FIRST_LINE "tweenray-state 1"

static const char *copy_plain(Summary *summary, const char *text)
{
    char *copy = text ? arena_text(&summary->arena, text) : NULL;
    for (char *at = copy; at && *at; at++) {
        if ((unsigned char)*at < ' ') {
            *at = '?';
        }
    }
    summary->failed = summary->failed || !copy;
    return copy;
}

void summary_add_subject(Summary *summary, const char *kind, const char *name, int32_t index)
{
    SummarySubject subject = {.kind = copy_plain(summary, kind),
                              .name = copy_plain(summary, name),
                              .index = index,
                              .first_fact = summary->facts.count};
    if (summary->failed) {
        return;
    }
    subject.id = arena_format(&summary->arena, "%s\t%s", subject.kind, subject.name);
    summary->failed = !subject.id ||
                      !name_map_put(&summary->ids, subject.id, (int32_t)summary->subjects.count) ||
                      !ARRAY_PUSH(&summary->subjects, subject);
}

void summary_add_fact(Summary *summary, const char *key, const char *value, const char *usual)
{
    Fact fact = {copy_plain(summary, key), copy_plain(summary, value), NULL};
    if (usual) {
        fact.usual = usual == value ? fact.value : copy_plain(summary, usual);
    }
    summary->failed = summary->failed || !ARRAY_PUSH(&summary->facts, fact);
    if (!summary->failed) {
        summary->subjects.items[summary->subjects.count - 1].fact_count++;
    }
}

void summary_free(Summary *summary)
{
    name_map_free(&summary->ids);
    free(summary->subjects.items);
    free(summary->facts.items);
    arena_free(&summary->arena);
    *summary = (Summary){0};
}

const SummarySubject *summary_subject(const Summary *summary, const char *id)
{
    int32_t index = name_map_get(&summary->ids, id);
    return index == NONE ? NULL : &summary->subjects.items[index];
}

const Fact *summary_fact(const Summary *summary, const SummarySubject *subject, const char *key)
{
    for (size_t i = 0; subject && i < subject->fact_count; i++) {
        const Fact *fact = &summary->facts.items[subject->first_fact + i];
        if (strcmp(fact->key, key) == 0) {
            return fact;
        }
    }
    return NULL;
}

const char *summary_stored_value(const Summary *stored, const SummarySubject *subject, const Fact *fact)
{
    const Fact *found = summary_fact(stored, subject, fact->key);
    return found ? found->value : fact->usual ? fact->usual : "";
}

static bool is_same_in(const Summary *base, const Summary *summary, const SummarySubject *subject)
{
    const SummarySubject *other = summary_subject(base, subject->id);
    bool is_same = other && other->fact_count == subject->fact_count;
    for (size_t i = 0; is_same && i < subject->fact_count; i++) {
        const Fact *own = &summary->facts.items[subject->first_fact + i];
        const Fact *theirs = &base->facts.items[other->first_fact + i];
        is_same = strcmp(own->key, theirs->key) == 0 && strcmp(own->value, theirs->value) == 0;
    }
    return is_same;
}

void summary_inherit(Summary *summary, const Summary *base)
{
    for (size_t index = 0; index < base->subjects.count; index++) {
        const SummarySubject *subject = &base->subjects.items[index];
        if (summary_subject(summary, subject->id)) {
            continue;
        }
        summary_add_subject(summary, subject->kind, subject->name, NONE);
        for (size_t i = 0; i < subject->fact_count; i++) {
            const Fact *fact = &base->facts.items[subject->first_fact + i];
            summary_add_fact(summary, fact->key, fact->value, NULL);
        }
    }
}

void summary_write(const Summary *summary, const Summary *base, Text *text)
{
    text_add(text, FIRST_LINE "\n");
    for (size_t index = 0; index < summary->subjects.count; index++) {
        const SummarySubject *subject = &summary->subjects.items[index];
        if (base && is_same_in(base, summary, subject)) {
            continue;
        }
        text_add(text, subject->id);
        for (size_t i = 0; i < subject->fact_count; i++) {
            const Fact *fact = &summary->facts.items[subject->first_fact + i];
            if (!fact->usual || strcmp(fact->value, fact->usual) != 0) {
                text_format(text, "\t%s=%s", fact->key, fact->value);
            }
        }
        text_add(text, "\n");
    }
}

static bool parse_line(char *line, Summary *summary)
{
    const char *kind = strsep(&line, "\t");
    const char *name = strsep(&line, "\t");
    if (!name) {
        return false;
    }
    summary_add_subject(summary, kind, name, NONE);
    while (line) {
        char *value = strsep(&line, "\t");
        const char *key = strsep(&value, "=");
        if (!value) {
            return false;
        }
        summary_add_fact(summary, key, value, NULL);
    }
    return true;
}

bool summary_parse(const char *text, Summary *summary, tw_error *error)
{
    *summary = (Summary){0};
    char *rest = arena_text(&summary->arena, text);
    if (!rest) {
        return fail_memory(error);
    }
    if (strcmp(strsep(&rest, "\n"), FIRST_LINE) != 0) {
        return fail_with(error, TW_BAD_INPUT,
                         "the reference's summary is in a format that this version lacks");
    }
    while (rest && *rest) {
        if (!parse_line(strsep(&rest, "\n"), summary)) {
            rest = NULL;
        }
    }
    if (summary->failed) {
        return fail_memory(error);
    }
    return rest || fail_with(error, TW_BAD_INPUT, "the reference's summary is damaged");
}
