/* A report as one HTML page. The results are written twice: as JSON for the page's script, and as plain
 * markup, which holds the pictures and still reads where a CI service forbids scripts. */
#include <string.h>

#include "base/integer.h"
#include "base/path.h"
#include "base/text.h"
#include "golden/report/page.h"
#include "golden/report/record.h"

static const char *const SHOWN_NAMES[SHOWN_COUNT] = {"expected", "actual", "difference"};

/* RFC 4648. */
static void add_base64(Text *html, Bytes bytes)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t first = 0; first < bytes.size; first += 3) {
        size_t count = min_size(bytes.size - first, 3);
        uint32_t bits = 0;
        for (size_t i = 0; i < count; i++) {
            bits |= (uint32_t)bytes.data[first + i] << (16 - 8 * i);
        }
        char digits[4] = {'=', '=', '=', '='};
        for (size_t i = 0; i <= count; i++) {
            digits[i] = DIGITS[(bits >> (18 - 6 * i)) & 63];
        }
        text_add_bytes(html, digits, sizeof digits);
    }
}

static void add_line(Text *html, const char *tag, const char *name, tw_verdict verdict, const char *reason)
{
    text_format(html, "<%s>", tag);
    text_add_markup(html, name);
    text_format(html, ": %s%s", tw_verdict_name(verdict), reason[0] ? ". " : "");
    text_add_markup(html, reason);
    text_format(html, "</%s>\n", tag);
}

static void add_case(Text *html, const tw_report *report, size_t index)
{
    const tw_case_result *result = tw_report_case(report, index);
    add_line(html, "h2", result->name, result->verdict, result->reason);
    for (size_t i = 0; i < result->cause_count; i++) {
        text_add(html, "<p><strong>");
        text_add_markup(html, result->causes[i]->text);
        text_format(html, "</strong> from frame %ld</p>\n", result->causes[i]->first_frame);
    }
    for (size_t i = 0; i < result->frame_count; i++) {
        const FrameRecord *frame = (const FrameRecord *)result->frames[i];
        add_line(html, "p", frame->result.name, frame->result.verdict, frame->result.reason);
        for (ReportPicture shown = 0; shown < SHOWN_COUNT; shown++) {
            if (frame->pictures[shown].size > 0) {
                const char *name = SHOWN_NAMES[shown];
                text_format(html, "<img id=\"%s-%zu-%zu\" alt=\"%s\" title=\"%s\" loading=\"lazy\" ", name,
                            index, i, name, name);
                text_add(html, "src=\"data:image/png;base64,");
                add_base64(html, frame->pictures[shown]);
                text_add(html, "\">\n");
            }
        }
    }
}

/* With no "<" left in it, no name can end the script element or start a comment. */
static void add_script_json(Text *html, const char *json)
{
    text_add(html, "<script type=\"application/json\" id=\"results\">");
    for (const char *bracket = strchr(json, '<'); bracket; bracket = strchr(json, '<')) {
        text_add_bytes(html, json, (size_t)(bracket - json));
        text_add(html, "\\u003c");
        json = bracket + 1;
    }
    text_add(html, json);
    text_add(html, "</script>\n");
}

static void add_page(Text *html, const tw_report *report, const char *json)
{
    text_add(html, (const char *)page_before_results);
    for (int wants_failures = 1; wants_failures >= 0; wants_failures--) {
        for (size_t i = 0; i < report->cases.count; i++) {
            if (tw_verdict_fails(tw_report_case(report, i)->verdict) == wants_failures) {
                add_case(html, report, i);
            }
        }
    }
    add_script_json(html, json);
    text_add(html, (const char *)page_after_results);
}

bool tw_report_write_html(const tw_report *report, const char *folder, tw_error *error)
{
    Arena arena = {0};
    Text html = {0};
    char *json = tw_report_json(report);
    const char *path = path_join(&arena, folder[0] ? folder : ".", "index.html");
    if (json) {
        add_page(&html, report, json);
    }
    bool ok =
        json && path && !html.failed ? file_write(path, html.data, html.size, error) : fail_memory(error);
    free(json);
    free(html.data);
    arena_free(&arena);
    return ok;
}
