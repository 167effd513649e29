/* Prepares the curve nodes: samples their curves into a table. */
#include "shader/prepare.h"
#include "shader/prepared.h"

enum {
    CURVES_INTERPOLATION = 2,
    CURVES_EXTRAPOLATE,
    CURVES_COMMON,
    CURVES_FIRST_PART
};

static float slope_of_span(const Vec2 *points, size_t span)
{
    return (points[span + 1].y - points[span].y) / (points[span + 1].x - points[span].x);
}

/* The harmonic mean of the slopes beside it, which keeps a cubic monotone (Fritsch and Butland 1984). */
static float slope_at_point(const Vec2 *points, size_t count, size_t index)
{
    float before = slope_of_span(points, index > 0 ? index - 1 : 0);
    float after = slope_of_span(points, index + 1 < count ? index : count - 2);
    return before * after > 0 ? 2 * before * after / (before + after) : 0;
}

static float sample_curve(const ShaderValue *values, int row, float x)
{
    const Vec2 *points = values[row].list.items;
    size_t count = values[row].list.count;
    if (!points || count < 2) {
        return x;
    }
    size_t span = 0;
    for (size_t end = count - 1; end - span > 1;) {
        size_t middle = (span + end) / 2;
        *(points[middle].x <= x ? &span : &end) = middle;
    }
    float width = points[span + 1].x - points[span].x;
    float t = (x - points[span].x) / width;
    t = values[CURVES_EXTRAPOLATE].flag ? t : clamp_float(t, 0, 1);
    float straight = lerp_float(points[span].y, points[span + 1].y, t);
    if (values[CURVES_INTERPOLATION].integer != 0 || t <= 0 || t >= 1) {
        return straight;
    }
    float slope = slope_of_span(points, span);
    float leaving = slope_at_point(points, count, span) - slope;
    float arriving = slope_at_point(points, count, span + 1) - slope;
    return straight + width * t * (1 - t) * (leaving * (1 - t) - arriving * t);
}

static bool prepare_curves(const ShaderCompiler *compiler, const ShaderValue *values, int part_count,
                           const void **data)
{
    PreparedTable table = {.low = INFINITY, .high = -INFINITY};
    for (int row = CURVES_COMMON; row < CURVES_FIRST_PART + part_count; row++) {
        const Vec2 *points = values[row].list.items;
        if (points) {
            table.low = min_float(table.low, points[0].x);
            table.high = max_float(table.high, points[values[row].list.count - 1].x);
        }
    }
    if (table.low > table.high) {
        table.low = 0;
        table.high = 1;
    }
    for (int i = 0; i <= TABLE_STEPS; i++) {
        float common =
            sample_curve(values, CURVES_COMMON, lerp_float(table.low, table.high, (float)i / TABLE_STEPS));
        float parts[3] = {common, common, common};
        for (int part = 0; part < part_count; part++) {
            parts[part] = sample_curve(values, CURVES_FIRST_PART + part, common);
        }
        table.samples[i] = (Vec4){parts[0], parts[1], parts[2], 0};
    }
    return keep_prepared(compiler, &table, sizeof table, data);
}

bool prepare_rgb_curves(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    return prepare_curves(compiler, values, 3, data);
}

bool prepare_vector_curves(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    return prepare_curves(compiler, values, 3, data);
}

bool prepare_float_curve(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    return prepare_curves(compiler, values, 0, data);
}
