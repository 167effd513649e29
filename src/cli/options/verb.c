/* The table of verbs. */
#include "cli/options/verb.h"

#include <string.h>

const Verb *verb_at(size_t index)
{
    static const Verb *const verbs[] = {
        &render_verb,     &eval_verb,        &info_verb,      &validate_verb,    &plot_verb,
        &new_verb,        &schema_verb,      &compare_verb,   &golden_verb,      &verify_verb,
        &join_verb,       &pack_verb,        &export_verb,    &farm_submit_verb, &farm_status_verb,
        &farm_retry_verb, &farm_cancel_verb, &farm_work_verb, &blender_verb,     &addon_verb,
        &manual_verb,     &completion_verb,
    };
    return index < sizeof verbs / sizeof verbs[0] ? verbs[index] : NULL;
}

const Option *verb_option_at(const Verb *verb, size_t index)
{
    for (size_t list = 0; list < VERB_MOST_LISTS && verb->options[list]; list++) {
        for (const Option *option = verb->options[list]; option->name; option++) {
            if (index-- == 0) {
                return option;
            }
        }
    }
    return NULL;
}

static bool is_spelt(const char *spelling, const char *name, size_t length)
{
    return spelling && strlen(spelling) == length && memcmp(spelling, name, length) == 0;
}

const Option *verb_find_option(const Verb *verb, const char *name, size_t length)
{
    const Option *option = NULL;
    for (size_t i = 0; (option = verb_option_at(verb, i)); i++) {
        if (is_spelt(option->name, name, length) || is_spelt(option->alias, name, length)) {
            break;
        }
    }
    return option;
}
