/* Draws one channel as a graph in SVG. */
#include "animate/plot/graph.h"

#include <float.h>
#include <string.h>

#include "animate/channel.h"
#include "scene/animation_properties.h"

/* In pixels. */
enum {
    LEFT_MARGIN = 64,
    RIGHT_MARGIN = 24,
    TOP_MARGIN = 38,
    BOTTOM_MARGIN = 26,
    COLUMN_SPACING = 80,
    ROW_SPACING = 19,
    LEGEND_SPACING = 28
};

enum {
    MOST_LINES = 8,
    SAMPLES_IN_PIXEL = 2
};

const char GRAPH_STYLE[] = "text{font:11px sans-serif;fill:#667}"
                           ".name{font-size:14px;font-weight:bold;fill:#223}"
                           ".field{fill:#f8f9fb;stroke:#ccd}"
                           ".grid{stroke:#e2e4ea}"
                           ".curve{fill:none;stroke:currentColor;stroke-width:2;stroke-linejoin:round}"
                           ".key{fill:#fff;stroke:currentColor;stroke-width:2}"
                           ".handle{fill:currentColor;stroke:currentColor;opacity:.55}"
                           ".legend{font-size:13px;font-weight:bold;fill:currentColor}";

/* After Okabe and Ito (2008), who chose them to stay apart for colour-blind readers. */
static const char *const COLORS[MOST_LINES] = {"#d55e00", "#009e73", "#0072b2", "#555566",
                                               "#e69f00", "#cc79a7", "#56b4e9", "#999933"};

/* Maps values to pixels along one axis. */
typedef struct {
    double low;
    double high;
    double low_pixel;
    double high_pixel;
} AxisScale;

typedef struct {
    Text *svg;
    const Graph *graph;
    const Curve *curve;
    uint32_t line_count;
    int sample_count;
    AxisScale across;
    AxisScale up;
} GraphCanvas;

static double pixel(AxisScale scale, double value)
{
    return scale.low_pixel +
           (value - scale.low) / (scale.high - scale.low) * (scale.high_pixel - scale.low_pixel);
}

static double sample_time(const GraphCanvas *canvas, int sample)
{
    return canvas->graph->start + (canvas->graph->end - canvas->graph->start) * sample / canvas->sample_count;
}

/* A quaternion and its negative are one rotation, so it is drawn with w above 0. */
static float value_at(const GraphCanvas *canvas, double time, uint32_t line)
{
    const Channel *channel = canvas->graph->channel;
    const Graph *graph = canvas->graph;
    if (graph->path) {
        double place = (time - graph->start) / (graph->end - graph->start) * GRAPH_PATH_SPANS;
        int span = (int)fmin(place, GRAPH_PATH_SPANS - 1);
        return vec3_at(vec3_lerp(graph->path[span], graph->path[span + 1], (float)(place - span)),
                       (int)(channel->target.component + line));
    }
    float values[4];
    if (channel->target.type == TARGET_QUATERNION) {
        Quat rotation = channel_rotation(channel, time);
        memcpy(values, &rotation, sizeof rotation);
        return rotation.w < 0 ? -values[line] : values[line];
    }
    channel_numbers(channel, time, line, 1, values);
    bool has_range = channel->target.lowest != channel->target.highest && !channel->is_additive;
    return has_range ? clamp_float(values[0], channel->target.lowest, channel->target.highest)
                     : clamp_float(values[0], -FLT_MAX, FLT_MAX);
}

static double key_value(const GraphCanvas *canvas, uint32_t key, uint32_t line)
{
    const Curve *curve = canvas->curve;
    const float *values = (curve->controls ? curve->controls : curve->values) + (size_t)key * curve->width;
    return canvas->graph->channel->target.type == TARGET_QUATERNION && values[3] < 0 ? -values[line]
                                                                                     : values[line];
}

static bool is_shown(const GraphCanvas *canvas, uint32_t key)
{
    return canvas->curve->times[key] >= canvas->graph->start &&
           canvas->curve->times[key] <= canvas->graph->end;
}

