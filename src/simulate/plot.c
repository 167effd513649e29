/* Chooses the curves of a scene that a plot shows, and stacks their graphs. */
#include <tweenray/plot.h>

#include <string.h>

#include "animate/plot/graph.h"
#include "base/file.h"
#include "base/options.h"
#include "base/processor.h"
#include "base/suggest.h"
#include "scene/animation_properties.h"
#include "scene/scene.h"
#include "simulate/plot_paths.h"

enum {
    DEFAULT_WIDTH = 960,
    LEAST_WIDTH = 300,
    MOST_WIDTH = 10000,
    MOST_GRAPHS = 200,
    MOST_UNASKED_PATHS = 12
};

/* Of the horizontal axis. */
#define LEAST_RANGE 1e-3

typedef struct {
    const Scene *scene;
    tw_plot_options options;
    Arena arena;
    ARRAY(Graph) graphs; /* tracks, then simulated paths, then drivers, then clips */
} Plot;

static bool matches(const char *pattern, const char *name)
{
    const char *star = NULL;
    const char *resume = NULL;
    while (*name && (*pattern || (*name != '.' && *name != '/'))) {
        if (*pattern == '*') {
            star = ++pattern;
            resume = name;
        } else if (*pattern == *name || *pattern == '?') {
            pattern++;
            name++;
        } else if (star) {
            pattern = star;
            name = ++resume;
        } else {
            return false;
        }
    }
    return pattern[strspn(pattern, "*")] == '\0';
}

static Graph over_its_keys(const char *name, const char *unit, const Channel *channel)
{
    const Curve *curve = &channel->curve;
    double start = curve->key_count > 0 ? curve->times[0] : 0;
    double end = curve->key_count > 0 ? curve->times[curve->key_count - 1] : 0;
    bool is_wide = end - start >= LEAST_RANGE * fmax(1, fabs(start) * LEAST_RANGE);
    return (Graph){.name = name,
                   .unit = unit,
                   .channel = channel,
                   .start = start,
                   .end = is_wide ? end : start + fmax(1, fabs(start))};
}

static const char *channel_name(Plot *plot, const Clip *clip, const Channel *channel, int32_t part)
{
    static const char *const COMPONENTS[] = {".x", ".y", ".z", ".w"};
    const Node *nodes = plot->scene->parts.nodes.items;
    Target target = channel->target;
    const Table *table = part_table(target.kind);
    const char *owner = nodes[target.kind == PART_NODE ? part : clip->node].name;
    const char *property = table->name;
    bool is_component = false;
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        if (walk.offset == target.offset && walk.row->is_keyed && target.kind != PART_SHAPE_WEIGHT) {
            property = walk.row->name;
            is_component = property_width(walk.row->type) > 1 && channel->curve.width == 1;
        }
    }
    return arena_format(&plot->arena, "%s.%s%s", owner, property,
                        is_component ? COMPONENTS[target.component] : "");
}

static bool list_clip(Plot *plot, const Clip *clip)
{
    const Action *action = &plot->scene->actions.items[clip->action];
    const char *unit =
        arena_format(&plot->arena, "%s of %s", action->is_written ? "frame" : "second", action->name);
    bool ok = unit != NULL;
    for (uint32_t i = 0; ok && i < action->channel_count; i++) {
        if (clip->bindings[i] != NONE) {
            const char *name = channel_name(plot, clip, &action->channels[i], clip->bindings[i]);
            ok = name && ARRAY_PUSH(&plot->graphs, over_its_keys(name, unit, &action->channels[i]));
        }
    }
    return ok;
}

/* Without patterns, those of the first few objects and sprung bones. One coordinate alone comes only by its
 * name. */
static bool list_paths(Plot *plot)
{
    const Parts *parts = &plot->scene->parts;
    size_t pattern_count = plot->options.track_count;
    size_t limit = pattern_count > 0 ? SIZE_MAX : plot->graphs.count + MOST_UNASKED_PATHS;
    bool ok = true;
    for (int32_t node = 0; ok && node < (int32_t)parts->nodes.count && plot->graphs.count < limit; node++) {
        Graph whole;
        ok = plot_path_describe(plot->scene, &plot->arena, node, NONE, &whole);
        if (!ok || !whole.name || (pattern_count == 0 && parts->nodes.items[node].is_shard)) {
            continue;
        }
        ok = ARRAY_PUSH(&plot->graphs, whole);
        for (size_t i = 0; ok && i < 3 * pattern_count; i++) {
            const char *pattern = plot->options.tracks[i / 3];
            Graph part;
            ok = plot_path_describe(plot->scene, &plot->arena, node, (int)(i % 3), &part) &&
                 (matches(pattern, whole.name) || !matches(pattern, part.name) ||
                  ARRAY_PUSH(&plot->graphs, part));
        }
    }
    return ok;
}

static bool list_graphs(Plot *plot)
{
    const Animation *animation = &plot->scene->animation;
    bool ok = true;
    for (size_t i = 0; ok && i < animation->tracks.count; i++) {
        const Track *track = &animation->tracks.items[i];
        ok = ARRAY_PUSH(&plot->graphs,
                        (Graph){.name = track->name, .unit = "frame", .channel = &track->channel});
    }
    ok = ok && list_paths(plot);
    for (size_t i = 0; ok && i < animation->drivers.count; i++) {
        const Driver *driver = &animation->drivers.items[i];
        ok = ARRAY_PUSH(&plot->graphs,
                        over_its_keys(driver->track.name, driver->source_name, &driver->track.channel));
    }
    bool wants_clips = plot->options.track_count > 0 || plot->graphs.count == 0;
    for (size_t i = 0; ok && wants_clips && i < plot->scene->parts.clips.count; i++) {
        ok = list_clip(plot, &plot->scene->parts.clips.items[i]);
    }
    return ok;
}

