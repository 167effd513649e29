/* A report as JUnit XML, which CI services show test by test. */
#include "base/text.h"
#include "golden/report/record.h"

typedef enum {
    OUTCOME_SUCCESS,
    OUTCOME_FAILURE,
    OUTCOME_ERROR,
    OUTCOME_SKIPPED,
    OUTCOME_COUNT
} JunitOutcome;

static const char *const OUTCOME_TAGS[OUTCOME_COUNT] = {"system-out", "failure", "error", "skipped"};

static JunitOutcome outcome_of(tw_verdict verdict)
{
    if (verdict == TW_VERDICT_PASSED || verdict == TW_VERDICT_UPDATED) {
        return OUTCOME_SUCCESS;
    }
    if (verdict == TW_VERDICT_BROKEN) {
        return OUTCOME_ERROR;
    }
    return tw_verdict_fails(verdict) ? OUTCOME_FAILURE : OUTCOME_SKIPPED;
}

/* A case that is broken or skipped as a whole is a test of its own, after its frames. */
static size_t test_count(const tw_case_result *result)
{
    return result->frame_count + (result->reason[0] != '\0');
}

static tw_frame_result test_at(const tw_case_result *result, size_t index)
{
    if (index < result->frame_count) {
        return *result->frames[index];
    }
    return (tw_frame_result){.name = result->name, .verdict = result->verdict, .reason = result->reason};
}

static void add_attribute(Text *xml, const char *name, const char *value)
{
    text_format(xml, " %s=\"", name);
    text_add_markup(xml, value);
    text_add(xml, "\"");
}

/* For the cases from `first` up to `end`. */
static void add_totals(Text *xml, const tw_report *report, size_t first, size_t end)
{
    size_t counts[OUTCOME_COUNT] = {0};
    size_t tests = 0;
    double seconds = 0;
    for (size_t i = first; i < end; i++) {
        const tw_case_result *result = tw_report_case(report, i);
        for (size_t test = 0; test < test_count(result); test++) {
            counts[outcome_of(test_at(result, test).verdict)]++;
        }
        tests += test_count(result);
        seconds += result->seconds;
    }
    text_format(xml, " tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\" time=\"%.3f\">\n", tests,
                counts[OUTCOME_FAILURE], counts[OUTCOME_ERROR], counts[OUTCOME_SKIPPED], seconds);
}

static void add_details(Text *xml, const tw_case_result *result, const tw_frame_result *test)
{
    text_add_markup(xml, test->reason);
    for (size_t i = 0; i < test->object_count; i++) {
        text_add(xml, i > 0 ? ", " : "\nunder the differing pixels: ");
        text_add_markup(xml, test->objects[i]->name);
    }
    for (size_t i = 0; i < result->cause_count; i++) {
        if (result->causes[i]->first_frame <= test->number) {
            text_format(xml, "\nfrom frame %ld: ", result->causes[i]->first_frame);
            text_add_markup(xml, result->causes[i]->text);
        }
    }
}

static void add_test(Text *xml, const tw_case_result *result, const tw_frame_result *test)
{
    text_add(xml, "    <testcase");
    add_attribute(xml, "classname", result->name);
    add_attribute(xml, "name", test->name);
    text_format(xml, " time=\"%.3f\">", result->seconds / (double)test_count(result));
    if (test->verdict != TW_VERDICT_PASSED) {
        JunitOutcome outcome = outcome_of(test->verdict);
        text_format(xml, "<%s", OUTCOME_TAGS[outcome]);
        if (outcome != OUTCOME_SUCCESS) {
            add_attribute(xml, "message", test->reason);
        }
        text_add(xml, ">");
        if (outcome != OUTCOME_SKIPPED) {
            add_details(xml, result, test);
        }
        text_format(xml, "</%s>", OUTCOME_TAGS[outcome]);
    }
    text_add(xml, "</testcase>\n");
}

bool tw_report_write_junit(const tw_report *report, const char *path, tw_error *error)
{
    Text xml = {0};
    text_add(&xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites");
    add_attribute(&xml, "name", report->title);
    add_totals(&xml, report, 0, report->cases.count);
    for (size_t i = 0; i < report->cases.count; i++) {
        const tw_case_result *result = tw_report_case(report, i);
        text_add(&xml, "  <testsuite");
        add_attribute(&xml, "name", result->name);
        add_totals(&xml, report, i, i + 1);
        for (size_t index = 0; index < test_count(result); index++) {
            tw_frame_result test = test_at(result, index);
            add_test(&xml, result, &test);
        }
        text_add(&xml, "  </testsuite>\n");
    }
    text_add(&xml, "</testsuites>\n");
    bool ok = xml.failed ? fail_memory(error) : file_write(path, xml.data, xml.size, error);
    free(xml.data);
    return ok;
}