/* `side` is 0 before the key and 1 after it. False where it has no Bezier span. */
static bool find_handle(const GraphCanvas *canvas, uint32_t key, uint32_t line, uint32_t side,
                        double handle[2])
{
    const Curve *curve = canvas->curve;
    if (key + side == 0 || key + side == curve->key_count ||
        canvas->graph->channel->target.type == TARGET_QUATERNION ||
        curve_interpolation(curve, key + side - 1) != INTERPOLATION_BEZIER) {
        return false;
    }
    double span = curve->times[side ? key + 1 : key - 1] - curve->times[key];
    float reach = !curve->reaches ? EVEN_REACH : side ? curve->reaches[key].out : curve->reaches[key].in;
    float tangent = (side ? curve->out_tangents : curve->in_tangents)[(size_t)key * curve->width + line];
    handle[0] = curve->times[key] + span * reach;
    handle[1] = key_value(canvas, key, line) + span * tangent / 3;
    return true;
}

static void widen(AxisScale *scale, double value)
{
    if (isfinite(value)) {
        scale->low = fmin(scale->low, value);
        scale->high = fmax(scale->high, value);
    }
}

static AxisScale fit_values(const GraphCanvas *canvas)
{
    const double MARGIN = 0.08;
    const double FLAT = 1e-5;
    AxisScale scale = {INFINITY, -INFINITY, GRAPH_HEIGHT - BOTTOM_MARGIN, TOP_MARGIN};
    for (uint32_t line = 0; line < canvas->line_count; line++) {
        for (int sample = 0; sample <= canvas->sample_count; sample++) {
            widen(&scale, value_at(canvas, sample_time(canvas, sample), line));
        }
        for (uint32_t key = 0; key < canvas->curve->key_count; key++) {
            for (uint32_t side = 0; side < 2 && is_shown(canvas, key); side++) {
                double handle[2];
                widen(&scale, key_value(canvas, key, line));
                widen(&scale, find_handle(canvas, key, line, side, handle) ? handle[1] : NAN);
            }
        }
    }
    double size = fmax(fmax(fabs(scale.low), fabs(scale.high)), 1);
    double margin = scale.high - scale.low > FLAT * size ? MARGIN * (scale.high - scale.low) : size / 2;
    return (AxisScale){scale.low - margin, scale.high + margin, scale.low_pixel, scale.high_pixel};
}

/* The least of 1, 2 or 5 times a power of ten that keeps lines `spacing` pixels apart. */
static double grid_step(AxisScale scale, double spacing)
{
    double least = (scale.high - scale.low) * spacing / fabs(scale.high_pixel - scale.low_pixel);
    double power = 1;
    while (power > least) {
        power /= 10;
    }
    while (power * 10 <= least) {
        power *= 10;
    }
    return power * (power >= least ? 1 : 2 * power >= least ? 2 : 5 * power >= least ? 5 : 10);
}

static void draw_grid(const GraphCanvas *canvas, bool is_across)
{
    AxisScale scale = is_across ? canvas->across : canvas->up;
    AxisScale other = is_across ? canvas->up : canvas->across;
    double step = grid_step(scale, is_across ? COLUMN_SPACING : ROW_SPACING);
    double first = ceil(scale.low / step);
    int count = (int)(floor(scale.high / step) - first) + 1;
    for (int i = 0; i < count; i++) {
        double value = (first + i) * step + 0.0;
        double at = pixel(scale, value);
        if (is_across) {
            text_format(canvas->svg,
                        "<path class='grid' d='M%.1f %gV%g'/><text x='%.1f' y='%g' text-anchor='middle'>", at,
                        other.low_pixel, other.high_pixel, at, other.low_pixel + 15);
        } else {
            text_format(canvas->svg,
                        "<path class='grid' d='M%g %.1fH%g'/><text x='%g' y='%.1f' text-anchor='end'>",
                        other.low_pixel, at, other.high_pixel, other.low_pixel - 7, at + 4);
        }
        text_format(canvas->svg, "%.8g</text>\n", value);
    }
}

static void draw_curve(const GraphCanvas *canvas, uint32_t line)
{
    text_add(canvas->svg, "<polyline class='curve' points='");
    for (int sample = 0; sample <= canvas->sample_count; sample++) {
        double time = sample_time(canvas, sample);
        text_format(canvas->svg, "%.1f,%.2f ", pixel(canvas->across, time),
                    pixel(canvas->up, value_at(canvas, time, line)));
    }
    text_add(canvas->svg, "'/>\n");
}

