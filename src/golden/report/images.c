/* Puts a comparison's outcome into a report, with the pictures that show it. */
#include "golden/report/images.h"

#include "golden/measure/heat_map.h"
#include "image/encode.h"

bool report_images_is_wanted(const tw_report *report, const FrameRecord *frame)
{
    return report->keeps_pictures && (tw_verdict_fails(frame->result.verdict)
                                          ? report->failing_picture_bytes < REPORT_IMAGES_MOST_FAILING_BYTES
                                          : report->other_picture_bytes < REPORT_IMAGES_MOST_OTHER_BYTES);
}

static bool encode_for_browser(const Image *image, Pool *pool, Bytes *file, tw_error *error)
{
    if (image->type != PIXEL_FLOAT) {
        return image_encode_png(image, (Notes){0}, pool, file, error);
    }
    Image bytes = {0};
    bool ok = image_to_bytes(image, image->channels, &bytes, error) &&
              image_encode_png(&bytes, (Notes){0}, pool, file, error);
    image_free(&bytes);
    return ok;
}

bool report_images_keep(tw_report *report, FrameRecord *frame, ReportPicture shown, const Image *image,
                        Pool *pool, tw_error *error)
{
    Bytes file = {0};
    if (!encode_for_browser(image, pool, &file, error)) {
        return false;
    }
    uint8_t *copy = arena_copy(&report->arena, file.data, file.size, 1);
    free(file.data);
    if (!copy) {
        return fail_memory(error);
    }
    frame->pictures[shown] = (Bytes){copy, file.size};
    bool fails = tw_verdict_fails(frame->result.verdict);
    *(fails ? &report->failing_picture_bytes : &report->other_picture_bytes) += file.size;
    return true;
}

static bool keep_heat_map(tw_report *report, FrameRecord *frame, const Comparison *comparison, Pool *pool,
                          tw_error *error)
{
    Image map = {0};
    bool ok = heat_map_draw(&comparison->pair, comparison->differs, &map, error) &&
              report_images_keep(report, frame, SHOWN_DIFFERENCE, &map, pool, error);
    image_free(&map);
    return ok;
}

bool report_images_record(tw_report *report, FrameRecord *frame, const Comparison *comparison,
                          const Image *expected, const Image *actual, Pool *pool, tw_error *error)
{
    bool passes = comparison_passes(comparison);
    if (!passes && !record_verdict(report, frame, TW_VERDICT_DIFFERENT, comparison->reason.data)) {
        return fail_memory(error);
    }
    if (comparison->is_measured) {
        frame->difference = comparison->difference;
        frame->result.difference = &frame->difference;
    }
    if (!report_images_is_wanted(report, frame)) {
        return true;
    }
    if (!report_images_keep(report, frame, SHOWN_ACTUAL, actual, pool, error)) {
        return false;
    }
    if (passes && comparison->difference.largest == 0) {
        return true;
    }
    return report_images_keep(report, frame, SHOWN_EXPECTED, expected, pool, error) &&
           (!comparison->is_measured || keep_heat_map(report, frame, comparison, pool, error));
}
