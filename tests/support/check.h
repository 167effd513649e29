/* cmocka, with assertions for numbers, vectors and errors. */
#ifndef SUPPORT_CHECK_H
#define SUPPORT_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/error.h"
#include "math/vector.h"

/* A test; its name is a sentence about behaviour. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* Ends the test. Unlike cmocka's own, analysers know that it does not return. */
_Noreturn void check_failed(const char *file, int line, const char *format, ...) PRINTF_LIKE(3, 4);
void check_near(double actual, double expected, double tolerance, const char *file, int line);
void check_near3(Vec3 actual, Vec3 expected, double tolerance, const char *file, int line);

#define require(condition) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, "%s", #condition))
#define require_ok(call, error) ((call) ? (void)0 : check_failed(__FILE__, __LINE__, "%s", (error).message))
#define assert_near(actual, expected, tolerance) check_near(actual, expected, tolerance, __FILE__, __LINE__)
#define assert_near3(actual, expected, tolerance) check_near3(actual, expected, tolerance, __FILE__, __LINE__)

#endif