/* Keys that would lie on top of each other are left out. */
static void draw_keys(const GraphCanvas *canvas, uint32_t line)
{
    const double LEAST_SPACING = 5;
    double previous = -INFINITY;
    for (uint32_t key = 0; key < canvas->curve->key_count; key++) {
        double x = pixel(canvas->across, canvas->curve->times[key]);
        double y = pixel(canvas->up, key_value(canvas, key, line));
        if (!is_shown(canvas, key) || x - previous < LEAST_SPACING) {
            continue;
        }
        for (uint32_t side = 0; side < 2; side++) {
            double handle[2];
            if (find_handle(canvas, key, line, side, handle) && isfinite(handle[1]) &&
                handle[0] >= canvas->graph->start && handle[0] <= canvas->graph->end) {
                double end[] = {pixel(canvas->across, handle[0]), pixel(canvas->up, handle[1])};
                text_format(canvas->svg, "<g class='handle'><path d='M%.1f %.1fL%.1f %.1f'/>", x, y, end[0],
                            end[1]);
                text_format(canvas->svg, "<circle cx='%.1f' cy='%.1f' r='2'/></g>\n", end[0], end[1]);
            }
        }
        text_format(canvas->svg,
                    "<circle class='key' cx='%.1f' cy='%.1f' r='3.5'><title>%g: %g</title></circle>\n", x, y,
                    canvas->curve->times[key], key_value(canvas, key, line));
        previous = x;
    }
}

static void draw_legend(const GraphCanvas *canvas, uint32_t line)
{
    Target target = canvas->graph->channel->target;
    double x = canvas->across.high_pixel - (canvas->line_count - 1 - line) * LEGEND_SPACING;
    bool is_numbered = target.kind == PART_SHAPE_WEIGHT || canvas->line_count > 4;
    text_format(canvas->svg, "<text class='legend' x='%g' y='%d' text-anchor='end'>%c</text>\n", x,
                TOP_MARGIN - 10, is_numbered ? (char)('0' + line) : "xyzw"[line]);
}

static const char *interpolation_word(const Curve *curve)
{
    if (curve->key_count == 0) {
        return "modifiers";
    }
    for (uint32_t span = 1; span + 1 < curve->key_count; span++) {
        if (curve_interpolation(curve, span) != curve_interpolation(curve, 0)) {
            return "mixed";
        }
    }
    return INTERPOLATION_WORDS[curve_interpolation(curve, 0)];
}

void graph_draw(Text *svg, const Graph *graph, int width, int top)
{
    const Curve *curve = &graph->channel->curve;
    int field_width = width - LEFT_MARGIN - RIGHT_MARGIN;
    GraphCanvas canvas = {.svg = svg,
                          .graph = graph,
                          .curve = curve,
                          .line_count = curve->width < MOST_LINES ? curve->width : MOST_LINES,
                          .sample_count = field_width * SAMPLES_IN_PIXEL,
                          .across = {graph->start, graph->end, LEFT_MARGIN, LEFT_MARGIN + field_width}};
    canvas.up = fit_values(&canvas);
    text_format(svg, "<g transform='translate(0 %d)'>\n<text x='%d' y='%d'><tspan class='name'>", top,
                LEFT_MARGIN, TOP_MARGIN - 10);
    text_add_markup(svg, graph->name);
    text_format(svg, "</tspan><tspan dx='12'>%s, by ", graph->path ? "simulated" : interpolation_word(curve));
    text_add_markup(svg, graph->unit);
    text_format(svg, "</tspan></text>\n<rect class='field' x='%d' y='%d' width='%d' height='%d'/>\n",
                LEFT_MARGIN, TOP_MARGIN, field_width, GRAPH_HEIGHT - TOP_MARGIN - BOTTOM_MARGIN);
    draw_grid(&canvas, true);
    draw_grid(&canvas, false);
    for (uint32_t line = 0; line < canvas.line_count; line++) {
        text_format(svg, "<g color='%s'>\n", COLORS[(graph->channel->target.component + line) % MOST_LINES]);
        draw_curve(&canvas, line);
        draw_keys(&canvas, line);
        if (canvas.line_count > 1) {
            draw_legend(&canvas, line);
        }
        text_add(svg, "</g>\n");
    }
    text_add(svg, "</g>\n");
}
