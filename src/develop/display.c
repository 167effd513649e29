/* All steps from exposed light to a display's encoded values, in Blender's order. */
#include "develop/display.h"

#include "develop/color_lookup.h"
#include "develop/tone.h"
#include "image/srgb_lanes.h"
#include "math/elementary.h"

static bool is_blender_view(ViewTransform view)
{
    return view == VIEW_BLENDER_FILMIC || view == VIEW_AGX;
}

bool display_is_plain(const OutputSettings *output)
{
    return !is_blender_view(output->view) && output->view != VIEW_RAW && !output->view_curves.file &&
           !output->view_table.file && output->view_exposure == 0 && output->gamma == 1;
}

DisplayTransform display_transform_of(const OutputSettings *output)
{
    DisplayTransform display = {.output = output, .gain = (float)portable_pow(2, output->view_exposure)};
    if (is_blender_view(output->view)) {
        display.blender_view = blender_view_of(output->view, output->look);
    }
    return display;
}

static Float through_view(const DisplayTransform *display, Float light)
{
    ViewTransform view = display->output->view;
    if (is_blender_view(view)) {
        return blender_view_apply(&display->blender_view, light);
    }
    if (view == VIEW_RAW) {
        return light;
    }
    Vec3 shown = tone_map(view, vec3(light[0], light[1], light[2]));
    return srgb_encode_lanes((Float){shown.x, shown.y, shown.z, 0});
}

Float display_encode(const DisplayTransform *display, Float light)
{
    const float BRIGHTEST = 1e12f;
    const OutputSettings *output = display->output;
    const LookupSettings *table = &output->view_table;
    if (output->view_curves.file) {
        light = color_look_up(&output->view_curves, light);
    }
    Float color = clamp(light * display->gain, 0, BRIGHTEST);
    if (!table->file || table->input == LOOKUP_DISPLAY) {
        color = clamp(through_view(display, color), 0, 1);
    }
    if (table->file) {
        color = clamp(color_look_up(table, color), 0, 1);
    }
    if (output->gamma != 1) {
        Float raised = power_of_2(log_base_2(at_least(color, TINY)) / output->gamma);
        color = keep(positive(color), at_most(raised, 1));
    }
    return color;
}
