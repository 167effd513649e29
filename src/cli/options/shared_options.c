/* The options that several verbs have. */
#include "cli/options/shared_options.h"

#include <stdio.h>
#include <stdlib.h>

#include "cli/output/print.h"
#include "cli/output/report.h"
#include "cli/signals.h"

const Option scene_options[] = {
    {.name = "--set",
     .value = "PATH=VALUE",
     .repeats = true,
     .help = "override a value of the scene, as in render.samples=8; VALUE is JSON, or else plain text"},
    {.name = "--root", .value = "FOLDER", .help = "read no file outside this folder"},
    {.name = "--allow-missing-textures", .help = "warn of a missing image, and go on without it"},
    {.name = "--strict", .help = "fail on a warning, such as of what would not render as in Cycles"},
    {0},
};

const Option look_options[] = {
    {.name = "--quality",
     .value = "draft|preview|final",
     .help = "a preset of samples, bounces and denoising"},
    {.name = "--percent", .value = "N", .help = "scale the picture's width and height to N percent"},
    {.name = "--flat", .help = "light from the camera with no shadows or bounces, to check motion quickly"},
    {.name = "--overlay",
     .value = "bones|trails|all",
     .help = "draw bones and motion trails over the picture"},
    {.name = "--burn-in",
     .value = "SHOT",
     .help = "write this name and the frame's number over the foot of the picture"},
    {.name = "--sound",
     .value = "FILE",
     .help = "a sound for the video, which begins at the scene's first frame"},
    {0},
};

const Option engine_options[] = {
    {.name = "--threads",
     .alias = "-t",
     .value = "N",
     .help = "default, or 0: the cores that affinity, the cgroup and Slurm allow"},
    {.name = "--isa", .value = "sse2|avx2|avx512", .help = "cap the instruction set, Embree's too"},
    {0},
};

const Option checkpoint_options[] = {
    {.name = "--checkpoints",
     .value = "FOLDER",
     .help = "keep particle states here, so that other runs start near their frame"},
    {0},
};

enum {
    OVERLAY_BONES,
    OVERLAY_TRAILS,
    OVERLAY_ALL,
    MOST_LOOK_OVERRIDES = 8,
    LOOK_OVERRIDE_SIZE = 64
};

static const double LEAST_PERCENT = 0.1;
static const double MOST_PERCENT = 1000;

/* One block holds the list and the texts that are made for it. */
typedef struct {
    char quality[LOOK_OVERRIDE_SIZE];
    char percent[LOOK_OVERRIDE_SIZE];
    char *shot;  /* owned */
    char *sound; /* likewise */
    tw_blender_options blender;
    const char *items[]; /* the overrides, then Blender's arguments */
} Overrides;

static void print_problem(void *unused, const tw_error *problem)
{
    (void)unused;
    if (problem->status == TW_OK) {
        report_warning(problem);
    } else {
        report_error(problem);
    }
}

static void print_note(void *unused, const tw_error *note)
{
    (void)unused;
    report_note(note);
}

/* The value is quoted, so that a name such as 010 or null stays text. False if memory ran out. */
static bool add_text_override(Overrides *overrides, size_t *count, const char *key, const char *text,
                              char **made)
{
    size_t size = 0;
    FILE *stream = text ? open_memstream(made, &size) : NULL;
    if (!stream) {
        return !text;
    }
    fprintf(stream, "%s=", key);
    print_json_string(stream, text);
    bool ok = fclose(stream) == 0 && *made;
    overrides->items[(*count)++] = *made;
    return ok;
}

