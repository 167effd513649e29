/* Reading IES files. Types A and B, whose polar axis is level, are laid on the angles of type C as Blender
 * lays them, so that a lamp is turned the same way in both. */
#include "scene/data/ies_profile.h"

#include <math.h>

#include "base/word.h"
#include "scene/data/data_scanner.h"

typedef enum {
    PHOTOMETRY_C = 1,
    PHOTOMETRY_B,
    PHOTOMETRY_A
} Photometry;

enum {
    MOST_MIRRORINGS = 4 /* a quadrant gives the whole circle */
};

/* An axis as it is unfolded: each angle, and where its values lie among the file's. */
typedef struct {
    int count;
    float *angles;
    int *offsets;
} IesUnfolding;

static bool is_near(float a, float b)
{
    return fabsf(a - b) < 1e-3f;
}

static float last_angle(const IesUnfolding *axis)
{
    return axis->angles[axis->count - 1];
}

static void append(IesUnfolding *axis, float angle, int offset)
{
    axis->angles[axis->count] = angle;
    axis->offsets[axis->count++] = offset;
}

static void shift(IesUnfolding *axis, float degrees)
{
    for (int i = 0; i < axis->count; i++) {
        axis->angles[i] += degrees;
    }
}

/* Each angle becomes its negative, and they still rise. */
static void negate_angles(IesUnfolding *axis)
{
    for (int i = 0, j = axis->count - 1; i <= j; i++, j--) {
        float angle = axis->angles[i];
        int offset = axis->offsets[i];
        axis->angles[i] = -axis->angles[j];
        axis->offsets[i] = axis->offsets[j];
        axis->angles[j] = -angle;
        axis->offsets[j] = offset;
    }
}

static void mirror_at_end(IesUnfolding *axis)
{
    float end = last_angle(axis);
    for (int i = axis->count - 2; i >= 0; i--) {
        append(axis, 2 * end - axis->angles[i], axis->offsets[i]);
    }
}

/* Angles that start at 0 stand for their negatives too. */
static void mirror_at_zero(IesUnfolding *axis)
{
    if (is_near(axis->angles[0], 0)) {
        negate_angles(axis);
        mirror_at_end(axis);
    }
}

static void unfold_circle(IesUnfolding *axis)
{
    if (axis->count == 1 || is_near(axis->angles[0], 90)) {
        shift(axis, -axis->angles[0]);
    }
    if (!is_near(axis->angles[0], 0)) {
        return;
    }
    if (is_near(last_angle(axis), 90)) {
        mirror_at_end(axis);
    }
    if (is_near(last_angle(axis), 180)) {
        mirror_at_end(axis);
    }
    if (last_angle(axis) < 360 && !is_near(last_angle(axis), 360)) {
        append(axis, 360, axis->offsets[0]);
    }
}

static void unfold(Photometry type, IesUnfolding *vertical, IesUnfolding *horizontal)
{
    if (type == PHOTOMETRY_C) {
        unfold_circle(horizontal);
        return;
    }
    mirror_at_zero(horizontal);
    if (type == PHOTOMETRY_A) {
        negate_angles(horizontal);
        shift(horizontal, 180);
    } else {
        IesUnfolding level = *horizontal;
        *horizontal = *vertical;
        *vertical = level;
        mirror_at_zero(horizontal);
        shift(horizontal, 90);
    }
    shift(vertical, 90);
}

/* The values of its angles lie `stride` apart. */
static bool read_axis(DataScanner *scanner, const char *what, int stride, IesUnfolding *axis, Arena *arena)
{
    size_t room = MOST_MIRRORINGS * (size_t)axis->count + 1;
    axis->angles = ARENA_NEW(arena, float, room);
    axis->offsets = ARENA_NEW(arena, int, room);
    if (!axis->angles || !axis->offsets) {
        return fail_memory(scanner->error);
    }
    for (int i = 0; i < axis->count; i++) {
        data_peek(scanner);
        DataScanner before = *scanner;
        if (!data_numbers(scanner, what, 1, &axis->angles[i])) {
            return false;
        }
        if (fabsf(axis->angles[i]) > 360 || (i > 0 && axis->angles[i] < axis->angles[i - 1])) {
            return data_fail(&before, "%s must not be below the one before it, and must be from -360 to 360",
                             what);
        }
        axis->offsets[i] = i * stride;
    }
    return true;
}