static bool check_pattern(const Plot *plot, const char *pattern, tw_error *error)
{
    Suggestion suggestion = {.word = pattern};
    for (size_t i = 0; i < plot->graphs.count; i++) {
        if (matches(pattern, plot->graphs.items[i].name)) {
            return true;
        }
    }
    for (size_t i = 0; i < plot->graphs.count; i++) {
        suggestion_offer(&suggestion, plot->graphs.items[i].name);
    }
    return fail_in(error, plot->scene->path, "no track matches \"%s\"%s", pattern,
                   suggestion_text(&suggestion));
}

static bool choose_graphs(Plot *plot, tw_error *error)
{
    const tw_plot_options *options = &plot->options;
    for (size_t i = 0; i < options->track_count; i++) {
        if (!check_pattern(plot, options->tracks[i], error)) {
            return false;
        }
    }
    size_t count = 0;
    for (size_t graph = 0; graph < plot->graphs.count; graph++) {
        bool is_chosen = options->track_count == 0;
        for (size_t i = 0; i < options->track_count; i++) {
            is_chosen |= matches(options->tracks[i], plot->graphs.items[graph].name);
        }
        plot->graphs.items[count] = plot->graphs.items[graph];
        count += is_chosen;
    }
    plot->graphs.count = count;
    if (count > MOST_GRAPHS) {
        return fail_in(error, plot->scene->path, "%zu curves are too many for one plot; choose %d or fewer",
                       count, MOST_GRAPHS);
    }
    return count > 0 || fail_in(error, plot->scene->path, "the scene has no track, driver or clip to plot");
}

/* Tracks, which have no range yet, share one so that their graphs line up. */
static void share_frames(Plot *plot)
{
    FrameRange frames = plot->scene->parts.settings.frames;
    Graph *graphs = plot->graphs.items;
    size_t count = 0;
    for (; count < plot->graphs.count && graphs[count].start == graphs[count].end; count++) {
        const Curve *curve = &graphs[count].channel->curve;
        frames.start = curve->key_count > 0 ? fmin(frames.start, curve->times[0]) : frames.start;
        frames.end = curve->key_count > 0 ? fmax(frames.end, curve->times[curve->key_count - 1]) : frames.end;
    }
    bool is_given = plot->options.start != plot->options.end;
    for (size_t i = 0; i < count; i++) {
        graphs[i].start = is_given ? plot->options.start : frames.start;
        graphs[i].end = is_given ? plot->options.end : fmax(frames.end, frames.start + 1);
    }
}

static bool check_options(tw_plot_options *options, tw_error *error)
{
    options->width = options->width ? options->width : DEFAULT_WIDTH;
    if (options->width < LEAST_WIDTH || options->width > MOST_WIDTH) {
        return fail_with(error, TW_BAD_INPUT, "a plot's width must be from %d to %d", LEAST_WIDTH,
                         MOST_WIDTH);
    }
    if (!(fabs(options->start) <= FARTHEST_KEY_FRAME && fabs(options->end) <= FARTHEST_KEY_FRAME)) {
        return fail_with(error, TW_BAD_INPUT, "a plot's frames must lie within %g of 0", FARTHEST_KEY_FRAME);
    }
    return options->end == options->start || options->end - options->start >= LEAST_RANGE ||
           fail_with(error, TW_BAD_INPUT, "a plot's end must come after its start");
}

static char *draw(Plot *plot, tw_error *error)
{
    Text svg = {0};
    int width = plot->options.width;
    int height = (int)plot->graphs.count * GRAPH_HEIGHT;
    share_frames(plot);
    if (!plot_paths_sample(plot->scene, &plot->arena, plot->graphs.items, plot->graphs.count, error)) {
        return NULL;
    }
    text_format(&svg, "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d'>\n",
                width, height, width, height);
    text_format(&svg, "<style>%s</style>\n<rect width='100%%' height='100%%' fill='#fff'/>\n", GRAPH_STYLE);
    for (size_t i = 0; i < plot->graphs.count; i++) {
        graph_draw(&svg, &plot->graphs.items[i], width, (int)i * GRAPH_HEIGHT);
    }
    text_add(&svg, "</svg>\n");
    if (svg.failed) {
        free(svg.data);
        (void)fail_memory(error);
        return NULL;
    }
    return svg.data;
}

char *tw_plot(const tw_scene *scene, const tw_plot_options *options, tw_error *error)
{
    FloatMode mode = float_mode_enter();
    Plot plot = {.scene = scene};
    bool ok = options_copy(&plot.options, sizeof plot.options, options, error) &&
              check_options(&plot.options, error) && (list_graphs(&plot) || fail_memory(error)) &&
              choose_graphs(&plot, error);
    char *svg = ok ? draw(&plot, error) : NULL;
    free(plot.graphs.items);
    arena_free(&plot.arena);
    float_mode_leave(mode);
    return svg;
}

bool tw_plot_write(const tw_scene *scene, const tw_plot_options *options, const char *path, tw_error *error)
{
    char *svg = tw_plot(scene, options, error);
    bool ok = svg && file_write(path, svg, strlen(svg), error);
    free(svg);
    return ok;
}
