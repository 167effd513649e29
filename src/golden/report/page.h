/* The files of page/, which build.cmake embeds. */
#ifndef GOLDEN_REPORT_PAGE_H
#define GOLDEN_REPORT_PAGE_H

/* index.html, with the style and the scripts in their places, cut in two at its place for results. */
extern const unsigned char page_before_results[];
extern const unsigned char page_after_results[];

#endif
