/* The numbers, lengths and transforms of SVG. */
#include "load/svg/values.h"

#include "base/c_locale.h"
#include "base/memory.h"
#include "base/word.h"
#include "math/elementary.h"

#define DIGITS "0123456789"
#define LARGEST_NUMBER 1e15

enum {
    MOST_NUMBER_BYTES = 64
};

const char *svg_skip(const char *text)
{
    return text + strspn(text, " \t\r\n,");
}

/* Numbers may touch, as in "1.5.5-2", and an "e" may start a unit. */
static bool scan_number(const char **text, double *number)
{
    const char *start = svg_skip(*text);
    const char *digits = start + (*start == '-' || *start == '+');
    const char *end = digits + strspn(digits, DIGITS);
    if (end == digits && !(*end == '.' && word_is_digit(end[1]))) {
        return false;
    }
    end += *end == '.' ? 1 + strspn(end + 1, DIGITS) : 0;
    if (word_lower(*end) == 'e') {
        const char *exponent = end + 1 + (end[1] == '-' || end[1] == '+');
        end = word_is_digit(*exponent) ? exponent + strspn(exponent, DIGITS) : end;
    }
    char copy[MOST_NUMBER_BYTES] = {0};
    if ((size_t)(end - start) >= sizeof copy) {
        return false;
    }
    double value = c_locale_number(memcpy(copy, start, (size_t)(end - start)), NULL);
    if (!(fabs(value) <= LARGEST_NUMBER)) {
        return false;
    }
    *number = value;
    *text = end;
    return true;
}

int svg_scan_numbers(const char **text, int most, double *numbers)
{
    int count = 0;
    while (*text && count < most && scan_number(text, &numbers[count])) {
        count++;
    }
    return count;
}

bool svg_scan_length(const char **text, double whole, double *length)
{
    const struct {
        const char *name;
        double size;
    } units[] = {{"px", 1},         {"pt", 96 / 72.0}, {"pc", 16},  {"in", 96}, {"mm", 96 / 25.4},
                 {"cm", 96 / 2.54}, {"em", 16},        {"rem", 16}, {"ex", 8},  {"%", whole / 100}};
    if (!svg_scan_numbers(text, 1, length)) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (word_after(*text, units[i].name)) {
            *text += strlen(units[i].name);
            *length *= units[i].size;
            break;
        }
    }
    return true;
}

double svg_length(const char *text, double whole, double usual)
{
    double length = 0;
    return svg_scan_length(&text, whole, &length) ? length : usual;
}

static bool make_transform(const char *name, size_t length, const double *v, int count, Affine2 *transform)
{
    double angle = v[0] * PI / 180;
    if (word_is(name, length, "matrix") && count == 6) {
        *transform = (Affine2){{v[0], v[1]}, {v[2], v[3]}, {v[4], v[5]}};
    } else if (word_is(name, length, "translate") && count <= 2) {
        *transform = affine2_scaling(1, 1, (Point2){v[0], v[1]});
    } else if (word_is(name, length, "scale") && count <= 2) {
        *transform = affine2_scaling(v[0], v[count - 1], (Point2){0, 0});
    } else if (word_is(name, length, "rotate") && (count == 1 || count == 3)) {
        Point2 x = {portable_cos(angle), portable_sin(angle)};
        *transform = affine2_multiply((Affine2){x, point2_left(x), {v[1], v[2]}},
                                      affine2_scaling(1, 1, (Point2){-v[1], -v[2]}));
    } else if (word_is(name, length, "skewX") && count == 1) {
        *transform = (Affine2){{1, 0}, {portable_tan(angle), 1}, {0, 0}};
    } else if (word_is(name, length, "skewY") && count == 1) {
        *transform = (Affine2){{1, portable_tan(angle)}, {0, 1}, {0, 0}};
    } else {
        return false;
    }
    return true;
}

bool svg_transform(const char *text, Affine2 *transform)
{
    Affine2 product = *transform = AFFINE2_IDENTITY;
    for (text = svg_skip(text && !word_equal(text, "none") ? text : ""); *text; text = svg_skip(text)) {
        const char *name = text;
        size_t length = strcspn(name, "( \t\r\n");
        text = word_after(svg_skip(name + length), "(");
        double numbers[6] = {0};
        int count = 0;
        while (count < (int)COUNT_OF(numbers) && svg_scan_length(&text, 0, &numbers[count])) {
            text += word_after(text, "deg") ? strlen("deg") : 0;
            count++;
        }
        Affine2 next;
        text = count > 0 ? word_after(svg_skip(text), ")") : NULL;
        if (!text || !make_transform(name, length, numbers, count, &next)) {
            return false;
        }
        product = affine2_multiply(product, next);
    }
    *transform = product;
    return true;
}

Affine2 svg_fit(Box2 view, Box2 viewport, const char *aspect)
{
    aspect = aspect ? aspect : "";
    Point2 from = point2_sub(view.max, view.min);
    Point2 to = point2_sub(viewport.max, viewport.min);
    Point2 scale = {to.x / from.x, to.y / from.y};
    if (!strstr(aspect, "none")) {
        scale.x = scale.y = strstr(aspect, "slice") ? fmax(scale.x, scale.y) : fmin(scale.x, scale.y);
    }
    Point2 share = {strstr(aspect, "xMin")   ? 0
                    : strstr(aspect, "xMax") ? 1
                                             : 0.5,
                    strstr(aspect, "YMin")   ? 0
                    : strstr(aspect, "YMax") ? 1
                                             : 0.5};
    return affine2_scaling(
        scale.x, scale.y,
        (Point2){viewport.min.x - view.min.x * scale.x + share.x * (to.x - from.x * scale.x),
                 viewport.min.y - view.min.y * scale.y + share.y * (to.y - from.y * scale.y)});
}
