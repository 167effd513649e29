/* The threads and the instruction set that a caller's options ask for. */
#include "sequence/engine.h"

#include <string.h>

#include "base/cores.h"
#include "base/integer.h"
#include "base/options.h"

const char *tw_version(void)
{
    return TWEENRAY_VERSION;
}

int tw_default_threads(void)
{
    int cores = cores_available();
    return min_int(cores, TW_MOST_THREADS);
}

bool engine_start(Engine *engine, const tw_engine_options *options, tw_error *error)
{
    *engine = (Engine){0};
    tw_engine_options chosen;
    if (!options_copy(&chosen, sizeof chosen, options, error)) {
        return false;
    }
    if (chosen.threads < 0 || chosen.threads > TW_MOST_THREADS) {
        return fail_with(error, TW_BAD_INPUT, "the number of threads must be from 0 to %d, not %d",
                         TW_MOST_THREADS, chosen.threads);
    }
    Isa cap = chosen.isa == TW_ISA_BASE ? ISA_BASE : chosen.isa == TW_ISA_AVX2 ? ISA_AVX2 : ISA_AVX512;
    engine->options = (EvaluatorOptions){.isa = isa_choose(cap),
                                         .is_cancelled = chosen.is_cancelled,
                                         .on_warning = chosen.on_warning,
                                         .user = chosen.user};
    if (chosen.checkpoint_folder && !(engine->options.checkpoint_folder = strdup(chosen.checkpoint_folder))) {
        return fail_memory(error);
    }
    engine->pool = pool_create(chosen.threads ? chosen.threads : tw_default_threads(), error);
    return engine->pool != NULL;
}

void engine_stop(Engine *engine)
{
    pool_destroy(engine->pool);
    free((char *)engine->options.checkpoint_folder);
    *engine = (Engine){0};
}

bool engine_may_go_on(const Engine *engine, tw_error *error)
{
    return evaluator_may_go_on(&engine->options, error);
}
