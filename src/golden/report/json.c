/* A report as JSON. Later versions only add keys. */
#include "base/text.h"
#include "golden/report/record.h"

enum {
    REPORT_FORMAT_VERSION = 1
};

static void add_number(Text *json, const char *key, double value)
{
    text_format(json, ", \"%s\": ", key);
    text_add_float(json, (float)value);
}

static void add_difference(Text *json, const tw_difference *difference)
{
    text_format(json, ", \"width\": %d, \"height\": %d, \"compared_pixels\": %zu, \"differing_pixels\": %zu",
                difference->width, difference->height, difference->compared_pixels,
                difference->differing_pixels);
    add_number(json, "largest", difference->largest);
    text_format(json, ", \"largest_at\": [%d, %d]", difference->largest_x, difference->largest_y);
    add_number(json, "rms", difference->rms);
    add_number(json, "psnr", difference->psnr);
    add_number(json, "ssim", difference->ssim);
    add_number(json, "flip", difference->flip);
    add_number(json, "sigmas", difference->sigmas);
}

/* Opens an object, with what cases and frames both have. */
static void add_heading(Text *json, const char *name, tw_verdict verdict, const char *reason)
{
    text_add(json, "{\"name\": ");
    text_add_json(json, name);
    text_format(json, ", \"verdict\": \"%s\", \"reason\": ", tw_verdict_name(verdict));
    text_add_json(json, reason);
}

static void add_frame(Text *json, const tw_frame_result *frame, bool is_golden)
{
    add_heading(json, frame->name, frame->verdict, frame->reason);
    if (frame->difference) {
        add_difference(json, frame->difference);
    }
    if (is_golden) {
        text_format(json, ", \"frame\": %ld, \"objects\": [", frame->number);
        for (size_t i = 0; i < frame->object_count; i++) {
            text_add(json, i > 0 ? ", {\"name\": " : "{\"name\": ");
            text_add_json(json, frame->objects[i]->name);
            text_format(json, ", \"pixels\": %zu}", frame->objects[i]->pixels);
        }
        text_add(json, "]");
    }
    text_add(json, "}");
}

static void add_case(Text *json, const tw_case_result *result, bool is_golden)
{
    add_heading(json, result->name, result->verdict, result->reason);
    text_format(json, ", \"seconds\": %.3f, \"causes\": [", result->seconds);
    for (size_t i = 0; i < result->cause_count; i++) {
        text_add(json, i > 0 ? ", {\"text\": " : "{\"text\": ");
        text_add_json(json, result->causes[i]->text);
        text_format(json, ", \"first_frame\": %ld}", result->causes[i]->first_frame);
    }
    text_add(json, "], \"frames\": [");
    for (size_t i = 0; i < result->frame_count; i++) {
        text_add(json, i > 0 ? ",\n  " : "\n  ");
        add_frame(json, result->frames[i], is_golden);
    }
    text_add(json, "]}");
}

char *tw_report_json(const tw_report *report)
{
    Text json = {0};
    text_format(&json, "{\"version\": %d, \"kind\": \"%s\", \"title\": ", REPORT_FORMAT_VERSION,
                report->is_golden ? "golden" : "compare");
    text_add_json(&json, report->title);
    text_format(&json, ", \"passed\": %s, \"cases\": [",
                tw_report_status(report) == TW_OK ? "true" : "false");
    for (size_t i = 0; i < report->cases.count; i++) {
        text_add(&json, i > 0 ? ",\n " : "\n ");
        add_case(&json, tw_report_case(report, i), report->is_golden);
    }
    text_add(&json, "]}\n");
    if (json.failed) {
        free(json.data);
        return NULL;
    }
    return json.data;
}