/* Moves past the keywords and the tilt, which is how a lamp dims when it is not mounted as measured. */
static bool skip_heading(DataScanner *scanner)
{
    while (data_peek(scanner) && !word_is(scanner->next, strlen("TILT"), "TILT")) {
        data_skip_line(scanner);
    }
    if (!*scanner->next) {
        return fail_in(scanner->error, scanner->file.path, "it is not an IES file: it has no TILT line");
    }
    scanner->next += strlen("TILT");
    scanner->next += strspn(scanner->next, " \t=");
    if (!word_is(scanner->next, strlen("INCLUDE"), "INCLUDE")) {
        data_skip_line(scanner);
        return true;
    }
    data_skip_line(scanner);
    int count = 0;
    float unused[2];
    bool ok = data_numbers(scanner, "the lamp's geometry", 1, unused) &&
              data_whole_number(scanner, "the number of tilt angles", 0, IES_MOST_ANGLES, &count);
    for (int i = 0; ok && i < count; i++) {
        ok = data_numbers(scanner, "the tilt", 2, unused);
    }
    return ok;
}

static bool lay_out(IesProfile *profile, const IesUnfolding *vertical, const IesUnfolding *horizontal,
                    const float *values, double factor, Arena *arena)
{
    const double BRIGHTEST = 1e12;
    *profile = (IesProfile){{vertical->count, vertical->angles},
                            {horizontal->count, horizontal->angles},
                            ARENA_NEW(arena, float, (size_t)vertical->count *(size_t)horizontal->count),
                            0};
    float *next = profile->candelas;
    for (int h = 0; next && h < horizontal->count; h++) {
        for (int v = 0; v < vertical->count; v++) {
            double candelas = factor * values[horizontal->offsets[h] + vertical->offsets[v]];
            *next = (float)fmin(fmax(candelas, 0), BRIGHTEST);
            profile->peak = fmaxf(profile->peak, *next++);
        }
    }
    return next != NULL;
}

static bool read_profile(DataScanner *scanner, IesProfile *profile, Arena *arena)
{
    enum {
        LAMPS,
        LUMENS,
        MULTIPLIER,
        LAMP_NUMBERS
    };
    enum {
        UNITS,
        WIDTH,
        LENGTH,
        HEIGHT,
        BALLAST,
        BALLAST_LAMP,
        WATTS,
        LUMINAIRE_NUMBERS
    };
    float lamp[LAMP_NUMBERS];
    float luminaire[LUMINAIRE_NUMBERS];
    IesUnfolding vertical = {0};
    IesUnfolding horizontal = {0};
    int type = 0;
    if (!skip_heading(scanner) || !data_numbers(scanner, "the lamps and their lumens", LAMP_NUMBERS, lamp) ||
        !data_whole_number(scanner, "the number of vertical angles", 2, IES_MOST_ANGLES, &vertical.count) ||
        !data_whole_number(scanner, "the number of horizontal angles", 1, IES_MOST_ANGLES,
                           &horizontal.count) ||
        !data_whole_number(scanner, "the photometric type", PHOTOMETRY_C, PHOTOMETRY_A, &type) ||
        !data_numbers(scanner, "the luminaire's size and ballast", LUMINAIRE_NUMBERS, luminaire) ||
        !read_axis(scanner, "a vertical angle", 1, &vertical, arena) ||
        !read_axis(scanner, "a horizontal angle", vertical.count, &horizontal, arena)) {
        return false;
    }
    if (type != PHOTOMETRY_C && horizontal.count < 2) {
        return fail_in(scanner->error, scanner->file.path,
                       "types A and B need two horizontal angles or more");
    }
    const float *values = data_new_numbers(scanner, "a candela value",
                                           (size_t)vertical.count * (size_t)horizontal.count, arena);
    if (!values) {
        return false;
    }
    unfold((Photometry)type, &vertical, &horizontal);
    double factor = (double)lamp[MULTIPLIER] * luminaire[BALLAST] * luminaire[BALLAST_LAMP];
    return lay_out(profile, &vertical, &horizontal, values, factor, arena) || fail_memory(scanner->error);
}

const void *ies_profile_parse(DataText file, Arena *arena, tw_error *error)
{
    DataScanner scanner = data_scanner_of(file, error);
    IesProfile *profile = ARENA_NEW(arena, IesProfile, 1);
    return (profile ? read_profile(&scanner, profile, arena) : fail_memory(error)) ? profile : NULL;
}