static tw_status add_look_overrides(const Arguments *arguments, Overrides *overrides, size_t *count)
{
    int quality = -1;
    int overlay = -1;
    double percent = 0;
    if (!argument_choice(arguments, "--quality", &quality) ||
        !argument_choice(arguments, "--overlay", &overlay) ||
        !argument_number(arguments, "--percent", LEAST_PERCENT, MOST_PERCENT, &percent)) {
        return TW_BAD_INPUT;
    }
    if (quality >= 0) {
        snprintf(overrides->quality, LOOK_OVERRIDE_SIZE, "render.quality=%s",
                 argument_text(arguments, "--quality"));
        overrides->items[(*count)++] = overrides->quality;
    } else if (argument_given(arguments, "--watch")) {
        overrides->items[(*count)++] = "render.quality=draft";
    }
    if (percent > 0) {
        snprintf(overrides->percent, LOOK_OVERRIDE_SIZE, "render.percentage=%.9g", percent);
        overrides->items[(*count)++] = overrides->percent;
    }
    if (argument_given(arguments, "--flat")) {
        overrides->items[(*count)++] = "render.shading=flat";
    }
    if (overlay == OVERLAY_BONES || overlay == OVERLAY_ALL) {
        overrides->items[(*count)++] = "render.overlay.bones=true";
    }
    if (overlay == OVERLAY_TRAILS || overlay == OVERLAY_ALL) {
        overrides->items[(*count)++] = "render.overlay.trails=true";
    }
    if (argument_given(arguments, "--burn-in")) {
        overrides->items[(*count)++] = "render.burn_in.frame=true";
    }
    bool ok = add_text_override(overrides, count, "render.burn_in.shot",
                                argument_text(arguments, "--burn-in"), &overrides->shot) &&
              add_text_override(overrides, count, "render.sound.file", argument_text(arguments, "--sound"),
                                &overrides->sound);
    return ok ? TW_OK : report_no_memory();
}

static void free_overrides(Overrides *overrides)
{
    free(overrides->shot);
    free(overrides->sound);
    free(overrides);
}

tw_status load_options_read(const Arguments *arguments, tw_load_options *options)
{
    WordList set = argument_list(arguments, "--set");
    size_t most = set.count + MOST_LOOK_OVERRIDES;
    Overrides *overrides =
        calloc(1, sizeof *overrides + (most + blend_options_most_words(arguments)) * sizeof(char *));
    if (!overrides) {
        return report_no_memory();
    }
    size_t count = 0;
    tw_status status = add_look_overrides(arguments, overrides, &count);
    if (status != TW_OK || !blend_options_read(arguments, overrides->items + most, &overrides->blender)) {
        free_overrides(overrides);
        return status == TW_OK ? TW_BAD_INPUT : status;
    }
    for (size_t i = 0; i < set.count; i++) {
        overrides->items[count++] = set.items[i];
    }
    *options = (tw_load_options){
        .size = sizeof *options,
        .overrides = overrides->items,
        .override_count = count,
        .root = argument_text(arguments, "--root"),
        .allow_missing_textures = argument_given(arguments, "--allow-missing-textures"),
        .on_problem = print_problem,
        .on_note = print_note,
        .blender = &overrides->blender,
        .strict = argument_given(arguments, "--strict"),
    };
    return TW_OK;
}

void load_options_free(tw_load_options *options)
{
    free_overrides((Overrides *)(void *)((char *)options->overrides - offsetof(Overrides, items)));
}

tw_status scene_from_arguments(const Arguments *arguments, const char *path, tw_scene **scene)
{
    *scene = NULL;
    tw_load_options options;
    tw_status status = load_options_read(arguments, &options);
    if (status != TW_OK) {
        return status;
    }
    tw_error error;
    *scene = tw_scene_load(path, &options, &error);
    load_options_free(&options);
    return *scene ? TW_OK : error.status;
}

bool engine_options_read(const Arguments *arguments, tw_engine_options *options)
{
    *options = (tw_engine_options){
        .size = sizeof *options,
        .checkpoint_folder = argument_text(arguments, "--checkpoints"),
        .is_cancelled = signals_ask_to_stop,
        .on_warning = print_problem,
    };
    int choice = -1;
    if (!argument_choice(arguments, "--isa", &choice)) {
        return false;
    }
    options->isa = choice < 0 ? TW_ISA_BEST : (tw_isa)(TW_ISA_BASE + choice);
    return argument_integer(arguments, "--threads", 0, TW_MOST_THREADS, &options->threads);
}
