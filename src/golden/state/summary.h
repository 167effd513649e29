/* What a reference keeps of its frame's evaluated state, and the text in which it is stored:
 *
 *     tweenray-state 1
 *     object <TAB> crate <TAB> position=0.6 0.1 -0.4 <TAB> material=clay <TAB> shape=#9f3c01aa
 *
 * A line is a subject: its kind, its name and its facts. A fact at its usual value is left out, which keeps
 * the text short and lets a later version add facts. A value that starts with "#" is a digest. */
#ifndef GOLDEN_STATE_SUMMARY_H
#define GOLDEN_STATE_SUMMARY_H

#include "base/memory.h"
#include "base/name_map.h"
#include "base/text.h"

#define SUMMARY_NOTE_KEY "tweenray.state"

#define KIND_RENDERER "renderer"
#define KIND_SETTINGS "settings"
#define KIND_MATERIAL "material"
#define KIND_OBJECT "object"

typedef struct {
    const char *key;
    const char *value;
    const char
        *usual; /* the value that goes without saying; NULL if there is none, and in a parsed summary */
} Fact;

typedef struct {
    const char *id; /* kind, a tab and name */
    const char *kind;
    const char *name;
    int32_t index; /* of its node or material; NONE for others, and in a parsed summary */
    size_t first_fact;
    size_t fact_count;
} SummarySubject;

/* Empty when zeroed. After a failed allocation it ignores additions, so check `failed` once at the end. */
typedef struct {
    Arena arena;
    ARRAY(SummarySubject) subjects;
    ARRAY(Fact) facts;
    NameMap ids;
    bool failed;
} Summary;

/* Facts go to the subject that was added last. Texts are copied, with "?" for each control character. A
 * `value` of NULL counts as a failed allocation. */
void summary_add_subject(Summary *summary, const char *kind, const char *name, int32_t index);
void summary_add_fact(Summary *summary, const char *key, const char *value, const char *usual);
void summary_free(Summary *summary);

/* Each is NULL if there is none. */
const SummarySubject *summary_subject(const Summary *summary, const char *id);
const Fact *summary_fact(const Summary *summary, const SummarySubject *subject, const char *key);

/* What a parsed summary says of a fact of a new one: its usual value if it was left out. `subject` may be
 * NULL. */
const char *summary_stored_value(const Summary *stored, const SummarySubject *subject, const Fact *fact);

/* Leaves out the subjects that are the same in `base`, which may be NULL. */
void summary_write(const Summary *summary, const Summary *base, Text *text);

/* Adds to a parsed summary the subjects of `base` that it lacks. */
void summary_inherit(Summary *summary, const Summary *base);

/* Text that is damaged, or of a later version, is TW_BAD_INPUT. Call summary_free() whatever the result. */
bool summary_parse(const char *text, Summary *summary, tw_error *error);

#endif
